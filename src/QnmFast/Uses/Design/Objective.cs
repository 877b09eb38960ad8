using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>Limits on |S| in dB over a band of frequencies, both ends included.</summary>
/// <param name="From">The band's first frequency.</param>
/// <param name="To">Its last.</param>
/// <param name="MinDecibels">The least allowed, as in a pass band; null for none.</param>
/// <param name="MaxDecibels">The most allowed, as in a stop band; null for none.</param>
public readonly record struct MaskBand(double From, double To, double? MinDecibels = null, double? MaxDecibels = null);

/// <summary>
/// One number from a spectrum on a fixed grid. <see cref="DesignObjectives"/> never stores that spectrum.
/// </summary>
public sealed class Objective
{
    private Objective(ObjectiveKind kind, ReadOnlySpan<PortPair> pairs, int points)
    {
        Kind = kind;
        Points = points;
        Entries = EntriesOf(pairs);
        Rows = new ObjectiveRows(pairs.Length, points);
    }

    /// <summary>The number of frequencies that the objective is defined on.</summary>
    public int Points { get; }

    /// <summary>Whether it has a gradient; a worst margin has none.</summary>
    public bool IsSmooth => Kind != ObjectiveKind.Mask;

    internal ObjectiveKind Kind { get; }

    internal Entry[] Entries { get; }

    internal ObjectiveRows Rows { get; }

    /// <summary>The frequencies that it was made for; null if it was given only its targets.</summary>
    private double[]? Grid { get; set; }

    /// <summary>Σ w·|S − T|² over some entries.</summary>
    /// <param name="entries">The entries.</param>
    /// <param name="target">T at <c>[f * entries.Length + e]</c>.</param>
    /// <param name="weights">Laid out like the target; empty for all 1.</param>
    public static Objective LeastSquares(
        ReadOnlySpan<PortPair> entries,
        ReadOnlySpan<Complex> target,
        ReadOnlySpan<double> weights = default) => Fit(ObjectiveKind.Amplitude, entries, target, weights);

    /// <summary>
    /// Σ w·(|S|² − T)² over some entries, which leaves the phase free. The layout is that of
    /// <see cref="LeastSquares"/>.
    /// </summary>
    public static Objective PowerLeastSquares(
        ReadOnlySpan<PortPair> entries,
        ReadOnlySpan<double> target,
        ReadOnlySpan<double> weights = default)
    {
        Complex[] powers = Array.ConvertAll(target.ToArray(), power => (Complex)power);
        return Fit(ObjectiveKind.Power, entries, powers, weights);
    }

    /// <summary>The mean of |S|² over the grid's frequencies in a band, both ends included.</summary>
    /// <remarks>
    /// A band must not reach more than a step past the grid. An infinite edge stands for the grid's end.
    /// </remarks>
    public static Objective BandAverage(PortPair entry, ReadOnlySpan<double> frequencies, double from, double to)
    {
        var objective =
            new Objective(ObjectiveKind.Average, [entry], frequencies.Length) { Grid = frequencies.ToArray() };
        int[] inside = Inside(frequencies, from, to);
        foreach (int point in inside)
            objective.Rows.SetTarget(entry: 0, point, weight: 1.0 / inside.Length, target: 0);
        return objective;
    }

    /// <summary>
    /// The worst margin in dB to any limit, at the grid's frequencies; negative when the mask is broken.
    /// </summary>
    /// <remarks>Bands are as for <see cref="BandAverage"/>.</remarks>
    public static Objective MaskMargin(PortPair entry, ReadOnlySpan<double> frequencies, ReadOnlySpan<MaskBand> bands)
    {
        ArgumentOutOfRangeException.ThrowIfZero(bands.Length, nameof(bands));
        var objective = new Objective(ObjectiveKind.Mask, [entry], frequencies.Length) { Grid = frequencies.ToArray() };
        foreach (MaskBand band in bands)
        {
            bool isFinite = Math.Abs(band.MinDecibels ?? 0) + Math.Abs(band.MaxDecibels ?? 0) < 1000;
            if ((band.MinDecibels ?? band.MaxDecibels) is null || !isFinite)
                throw new ArgumentException(
                    Invariant($"The band from {band.From} to {band.To} needs a finite limit in dB."),
                    nameof(bands));
            foreach (int point in Inside(frequencies, band.From, band.To))
                objective.Rows.Tighten(point, band);
        }

        return objective;
    }

    /// <summary>
    /// The same objective, tied to the frequencies of its targets, so that a batch on any other grid refuses it.
    /// </summary>
    public Objective OnGrid(ReadOnlySpan<double> frequencies)
    {
        CheckGrid(frequencies);
        var tied = (Objective)MemberwiseClone();
        tied.Grid = frequencies.ToArray();
        return tied;
    }

    /// <summary>
    /// The objective of one stored spectrum, laid out as by <see cref="ScatteringModel.Sweep"/>; NaN if an entry that
    /// it uses is not finite.
    /// </summary>
    public double Evaluate(ReadOnlySpan<Complex> s, int ports)
    {
        CheckEntries(Entries, ports);
        ModeChecks.CheckLength(s.Length, (long)Points * ports * ports, nameof(s), "points × entries");
        return ObjectiveSink.Evaluate(this, s, ports);
    }

    /// <summary>Two ways of computing one grid may differ by rounding.</summary>
    internal void CheckGrid(ReadOnlySpan<double> frequencies)
    {
        ModeChecks.CheckLength(Points, frequencies.Length, "objective", "the batch's grid");
        if (Grid is null || MemoryMarshal.AsBytes(frequencies).SequenceEqual(MemoryMarshal.AsBytes<double>(Grid)))
            return;
        double slack = 16 * ErrorBudget.Epsilon * Math.Max(Math.Abs(Grid[0]), Math.Abs(Grid[^1]));
        for (int f = 0; f < Points; f++)
        {
            if (!(Math.Abs(frequencies[f] - Grid[f]) <= slack))
                throw new ArgumentException(
                    "The objective was made for another grid: "
                    + Invariant($"its point {f} is {Grid[f]}, not {frequencies[f]}."));
        }
    }

    internal static Entry[] EntriesOf(ReadOnlySpan<PortPair> pairs) => pairs.IsEmpty
        ? throw new ArgumentException("At least one entry is needed.", nameof(pairs))
        : [.. pairs.ToArray().Select((pair, e) => new Entry(pair.Output, pair.Input, e, e, e))];

    internal static void CheckEntries(ReadOnlySpan<Entry> entries, int ports)
    {
        ModeChecks.CheckPorts(ports);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(entries.Length, ports * ports, nameof(entries));
        foreach (Entry entry in entries)
            new PortPair(entry.Row, entry.Column).Check(ports);
    }

    /// <summary>A grid's rounding must not drop the point on a band's edge.</summary>
    private static int[] Inside(ReadOnlySpan<double> frequencies, double from, double to)
    {
        static bool IsOpen(double edge) => Math.Abs(edge) >= double.MaxValue;
        static double Slack(double edge) => IsOpen(edge) ? 0 : 4 * ErrorBudget.Epsilon * Math.Abs(edge);
        FrequencyGrid.CheckFinite(frequencies);
        double slack = Math.Max(Slack(from), Slack(to));
        int[] inside =
        [
            .. frequencies.ToArray()
                .Index()
                .Where(f => f.Item >= from - slack && f.Item <= to + slack)
                .Select(f => f.Index),
        ];
        if (inside.Length == 0)
            throw new ArgumentException(Invariant($"No frequency of the grid lies in the band from {from} to {to}."));

        // The part of a band past the grid would pass unseen. Within a step of the end, it is seen as well as any.
        double[] sorted = [.. frequencies.ToArray().Order()];
        double below = sorted[0] - (sorted[Math.Min(1, sorted.Length - 1)] - sorted[0]);
        double above = sorted[^1] + (sorted[^1] - sorted[Math.Max(0, sorted.Length - 2)]);
        if ((from < below - slack && !IsOpen(from)) || (to > above + slack && !IsOpen(to)))
        {
            throw new ArgumentException(
                Invariant($"The band from {from} to {to} reaches outside the grid, from {sorted[0]} to {sorted[^1]}. ")
                    + "Widen the grid, or give an infinite edge for the grid's end.");
        }

        return inside;
    }

    private static Objective Fit(
        ObjectiveKind kind,
        ReadOnlySpan<PortPair> entries,
        ReadOnlySpan<Complex> target,
        ReadOnlySpan<double> weights)
    {
        var objective = new Objective(kind, entries, target.Length / Math.Max(1, entries.Length));
        ModeChecks.CheckLength(target.Length, objective.Points * entries.Length, nameof(target), "points × entries");
        ModeChecks.CheckLength(
            weights.Length, weights.IsEmpty ? 0 : target.Length, nameof(weights), "one per target value");
        for (int i = 0; i < target.Length; i++)
        {
            double weight = weights.IsEmpty ? 1 : weights[i];
            if (!Complex.IsFinite(target[i]) || weight is not (>= 0 and < double.PositiveInfinity))
                throw new ArgumentException(
                    Invariant($"Target {i} is not finite, or its weight is negative or not finite."),
                    nameof(target));
            (int point, int entry) = Math.DivRem(i, entries.Length);
            objective.Rows.SetTarget(entry, point, weight, target[i]);
        }

        return objective;
    }
}
