namespace QnmFast.Fitting;

/// <summary>The smallest model that explains a window, and the richer ones that its errors are judged by.</summary>
/// <param name="Best">The model.</param>
/// <param name="Rivals">The same lines with more baseline, or with a distortion.</param>
/// <param name="IsCountInDoubt">Whether one line more or less would do nearly as well.</param>
internal sealed record GrownFit(LineFit Best, LineSolution[] Rivals, bool IsCountInDoubt = false)
{
    /// <summary>That of the model, if it has been taken.</summary>
    public LineTangent? Tangent { get; init; }

    /// <summary>Whether it was stopped where it wanted another line.</summary>
    public bool WantsMore { get; init; }
}

/// <summary>Adds to a window's model whatever explains most: a degree of baseline, a distortion, or a line.</summary>
/// <remarks>A line has to beat the other two, since ripple and nonlinearity can always be followed by poles.</remarks>
internal sealed class LineGrowth(Window window, LineRefinement refinement)
{
    /// <summary>A rival is refined only until a step gains less than this, which is enough to rank it.</summary>
    private const double TrialGain = 1e-2;
    private const int TrialSteps = 12;

    /// <summary>Poles that no seed suggests, as a place and a decay in widths of the window.</summary>
    private static readonly (double Place, double Decay)[] Broad =
        [(0, 0.25), (-0.3, 0.1), (0, 0.1), (0.3, 0.1), (-0.5, 0.03), (0.5, 0.03)];

    private readonly LineRules rules = new(window);
    private LineTangent? lastTangent;

    public LineFit Refined(LineModel model) => refinement.Run(window, model);

    /// <param name="fit">A refined start.</param>
    /// <param name="mostLines">The lines that it may end with.</param>
    public GrownFit From(LineFit fit, int mostLines)
    {
        LineFit best = fit;
        LineSolution[] rivals = [];
        bool isTempted = false;
        for (int failures = 0; !rules.IsExact(fit);)
        {
            LineSolution[] richer = Rivals(fit);
            rivals = fit == best ? richer : rivals;
            LineFit smoother = Smoothest(fit, richer);
            LineFit? longer = WithAnotherLine(fit, smoother);
            bool isEarned = longer is not null && rules.IsWorthIt(longer, smoother, longer.Poles[^1]);
            if (isEarned && longer!.Poles.Length > mostLines)
                return new GrownFit(smoother, richer) { WantsMore = true };
            if (isEarned || smoother != fit)
            {
                fit = isEarned ? longer! : smoother;
                if (failures == 0 || rules.IsWorthIt(fit, best, fit.Poles[^1]))
                    (best, rivals, failures, isTempted) = (fit, [], 0, false);
                continue;
            }

            // Among lines that overlap, one more may gain little until the next is there too.
            isTempted |= fit == best && longer is not null && rules.WasNearlyKept(longer, fit);
            if (longer is null || longer.Poles.Length > mostLines || ++failures > (rules.LacksLines(fit) ? 3 : 1))
                break;
            fit = longer;
        }

        (LineFit pruned, bool isClose) = Pruned(best);
        rivals = pruned == best && rivals.Length > 0 ? rivals : Rivals(pruned);
        best = WithoutIdleCable(pruned);
        return new(best, rivals, isTempted || isClose) { Tangent = lastTangent?.Fit == best ? lastTangent : null };
    }

    /// <summary>A model with so many lines, or as many as the points allow, on the baseline that suits them.</summary>
    public GrownFit Exactly(LineModel start, int count)
    {
        LineFit fit = Refined(start with { Degree = 1 });
        while (fit.Poles.Length < count && WithAnotherLine(fit, fit, isForced: true) is { } longer)
            fit = longer;
        while (true)
        {
            LineSolution[] rivals = Rivals(fit);
            if (Smoothest(fit, rivals) is var smoother && smoother == fit)
                return new GrownFit(fit, rivals);
            fit = smoother;
        }
    }

    /// <summary>Whether a broad pole does no more than a ripple needs, and more baseline would do as well.</summary>
    public bool IsBaseline(LineFit fit, int line)
    {
        // The rms of a strong ripple over the level, and a cut in the squares that no stand-in reaches.
        const double Ripple = 0.035, Unmistakable = 300;
        LineFit smooth = InPlaceOf(fit, line);
        if (Plain(fit) is { } plain)
        {
            LineFit rival = plain == fit ? smooth : InPlaceOf(plain, line);
            if (rival.Squares - plain.Squares > rules.Price * plain.Variance)
                return false;
        }

        double explained = Math.Sqrt(Math.Max(0, smooth.Rms * smooth.Rms - fit.Rms * fit.Rms));
        return explained < Ripple * window.Level && smooth.Squares < Unmistakable * fit.Squares;
    }

    /// <summary>The same lines on a straight baseline, if that leaves only noise. A ripple seldom does.</summary>
    public LineFit? Plain(LineFit fit)
    {
        // Noise stays far under this in any window that can hold a broad line.
        const double MostRedundancy = 1.5;
        if (fit.Redundancy > MostRedundancy)
            return null;
        LineFit plain = fit.Model.Degree <= 1 ? fit : Refined(fit.Model with { Degree = 1 });
        return plain.Squares - fit.Squares < rules.Price * fit.Variance ? plain : null;
    }

    /// <summary>The fit with as many unknowns of baseline in place of a line.</summary>
    private LineFit InPlaceOf(LineFit fit, int line) =>
        refinement.Run(window, fit.Model.Without(line) with { Degree = fit.Model.Degree + 2 }, TrialSteps, TrialGain);

    private LineSolution[] Rivals(LineFit fit)
    {
        LineModel model = fit.Model;
        List<LineModel> richer = [model with { Degree = model.Degree + 1 }, model with { Degree = model.Degree + 2 }];
        if (rules.MayDistort(model))
            richer.Add(model.Distorted());
        richer.RemoveAll(each => !rules.HasRoom(each));
        if (!rules.IsWhite(fit))
            return [.. richer.Select(each => refinement.Run(window, each, TrialSteps, TrialGain))];

        // If only noise is left, each lies so near that one step reaches it. That is made only if it would gain.
        LineTangent tangent = lastTangent = new(fit, isEnriched: true);
        LineSolution Rival(LineModel each) => tangent.Foretold(each) is { } foretold && !rules.Gains(foretold, fit)
            ? foretold
            : refinement.Run(window, each, steps: 1, TrialGain);
        return [.. richer.ConvertAll(Rival)];
    }

    private LineFit Smoothest(LineFit fit, LineSolution[] rivals)
    {
        LineFit kept = fit;
        foreach (LineSolution rival in rivals)
        {
            if (rival is LineFit fitted && rules.AllowsBaseline(fitted, fit) && rules.Gains(fitted, kept))
                kept = fitted;
        }

        return kept;
    }

    /// <summary>The fit with the line that its residual asks for most; null if noise would gain as much.</summary>
    private LineFit? WithAnotherLine(LineFit fit, LineFit rival, bool isForced = false)
    {
        // Noise has only narrow lines to hide. Refining may multiply a trial's gain by about four.
        bool isWhite = !isForced && rules.IsWhite(fit);
        double least = isWhite ? rules.Price / 4 * fit.Variance : 0;
        FrequencyBand band = window.Band;
        IEnumerable<Seed> seeds = LineDetector.Strongest(window.Frequencies, fit.Residuals);
        IEnumerable<Complex> poles = isWhite && fit.Poles.Length > 0
            ? seeds.Where(seed => seed.Energy > 2 * least).Select(seed => seed.Pole)
            : seeds.Select(seed => seed.Pole)
                .Concat(Broad.Select(at => band.Center + band.Width * new Complex(at.Place, -at.Decay)));
        (Complex pole, double gain) =
            poles.Select(each => (each, Gain: fit.GainOf(each))).DefaultIfEmpty().MaxBy(each => each.Gain);
        LineModel model = fit.Model with { Poles = [.. fit.Poles, pole], Distortions = [] };
        if (!(gain > least) || !rules.HasRoom(model))
            return null;

        LineFit longer = Refined(model);
        LineModel distorted = longer.Model.Distorted();
        bool keepsDistortion = rival.Model.IsDistorted && !distorted.IsCrowded(longer.Poles[^1]);
        return keepsDistortion && rules.HasRoom(distorted) ? Refined(distorted) : longer;
    }

    /// <summary>Takes back what later additions have made idle. Also tells whether a line was only just kept.</summary>
    private (LineFit Fit, bool IsClose) Pruned(LineFit fit)
    {
        const int Tried = 3;
        while (fit.Poles.Length > 1)
        {
            LineModel model = fit.Model;
            (Complex Line, LineFit Fit)[] trials =
            [
                .. Enumerable.Range(0, model.Poles.Length)
                    .OrderBy(fit.SquaresWithout)
                    .Take(Tried)
                    .Select(n => (Line: model.Poles[n], Fit: Without(fit, n)))
                    .OrderBy(trial => trial.Fit.Squares),
            ];
            LineFit? smaller =
                Array.Find(trials, each => rules.IsExact(each.Fit) || !rules.IsWorthIt(fit, each.Fit, each.Line)).Fit;
            if (smaller is null && model.Degree > 0 && Refined(model with { Degree = model.Degree - 1 }) is var flatter)
                smaller = rules.IsExact(flatter) || !rules.Gains(fit, flatter) ? flatter : null;
            if (smaller is null)
                return (fit, trials.Any(trial => rules.WasNearlyRefused(fit, trial.Fit, trial.Line)));
            fit = smaller;
        }

        return (fit, false);
    }

    /// <summary>The best fit with a line less. What looked like two lines may be one that is distorted.</summary>
    private LineFit Without(LineFit fit, int line)
    {
        LineFit plain = Refined(fit.Model.Without(line));
        bool mayHaveSplit = fit.Model.IsCrowded(fit.Poles[line]) && rules.MayDistort(plain.Model);
        return mayHaveSplit && Refined(plain.Model.Distorted()) is var bent && rules.Gains(bent, plain) ? bent : plain;
    }

    /// <summary>A cable changes a peak's fitted height, so one that the data does not show is left out.</summary>
    private LineFit WithoutIdleCable(LineFit fit)
    {
        int traces = window.Traces.Length;
        bool IsPeak(int e) => LineReading.IsPeak(fit.Height(0, e), fit.Coefficients[0, e] * window.Polynomial(0)[0]);
        bool isLoneLine = fit.Model is { Degree: 0, Poles.Length: 1 } && !window.Data.IsPower;
        if (!isLoneLine || !Enumerable.Range(0, traces).Any(IsPeak))
            return fit;
        LineFit bare = Refined(fit.Model with { Turns = window.NoCables, HoldsCables = true });
        return bare.Squares - fit.Squares < (traces + 2 * Math.Sqrt(2 * traces)) * fit.Variance
            ? new LineFit(window, bare.Model with { HoldsCables = false })
            : fit;
    }
}
