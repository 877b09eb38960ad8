namespace QnmFast.Fitting;

/// <summary>Checked samples of S inside a band, by rising frequency, with each frequency once.</summary>
internal sealed class Measurements
{
    /// <summary>No S is this far from 1, and sums of fourth powers of it stay finite.</summary>
    private const double LargestValue = 1e30;

    public Measurements(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports, FrequencyBand? band)
    {
        ModeChecks.CheckPorts(ports);
        int entries = ports * ports;
        ModeChecks.CheckLength(s.Length, (long)frequencies.Length * entries, nameof(s), "frequencies × entries");
        int[] rows = DistinctRows(frequencies.ToArray(), s, entries, band);
        CheckCount(rows.Length, entries, band);

        Ports = ports;
        Frequencies = new double[rows.Length];
        S = new Complex[rows.Length * entries];
        for (int i = 0; i < rows.Length; i++)
        {
            Frequencies[i] = frequencies[rows[i]];
            s.Slice(rows[i] * entries, entries).CopyTo(S.AsSpan(i * entries));
        }

        Band.CheckResolvable();
        IEnumerable<PortPair> all = Enumerable.Range(0, entries).Select(e => new PortPair(e / ports, e % ports));
        Entries = [.. all.Where(entry => IsMeasured(Trace(entry), entry, Frequencies))];
        if (Entries.Length == 0)
            throw new ArgumentException("No entry of S was measured with its phase, which a fit needs.");
        Largest = Entries.Max(entry => Trace(entry).Max(value => value.Magnitude));
        if (Largest is not (> 1 / LargestValue and < LargestValue))
            throw new ArgumentException(
                Invariant($"The largest entry of S is {Largest:g3}, which leaves nothing to fit."));
        Gain = Peak.Worst(S.Chunk(entries).Select(GainAt));
    }

    public double[] Frequencies { get; }

    /// <summary>Laid out as a sweep is.</summary>
    public Complex[] S { get; }

    public int Ports { get; }

    /// <summary>The entries that were measured.</summary>
    public PortPair[] Entries { get; }

    public double Largest { get; }

    /// <summary>The largest singular value, with zero for the entries that were not measured.</summary>
    public Peak Gain { get; }

    /// <summary>The poles of its resonances, once they are known.</summary>
    public Complex[] Lines { get; private init; } = [];

    public FrequencyBand Band => new(Frequencies[0], Frequencies[^1]);

    /// <summary>
    /// The samples that a fit needs, given its lines. Of a long sweep those are an even few thousand, and a few dozen
    /// more across each line. They fix a model far better than its noise, in a fraction of the time and memory.
    /// </summary>
    public Measurements For(Complex[] lines)
    {
        const int Even = 5000, PerDecay = 8, Decays = 4;
        int stride = Math.Max(1, Frequencies.Length / Even), entries = Ports * Ports;
        bool[] isKept = [.. Frequencies.Select((_, i) => i % stride == 0 || i == Frequencies.Length - 1)];
        foreach (Complex pole in lines)
        {
            for (int step = -PerDecay * Decays; step <= PerDecay * Decays; step++)
            {
                int found = Array.BinarySearch(Frequencies, pole.Real + step * pole.Imaginary / PerDecay);
                isKept[Math.Min(found < 0 ? ~found : found, isKept.Length - 1)] = true;
            }
        }

        double[] frequencies = [.. Frequencies.Where((_, i) => isKept[i])];
        return new(frequencies, [.. S.Where((_, i) => isKept[i / entries])], Ports, band: null) { Lines = lines };
    }

    public Complex[] Trace(PortPair entry)
    {
        var trace = new Complex[Frequencies.Length];
        for (int i = 0; i < trace.Length; i++)
            trace[i] = S[(i * Ports + entry.Output) * Ports + entry.Input];
        return trace;
    }

    /// <summary>
    /// The rms of (S_pq − S_qp)/√2 off the diagonal, which for a reciprocal device is the noise of one entry. Infinite
    /// if an entry lacks its twin.
    /// </summary>
    public double Asymmetry()
    {
        static PortPair Twin(PortPair entry) => new(entry.Input, entry.Output);
        double MeanSquare(PortPair entry) =>
            Trace(entry).Zip(Trace(Twin(entry)), (a, b) => (a - b).SquaredMagnitude() / 2).Average();
        if (Entries.Select(Twin).Except(Entries).Any())
            return double.PositiveInfinity;
        return Math.Sqrt(
            Entries.Where(entry => entry.Output < entry.Input).Select(MeanSquare).DefaultIfEmpty().Average());
    }

    private Peak GainAt(Complex[] matrix, int row) =>
        new(GainCurve.Of(Array.ConvertAll(matrix, value => Complex.IsNaN(value) ? 0 : value)), Frequencies[row]);

    /// <summary>The samples in a band by rising frequency, with each frequency once.</summary>
    public static int[] DistinctRows(double[] frequencies, ReadOnlySpan<Complex> s, int entries, FrequencyBand? band)
    {
        bool isRising = true;
        for (int row = 0; row < frequencies.Length; row++)
        {
            if (!double.IsFinite(frequencies[row]))
                throw new ArgumentException(Invariant($"The frequency of sample {row + 1} is not finite."));
            isRising &= row == 0 || frequencies[row - 1] < frequencies[row];
        }

        IEnumerable<int> all = Enumerable.Range(0, frequencies.Length);
        if (isRising && band is null)
            return all.ToArray();
        var rows = new List<int>();
        foreach (int row in isRising ? all : all.OrderBy(row => frequencies[row]))
        {
            if (band?.Contains(frequencies[row]) == false)
                continue;
            if (rows.Count == 0 || frequencies[rows[^1]] != frequencies[row])
                rows.Add(row);
            else if (!s.Slice(row * entries, entries).SequenceEqual(s.Slice(rows[^1] * entries, entries)))
                throw new ArgumentException(
                    Invariant($"Samples {rows[^1] + 1} and {row + 1} ")
                    + Invariant($"repeat the frequency {frequencies[row]} with different values."));
        }

        return [.. rows];
    }

    public static void CheckEnough(int points, FrequencyBand? band)
    {
        if (points < MeasuredFit.MinPoints)
            throw ErrorText.Refusal(
                $"There are too few points: {points}{Within(band)}, and a fit needs at least {MeasuredFit.MinPoints}.");
    }

    private static Phrase? Within(FrequencyBand? band) => band is { } stated ? (Phrase)$" from {stated}" : null;

    private static void CheckCount(int points, int entries, FrequencyBand? band)
    {
        CheckEnough(points, band);
        if (points > MeasuredFit.MaxPoints || (long)points * entries > MeasuredFit.MaxValues)
            throw ErrorText.Refusal(
                $"There are {points} points of {entries} entries{Within(band)}; the limit of a fit is "
                    + $"{MeasuredFit.MaxPoints} points and {MeasuredFit.MaxValues} values. Narrow the band, "
                    + $"or thin the points.");
    }

    /// <summary>False for a trace that is NaN throughout. Any other must be finite.</summary>
    public static bool IsMeasured(Complex[] trace, PortPair entry, double[] frequencies)
    {
        if (Array.TrueForAll(trace, Complex.IsNaN))
            return false;
        int bad = Array.FindIndex(trace, value => !Complex.IsFinite(value));
        return bad < 0
            ? true
            : throw new ArgumentException(
                Invariant($"S[{entry.Output + 1},{entry.Input + 1}] is not finite at {frequencies[bad]}."));
    }
}
