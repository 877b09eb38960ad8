namespace QnmFast.Fitting;

/// <summary>S at one real frequency, row by row.</summary>
internal sealed record Sample(double Frequency, Complex[] S)
{
    public int Ports => (int)Math.Sqrt(S.Length);

    /// <summary>The largest difference in an entry; NaN if either side has one.</summary>
    public static double Distance(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        double largest = 0;
        for (int e = 0; e < a.Length; e++)
            largest = Math.Max(largest, (a[e] - b[e]).SquaredMagnitude());
        return Math.Sqrt(largest);
    }

    /// <summary>Cuts a spectrum, laid out as a sweep is, into samples.</summary>
    public static Sample[] From(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, int ports)
    {
        int entries = ports * ports;
        var samples = new Sample[frequencies.Length];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = new Sample(frequencies[i], s.Slice(i * entries, entries).ToArray());
        return samples;
    }

    /// <summary>By rising frequency, each frequency once.</summary>
    public static Sample[] Sorted(IEnumerable<Sample> samples) =>
        [.. samples.DistinctBy(sample => sample.Frequency).OrderBy(sample => sample.Frequency)];

    /// <summary>Names the first entry that is not finite; null if all are.</summary>
    public string? NonFiniteEntry()
    {
        int entry = Array.FindIndex(S, value => !Complex.IsFinite(value));
        return entry < 0 ? null : Invariant($"S({entry / Ports + 1},{entry % Ports + 1}) at frequency {Frequency}");
    }
}

/// <summary>How far a model is from samples.</summary>
internal static class Misfit
{
    public static Peak Of(Func<double, Complex[]> model, IEnumerable<Sample> samples) =>
        Peak.Worst(
            samples.Select(sample => new Peak(Sample.Distance(model(sample.Frequency), sample.S), sample.Frequency)));

    public static Peak Of(ScatteringModel model, Sample[] samples)
    {
        int entries = model.Ports * model.Ports;
        Peak worst = default;
        foreach (Sample[] block in samples.Chunk(256))
        {
            var s = new Complex[block.Length * entries];
            model.Sweep(Array.ConvertAll(block, sample => sample.Frequency), s);
            Peak At(Sample sample, int i) =>
                new(Sample.Distance(s.AsSpan(i * entries, entries), sample.S), sample.Frequency);
            worst = Peak.Worst(block.Select(At).Append(worst));
        }

        return worst;
    }
}
