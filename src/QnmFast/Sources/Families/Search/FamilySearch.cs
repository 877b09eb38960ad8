namespace QnmFast.Families;

/// <summary>A patch, the error that its checks found, and why that is not within the accuracy, if it is not.</summary>
internal sealed record CheckedPatch(Patch Patch, Miss Error, string? Shortfall = null);

/// <summary>Grows a patch until it predicts new solves, and halves its box if that takes too many terms.</summary>
internal sealed class FamilySearch(Box whole, Cutoff[] cutoffs, FamilyOptions options, SolveLog log, RunOptions run)
{
    /// <summary>The samples for each term. Fewer leave the fit free between them.</summary>
    public const double Oversampling = 1.8;

    /// <summary>The checks have to be met to this share of the accuracy, since they may miss the worst place.</summary>
    public const double Margin = 0.5;

    /// <summary>The fewest single checks of a round; a larger fit gets one for so many of its samples.</summary>
    private const int FewestChecks = 9, SamplesPerCheck = 12;

    /// <summary>A cutoff within this of the band, in x, costs more in degree than its root does in terms.</summary>
    private const double NearCutoff = 0.1;

    /// <summary>Each root doubles the terms, so a box with more is halved first.</summary>
    public const int MostRoots = 3;

    /// <summary>A box is halved at most so often.</summary>
    private const int DeepestSplit = 12;

    /// <summary>A fit that stalls on crowded lines recovers within so many halvings; at a step, never.</summary>
    private const int DeepestStall = 3;

    private readonly RisingProgress progress = new(run.Progress);
    private double volumeDone;

    /// <summary>Halving pays soon in few variables. In many it doubles the solves for little gain in degree.</summary>
    public static int MostTerms(int parameters) => parameters switch { 1 => 260, 2 => 600, _ => 1300 };

    /// <summary>The cutoffs that come into a box or near it, without repeats.</summary>
    public static Cutoff[] CutoffsNear(Box box, Cutoff[] cutoffs)
    {
        const int Probes = 200;
        var points = new Halton(box);
        double[][] places = [.. Enumerable.Range(0, Probes).Select(_ => points.Next()[..^1])];
        List<(Cutoff Cutoff, double[] X)> near = [];
        foreach (Cutoff cutoff in cutoffs)
        {
            double[] x = Array.ConvertAll(places, place => box.Scaled(box.Parameters, cutoff.At(place)));
            bool IsSame(double[] other) =>
                x.Zip(other).All(pair => Math.Abs(pair.First - pair.Second) < Roundoff.Typed);
            if (x.Min() < 1 + NearCutoff && x.Max() > -1 - NearCutoff && !near.Exists(other => IsSame(other.X)))
                near.Add((cutoff, x));
        }

        return [.. near.Select(each => each.Cutoff)];
    }

    public CheckedPatch[] Run() => Cover(whole, depth: 0, Growth.First(whole.Parameters));

    private CheckedPatch[] Cover(Box box, int depth, int[] degrees)
    {
        Cutoff[] near = CutoffsNear(box, cutoffs);
        if (near.Length > MostRoots && depth < DeepestSplit)
            return Split(box, (box.Parameters + depth) % box.Sides.Length, depth, degrees);
        near = [.. near.Take(MostRoots)];

        var proposals = new Proposals(box, first: 1 + log.Count);
        var growth = new Growth(degrees, near.Length, options.Accuracy);
        Patch? last = null;
        CheckedPatch? best = null;
        while (true)
        {
            Terms terms = growth.Terms;
            int lacking = (int)(Oversampling * terms.Count) - log.Within(box).Length;
            if (best is not null && !log.Affords(lacking + FewestChecks))
                return [best with { Shortfall = "The limit on solves was reached; raise it, or narrow the ranges." }];
            log.Solve(proposals.Samples(Math.Max(lacking, 0), last));

            FamilySample[] samples = log.Within(box);
            Patch patch = PatchFit.Of(box, terms, near, samples, last, options.Accuracy);
            Miss error = Check(patch, last, proposals, samples.Length);
            Report(depth, error.Size);
            if (error.Size <= Margin * options.Accuracy)
            {
                volumeDone += Math.ScaleB(1, -depth);
                Patch rival = PatchFit.Of(box, terms, near, log.Within(box), last: null, options.Accuracy);
                return [new(patch with { Rival = rival }, error)];
            }

            best = best?.Error.Size <= error.Size ? best : new(patch with { Rival = last }, error);
            last = patch;
            growth.Follow(patch, samples);
            if (growth.Stall is { } stall && (growth.IsNoisy || depth >= DeepestStall))
                return [best with { Shortfall = stall }];
            if (growth.Stall is null && growth.IsWithin(MostTerms(box.Parameters)))
                continue;
            return depth < DeepestSplit && log.Affords(FewestChecks)
                ? Split(box, growth.Degrees.Index().MaxBy(degree => degree.Item).Index, depth, growth.Degrees)
                : [best with { Shortfall = "S changes too fast there; narrow the ranges." }];
        }
    }

    private CheckedPatch[] Split(Box box, int variable, int depth, int[] degrees)
    {
        int[] lower = [.. degrees.Select((degree, k) => Math.Max(2, k == variable ? degree / 2 : 2 * degree / 3))];
        return [.. box.Halves(variable).SelectMany(half => Cover(half, depth + 1, lower))];
    }

    /// <summary>First single solves, which the next fit needs anyway; and if those are met, whole bands.</summary>
    private Miss Check(Patch patch, Patch? rival, Proposals proposals, int samples)
    {
        int count = Math.Max(FewestChecks, samples / SamplesPerCheck);
        IEnumerable<Miss> MissesAt(double[][] points) => log.Solve(points).Select(check => check.MissOf(patch));
        Miss error = Miss.Worst(MissesAt(proposals.Checks(count, patch, rival)));
        if (error.Size <= Margin * options.Accuracy)
            error = Miss.Worst([error, .. MissesAt(proposals.AtCorners(patch))]);
        int bands = patch.Box == whole ? 2 : 1;
        for (int band = 0; band < bands && error.Size <= Margin * options.Accuracy; band++)
            error = Miss.Worst(error, BandCheck.Of(patch, proposals.Parameters(), options.Accuracy, log.Solve));
        return error;
    }

    /// <summary>The boxes that are done, and of this one the share of the digits that it has.</summary>
    private void Report(int depth, double error)
    {
        double digits = Math.Clamp(Math.Log(error + Roundoff.Floor) / Math.Log(Margin * options.Accuracy), 0, 1);
        progress.Report(0.99 * (volumeDone + Math.ScaleB(digits * digits, -depth)));
    }
}
