namespace QnmFast;

/// <summary>
/// Chooses seeds for added modes, and lowers a <see cref="CompletionProblem"/>'s residuals from them.
/// </summary>
internal sealed class SupplementSearch(
    CompletionProblem problem,
    ModeSet modes,
    RisingProgress progress,
    CancellationToken cancellation)
{
    /// <summary>The most modes that are added to follow samples.</summary>
    private const int MostAdded = 10;

    /// <summary>Residuals under this need no further mode.</summary>
    private const double Enough = 3e-4;

    /// <summary>A start is screened by a few steps; delays alone settle soon, and added modes later.</summary>
    private const int ScreeningSteps = 6, DelaySteps = 30, SettlingSteps = 80;

    /// <summary>A step that gains less than this share of the cost would not change the choice among starts.</summary>
    private const double LeastGain = 0.002;

    /// <summary>A mode must cut the cost to this share, since any will lower the residuals a little.</summary>
    private const double WorthAMode = 0.6;

    /// <summary>Where the modes past an end start, in spans of the table: about as broad as they are apart.</summary>
    private const double FirstGap = 0.1, Spacing = 0.2, BroadDecay = 0.1;

    private static readonly DampingSchedule Schedule = new(Easing: 0.2, Stiffening: 6, Attempts: 12);

    private ModeRange Range => problem.Range;

    /// <summary>The best that delays alone can do.</summary>
    public Supplement DelaysOnly() => Refine(Supplement.None(modes.Ports), DelaySteps).Supplement;

    /// <summary>The nearest minimum, with the same added modes.</summary>
    public Supplement Settle(Supplement start) => Refine(start, SettlingSteps).Supplement;

    /// <summary>
    /// Broad modes just past the table's open ends, which stand for all that lie beyond, from several first couplings.
    /// </summary>
    public Supplement PastTheEnds(Supplement start, int count)
    {
        Complex[][] patterns = Patterns();
        Supplement Seeded(int first, int stride)
        {
            Supplement sum = start;
            for (int i = 0; i < count; i++)
                sum = sum.With(new ModeSeed(PlacePastAnEnd(i), patterns[(first + stride * i) % patterns.Length]));
            return sum;
        }

        return Best([Seeded(0, 1), Seeded(1, 1), Seeded(0, 0), Seeded(1, 0)], keep: 1)[0].Supplement;
    }

    /// <summary>
    /// Adds one mode at a time, trying it everywhere among the samples and past them. A mode turns a phase by a whole
    /// circle, so the first choices can be wrong in ways that only later modes show; several chains of choices are
    /// therefore carried along.
    /// </summary>
    public Supplement AmongSamples(IEnumerable<Supplement> starts, double[] sampled)
    {
        double from = sampled.Min(), width = Math.Max(sampled.Max() - from, Range.Span / 4);
        double decay = width * Math.Max(0.1, 1.0 / sampled.Length);
        double[] places = [-0.25, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 1.15, 1.4];
        IEnumerable<Complex> poles =
            places.Select(place => new Complex(from + place * width, -decay * (place is < 0 or > 1 ? 2 : 1)));
        if (modes.Mirror)
            poles = poles.Where(pole => pole.Real > decay / 2).Append(new Complex(0, -Math.Max(Range.Top, width) / 4));
        ModeSeed[] seeds = [.. from pole in poles from pattern in Patterns() select new ModeSeed(pole, pattern)];

        Trial[] chains = Best(starts, keep: 4);
        Trial best = chains[0];
        for (int added = 0, idle = 0; added < MostAdded && idle < 2 && best.Cost > Enough * Enough; added++)
        {
            chains = Best(from chain in chains from seed in seeds select chain.Supplement.With(seed), keep: 3);
            bool helps = chains[0].Cost < WorthAMode * best.Cost;
            (best, idle) = helps ? (chains[0], 0) : (best, idle + 1);
            progress.Report((added + 1.0) / (MostAdded + 1));
        }

        return best.Supplement;
    }

    /// <summary>The places alternate between the two ends, unless the table starts at zero.</summary>
    private Complex PlacePastAnEnd(int index)
    {
        bool isAbove = Range.StartsAtZero || index % 2 == 0;
        int rank = Range.StartsAtZero ? index : index / 2;
        double offset = Range.Span * (FirstGap + Spacing * rank);
        double lowest = modes.Mirror ? Range.Bottom / 2 : double.MinValue;
        double frequency = isAbove ? Range.Top + offset : Math.Max(Range.Bottom - offset, lowest);
        return new Complex(frequency, -BroadDecay * Range.Span);
    }

    /// <summary>Couplings to every port with the signs of a cosine basis: even and odd, for two ports.</summary>
    private Complex[][] Patterns()
    {
        IEnumerable<int> ports = Enumerable.Range(0, modes.Ports);
        Complex Cosine(int k, int port) => double.CosPi(k * (port + 0.5) / modes.Ports);
        return [.. ports.Select(k => ComplexVector.Unit([.. ports.Select(port => Cosine(k, port))]))];
    }

    /// <summary>
    /// A few steps from every start, and then many from the most promising. Those that end alike count once.
    /// </summary>
    private Trial[] Best(IEnumerable<Supplement> starts, int keep)
    {
        IEnumerable<Trial> screened =
            starts.Select(start => Refine(start, ScreeningSteps)).OrderBy(trial => trial.Cost).Take(2 * keep + 1);
        IEnumerable<Trial> refined =
            screened.Select(trial => Refine(trial.Supplement, SettlingSteps)).OrderBy(trial => trial.Cost);
        return [.. refined.DistinctBy(trial => Math.Round(20 * Math.Log(trial.Cost))).Take(keep)];
    }

    /// <summary>A set of residuals takes microseconds, so the Jacobian is by differences.</summary>
    private Trial Refine(Supplement start, int steps)
    {
        double[] ResidualsAt(double[] offsets)
        {
            double[] residuals = new double[problem.Length(start)];
            problem.Write(start with { Offsets = offsets }, residuals);
            return residuals;
        }

        var search = new BoundedLeastSquares(ResidualsAt, Schedule, cancellation);
        Residuals reached = search.Minimize(start.Offsets, damping: 1, steps, LeastGain);
        return new Trial(start with { Offsets = reached.Unknowns }, reached.Cost);
    }

    private sealed record Trial(Supplement Supplement, double Cost);
}
