namespace QnmFast;

/// <summary>Looks for gain in a model that should have none.</summary>
internal static class SpuriousGain
{
    /// <summary>The most entries of S to look at.</summary>
    private const int MostEntries = 1 << 16;

    private const int EvenPoints = 200;

    /// <summary>
    /// One warning if a model whose lossy poles absorb on the whole amplifies; otherwise none. Moving the poles and
    /// keeping the residues is first order in the loss, and where modes overlap it can show gain.
    /// </summary>
    public static Diagnostic[] Warnings(ScatteringModel model)
    {
        var balance = new LossBalance(model.Modes);
        if (model.Modes.LossyPoles.IsEmpty || balance.AmplifiesOverall || Over(1 + Gain.Plain, model) is not { } gain)
            return [];
        Diagnostic mixed = new(
            Doubt.GainOrOverlap,
            $"The table absorbs on the whole, but some poles have gain, and S shows {InWords(gain)}. "
            + $"If no material amplifies, use passive loss.");
        Diagnostic spurious = new(
            Doubt.SpuriousGain,
            $"The lossy poles only add loss, yet S shows {InWords(gain)}: "
            + $"the modes overlap too much for a correction of first order. Passive loss has no gain.");
        return [balance.HasGain ? mixed : spurious];
    }

    /// <summary>The largest gain on the model's band, inside its lines too; null if it is within a level.</summary>
    public static Peak? Over(double level, ScatteringModel model)
    {
        ModeSet modes = model.Modes;
        (double from, double to) = FrequencyGrid.Range(modes);
        FrequencyBand band = modes.Band ?? new FrequencyBand(from, to);
        double[] inLines = [.. FrequencyGrid.InLines(modes.LossyPoles.IsEmpty ? modes.Poles : modes.LossyPoles)];
        double[] even = FrequencyGrid.Uniform(band.From, band.To, EvenPoints);
        double[] all = [.. inLines.Where(f => modes.Band is null || band.Contains(f)), .. even];
        int entries = model.Ports * model.Ports;
        int stride = 1 + (int)((long)all.Length * entries / MostEntries);
        double[] grid = [.. all.Where((_, i) => i % stride == 0)];
        var s = new Complex[grid.Length * entries];
        model.Sweep(grid, s);

        Peak GainAt(Complex[] matrix, double frequency) => new(Gain.Over(level, matrix, model.Ports), frequency);
        Peak gain = Peak.Worst(s.Chunk(entries).Zip(grid, GainAt));
        return gain.Value <= level ? null : gain;
    }

    public static Phrase InWords(Peak gain) => $"a gain of {gain.Value:0.###} at {Phrase.At(gain.Frequency)}";
}
