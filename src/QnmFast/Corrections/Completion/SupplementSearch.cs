using System.Numerics.Tensors;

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

    private ModeRange Range => problem.Range;

    /// <summary>The best that delays alone can do.</summary>
    public Supplement DelaysOnly() => Refine(Supplement.None(modes.Ports), 30).Supplement;

    /// <summary>The nearest minimum, with the same added modes.</summary>
    public Supplement Settle(Supplement start) => Refine(start, 80).Supplement;

    /// <summary>
    /// Broad modes just past the table's open ends, which stand for all that lie beyond, from several first couplings.
    /// </summary>
    public Supplement PastTheEnds(Supplement start, int count)
    {
        Complex Place(int i) =>
            Range.StartsAtZero || i % 2 == 0
                ? new(Range.Top + Range.Span * (0.1 + 0.2 * (Range.StartsAtZero ? i : i / 2)), -0.1 * Range.Span)
                : new(
                    Math.Max(
                        Range.Bottom - Range.Span * (0.1 + 0.2 * (i / 2)),
                        modes.Mirror ? Range.Bottom / 2 : double.MinValue),
                    -0.1 * Range.Span);

        Complex[][] patterns = Patterns();
        IEnumerable<Supplement> starts =
            from stride in Enumerable.Range(0, 2).Reverse()
            from first in Enumerable.Range(0, 2)
            select Enumerable
                .Range(0, count)
                .Aggregate(start, (sum, i) =>
                    sum.With(new(Place(i), patterns[(first + stride * i) % patterns.Length])));
        return Best(starts, keep: 1)[0].Supplement;
    }

    /// <summary>
    /// Adds one mode at a time, trying it everywhere among the samples and past them. A mode turns a phase by a whole
    /// circle, so the first choices can be wrong in ways that only later modes show; several lines of choices are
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

        Trial[] lines = Best(starts, keep: 4);
        Trial best = lines[0];
        for (int added = 0, idle = 0; added < MostAdded && idle < 2 && best.Cost > Enough * Enough; added++)
        {
            lines = Best(from line in lines from seed in seeds select line.Supplement.With(seed), keep: 3);

            // A mode has to earn its place, since any will lower the residuals a little.
            bool helps = lines[0].Cost < 0.6 * best.Cost;
            (best, idle) = helps ? (lines[0], 0) : (best, idle + 1);
            progress.Report((added + 1.0) / (MostAdded + 1));
        }

        return best.Supplement;
    }

    /// <summary>Couplings to every port with the signs of a cosine basis: even and odd, for two ports.</summary>
    private Complex[][] Patterns() =>
        [
            .. Enumerable
                .Range(0, modes.Ports)
                .Select(k =>
                    ComplexVector.Unit([
                        .. Enumerable.Range(0, modes.Ports)
                            .Select(p => new Complex(double.CosPi(k * (p + 0.5) / modes.Ports), 0)),
                    ])),
        ];

    /// <summary>
    /// A few steps from every start, and then many from the most promising. Those that end alike count once.
    /// </summary>
    private Trial[] Best(IEnumerable<Supplement> starts, int keep)
    {
        IEnumerable<Trial> screened =
            starts.Select(start => Refine(start, 6)).OrderBy(trial => trial.Cost).Take(2 * keep + 1);
        IEnumerable<Trial> refined =
            screened.Select(trial => Refine(trial.Supplement, 80)).OrderBy(trial => trial.Cost);
        return [.. refined.DistinctBy(trial => Math.Round(20 * Math.Log(trial.Cost))).Take(keep)];
    }

    /// <summary>
    /// Levenberg–Marquardt. A set of residuals takes microseconds, so the Jacobian is by differences.
    /// </summary>
    private Trial Refine(Supplement start, int steps)
    {
        const double Difference = 1e-7;
        double[] residuals = new double[problem.Length(start)], next = new double[residuals.Length];
        var jacobian = new Matrix<double>(residuals.Length, start.Offsets.Length);
        Trial current = Measure(start, residuals);
        double damping = current.Cost;
        for (int step = 0; step < steps && double.IsFinite(current.Cost); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] offsets = [.. current.Supplement.Offsets];
            Supplement nudged = current.Supplement with { Offsets = offsets };
            for (int j = 0; j < offsets.Length; j++)
            {
                offsets[j] += Difference;
                problem.Write(nudged, next);
                offsets[j] = current.Supplement.Offsets[j];
                Span<double> column = jacobian.Column(j);
                for (int i = 0; i < column.Length; i++)
                    column[i] = (next[i] - residuals[i]) / Difference;
            }

            Trial before = current;
            for (int attempt = 0;
                attempt < 12 && current == before
                    && LeastSquares.DampedStep(jacobian, residuals, damping) is { } change;
                attempt++)
            {
                TensorPrimitives.Add(change, offsets, change);
                Trial trial = Measure(nudged with { Offsets = change }, next);
                damping *= trial.Cost < current.Cost ? 0.2 : 6;
                if (trial.Cost < current.Cost)
                    (current, residuals, next) = (trial, next, residuals);
            }

            if (!(current.Cost < 0.998 * before.Cost))
                break;
        }

        return current;
    }

    private Trial Measure(Supplement supplement, double[] residuals)
    {
        problem.Write(supplement, residuals);
        double cost = TensorPrimitives.Dot<double>(residuals, residuals);
        return new Trial(supplement, double.IsNaN(cost) ? double.PositiveInfinity : cost);
    }

    private sealed record Trial(Supplement Supplement, double Cost);
}
