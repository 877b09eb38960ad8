namespace QnmFast;

/// <summary>
/// Moving the poles and keeping the residues is first order in the loss, and where modes overlap it can show gain.
/// </summary>
internal static class SpuriousGain
{
    /// <summary>The paper's own examples reach 1.018.</summary>
    private const double Tolerable = 1.02;

    /// <summary>The most entries of S to look at.</summary>
    private const int MostEntries = 1 << 16;

    /// <summary>One warning if a model whose lossy poles only add loss amplifies; otherwise none.</summary>
    public static string[] Warnings(ScatteringModel model)
    {
        ModeSet modes = model.Modes;
        if (modes.LossyPoles.IsEmpty || modes.HasGain)
            return [];
        (double from, double to) = FrequencyGrid.Range(modes);
        double[] all = [.. FrequencyGrid.InLines(modes.LossyPoles), .. FrequencyGrid.Uniform(from, to, 200)];
        int entries = model.Ports * model.Ports, stride = 1 + (int)((long)all.Length * entries / MostEntries);
        double[] grid = [.. all.Where((_, i) => i % stride == 0)];
        var s = new Complex[grid.Length * entries];
        model.Sweep(grid, s);

        // Most models are cleared by a bound, with no decomposition.
        Complex[][] matrices = [.. s.Chunk(entries)];
        int[] suspect =
            [.. Enumerable.Range(0, grid.Length).Where(f => !(GainBound(matrices[f], model.Ports) <= Tolerable))];
        if (suspect.Length == 0)
            return [];
        Peak gain = SpectrumChecks.LargestGain(
            [.. suspect.Select(f => grid[f])], [.. suspect.SelectMany(f => matrices[f])], model.Ports);
        if (gain.Value <= Tolerable)
            return [];
        return
        [
            Invariant($"The lossy poles only add loss, yet S shows a gain of {gain.Value:g3} at ")
                + Invariant($"{SpectralAxis.Say(gain.Frequency)}: the modes overlap too much for a correction of ")
                + "first order. Passive loss has no gain.",
        ];
    }

    /// <summary>The largest singular value of S is at most the root of the largest row sum of |S·S†|.</summary>
    private static double GainBound(ReadOnlySpan<Complex> s, int ports)
    {
        double largest = 0;
        for (int p = 0; p < ports; p++)
        {
            double sum = 0;
            for (int q = 0; q < ports; q++)
                sum += ComplexVector.Dot(s.Slice(p * ports, ports), s.Slice(q * ports, ports)).Magnitude;
            largest = Math.Max(largest, sum);
        }

        return Math.Sqrt(largest);
    }
}
