using QnmFast.Fitting;

namespace QnmFast.Families;

/// <summary>The one patch that some given samples allow, and where more of them would help.</summary>
/// <remarks>
/// A trial fit leaves out every sample at some of the parameters. Its error is its miss at those, or its distance from
/// the fit to all samples where they differ most, since no sample may lie in a line that it misplaces.
/// </remarks>
internal sealed class GivenSamples
{
    private const int HeldOutEvery = 6;

    /// <summary>A grid may hold far more samples than a fit needs, and its cost grows with them.</summary>
    private const int MostPerTerm = 6;

    /// <summary>The points at which the two fits are compared.</summary>
    private const int Suspects = 60;

    /// <summary>A grid of parameters leaves high degrees free, so this many rounds without gain end it.</summary>
    private const int IdleRounds = 6;

    private readonly Box box;
    private readonly int count;

    public GivenSamples(Box box, Cutoff[] cutoffs, FamilySamples given, double accuracy, RunOptions run)
    {
        this.box = box;
        FamilySample[] all = [.. given.All.Where(sample => box.Contains(sample.Point)).OrderBy(Scrambled)];
        count = all.Length;
        ILookup<bool, FamilySample> isCheck = HeldOut(all);
        FamilySample[] fitted = [.. isCheck[false]], checks = [.. isCheck[true]];
        Cutoff[] near = FamilySearch.CutoffsNear(box, cutoffs);
        if (near.Length > FamilySearch.MostRoots)
            throw new ArgumentException($"At most {FamilySearch.MostRoots} cutoffs may lie in or near the band.");

        var growth = new Growth(Growth.First(box.Parameters), near.Length, accuracy);
        int affordable = (int)(fitted.Length / FamilySearch.Oversampling);
        int mostTerms = Math.Min(affordable, FamilySearch.MostTerms(Family.MaxParameters));
        Patch? last = null;
        for (int idle = 0; checks.Length > 0 && growth.IsWithin(mostTerms) && idle < IdleRounds; idle++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            Terms terms = growth.Terms;
            FamilySample[] some = Thinned(fitted, terms, last);
            Patch trial = PatchFit.Of(box, terms, near, some, last, accuracy);
            Patch full = PatchFit.Of(box, terms, near, Thinned(all, terms, trial), trial, accuracy);
            Miss Gap(double[] point) => new(Sample.Distance(trial.S(point), full.S(point)), point);
            IEnumerable<Miss> gaps = NewProposals().Checks(Suspects, full, trial).Select(Gap);
            Miss error = Miss.Worst([.. checks.Select(check => check.MissOf(trial)), .. gaps]);
            if (!(Best?.Error.Size <= error.Size))
            {
                Best = new(full with { Rival = trial }, error, "It needs more samples; --next says where.");
                idle = -1;
            }

            if (error.Size <= accuracy)
                return;
            Latest = full with { Rival = last ?? trial };
            last = trial;
            growth.Follow(trial, some, hasMoreSamples: false);
            if (growth.Stall is { } noise)
            {
                (Best, IsHopeless) = (Best! with { Shortfall = noise }, true);
                return;
            }
        }
    }

    /// <summary>Null if there are too few samples for any fit.</summary>
    public CheckedPatch? Best { get; }

    /// <summary>Whether more samples cannot help.</summary>
    public bool IsHopeless { get; }

    /// <summary>The fit with the most terms, which knows the lines best.</summary>
    private Patch? Latest { get; }

    public double[][] Next(int wanted) =>
        Latest is null ? NewProposals().Samples(wanted, null) : NewProposals().Checks(wanted, Latest, Latest.Rival);

    /// <summary>An order that looks random, and does not depend on that of the file.</summary>
    private static ulong Scrambled(FamilySample sample) => Hash(sample.Point);

    private static ulong Hash(double[] values) => values.Aggregate(0UL, (hash, value) =>
        ulong.RotateLeft((hash ^ (ulong)BitConverter.SingleToInt32Bits((float)value)) * 0x9E3779B97F4A7C15, 29));

    /// <summary>The first samples, and as many of the rest that the last fit misses most.</summary>
    private static FamilySample[] Thinned(FamilySample[] samples, Terms terms, Patch? last)
    {
        int half = MostPerTerm * terms.Count / 2;
        if (samples.Length <= 2 * half || last is null)
            return [.. samples.Take(2 * half)];
        return [.. samples[..half], .. samples[half..].OrderByDescending(each => each.MissOf(last).Size).Take(half)];
    }

    /// <summary>Whole sets of parameters are held out, but none on a face, where the trial would extrapolate.</summary>
    private ILookup<bool, FamilySample> HeldOut(FamilySample[] all)
    {
        bool IsInside(double[] point) =>
            point[..^1].Index().All(p => Math.Abs(box.Scaled(p.Index, p.Item)) < 1 - Roundoff.Typed);
        static ulong Design(FamilySample sample) => Hash(sample.Point[..^1]);
        IEnumerable<ulong> designs = all.Where(sample => IsInside(sample.Point)).Select(Design).Distinct().Order();
        HashSet<ulong> held = [.. designs.Where((_, i) => i % HeldOutEvery == 0)];
        return all.ToLookup(sample => held.Contains(Design(sample)));
    }

    /// <summary>Each number of samples has its own stretch of Halton's points, so none comes twice.</summary>
    private Proposals NewProposals() => new(box, first: 1 + count % 1_000_000 * 1009);
}
