namespace QnmFast.Fitting;

/// <summary>Neighbouring traces that share their weights, and so one factorization.</summary>
/// <param name="First">The first trace.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Weights">The weight of each frequency.</param>
internal sealed record TraceGroup(int First, int Count, double[] Weights);

/// <summary>The entries of S that a fit follows, each over rising frequencies.</summary>
/// <remarks>
/// A symmetric fit follows (S_pq + S_qp)/√2 in place of both. That has the noise of one entry, and counts in a sum of
/// squares as two.
/// </remarks>
internal sealed record Traces
{
    /// <summary>Under relative weights, the share of the largest entry at which a level stops gaining weight.</summary>
    private const double RelativeFloor = 1e-5;

    public Traces(Measurements data, bool symmetric, FitWeighting weighting)
    {
        Frequencies = data.Frequencies;
        Ports = data.Ports;
        IsSymmetric = symmetric;
        Entries = [.. data.Entries.Where(entry => !symmetric || entry.Output <= entry.Input)];
        Values = Array.ConvertAll(Entries, entry => Multiplicity(entry) == 1 ? data.Trace(entry) : Merged(data, entry));
        Size = data.Largest;
        NarrowestLine = data.Lines.Select(pole => -pole.Imaginary).DefaultIfEmpty().Min();
        Groups = weighting == FitWeighting.Uniform
            ? [new TraceGroup(0, Entries.Length, Array.ConvertAll(Frequencies, _ => 1.0))]
            : [.. Values.Select((trace, e) => new TraceGroup(e, 1, RelativeWeights(trace, Multiplicity(Entries[e]))))];
    }

    public double[] Frequencies { get; }

    public int Ports { get; }

    public bool IsSymmetric { get; }

    public PortPair[] Entries { get; }

    public Complex[][] Values { get; init; }

    public TraceGroup[] Groups { get; init; }

    /// <summary>The largest magnitude of an entry.</summary>
    public double Size { get; }

    /// <summary>The least decay of the data's resonances; 0 if it has none.</summary>
    public double NarrowestLine { get; }

    /// <summary>Whether the first sample is at zero frequency, and weighs so much that a fit is held to it.</summary>
    public bool HoldsStatic { get; init; }

    public int Points => Frequencies.Length;

    public FrequencyBand Band => new(Frequencies[0], Frequencies[^1]);

    /// <summary>The trace over the entry of S.</summary>
    public double Multiplicity(PortPair entry) => IsSymmetric && entry.Output != entry.Input ? Math.Sqrt(2) : 1;

    /// <summary>The index of the first frequency that is not under this one, or of the last.</summary>
    public int IndexAt(double frequency)
    {
        int found = Array.BinarySearch(Frequencies, frequency);
        return Math.Min(found < 0 ? ~found : found, Points - 1);
    }

    public double SpacingAt(double frequency)
    {
        int above = Math.Max(1, IndexAt(frequency));
        return Frequencies[above] - Frequencies[above - 1];
    }

    private static Complex[] Merged(Measurements data, PortPair entry)
    {
        var reverse = new PortPair(entry.Input, entry.Output);
        return [.. data.Trace(entry).Zip(data.Trace(reverse), (there, back) => (there + back) / Math.Sqrt(2))];
    }

    /// <summary>
    /// The level is taken over five points, or a sample that noise has brought near zero would rule the fit.
    /// </summary>
    private double[] RelativeWeights(Complex[] trace, double multiplicity)
    {
        double Level(int i) =>
            Math.Sqrt(trace[Math.Max(0, i - 2)..Math.Min(Points, i + 3)].Average(value => value.SquaredMagnitude()));
        return
        [
            .. Enumerable.Range(0, Points).Select(i => 1 / Math.Max(Level(i) / multiplicity / Size, RelativeFloor)),
        ];
    }
}
