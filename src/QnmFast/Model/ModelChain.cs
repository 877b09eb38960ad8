namespace QnmFast;

/// <summary>
/// Models whose bands lie side by side, by rising frequency. The first and the last also serve everything beyond.
/// </summary>
internal sealed class ModelChain(params ScatteringModel[] models)
{
    public delegate void Kernel<TValue>(ScatteringModel model, ReadOnlySpan<double> frequencies, Span<TValue> values);

    public int Ports => models[0].Ports;

    /// <summary>Where the models hold; null if they do not say.</summary>
    public FrequencyBand? Band =>
        models[0].Modes.Band is { } first ? first with { To = models[^1].Modes.Band!.Value.To } : null;

    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run)
    {
        if (models.Length == 1)
        {
            models[0].Sweep(frequencies, s, run);
            return;
        }

        RunOptions? quiet = run is null ? null : run with { Progress = null };
        Apply(frequencies, s, (model, some, values) => model.Sweep(some, values, quiet));
        run?.Progress?.Report(1);
    }

    /// <summary>Gives each run of frequencies, with its share of the values, to the model that holds there.</summary>
    public void Apply<TValue>(ReadOnlySpan<double> frequencies, Span<TValue> values, Kernel<TValue> kernel)
    {
        int perFrequency = values.Length / Math.Max(1, frequencies.Length);
        for (int first = 0, end; first < frequencies.Length; first = end)
        {
            int model = 0;
            while (frequencies[first] > Border(model))
                model++;
            double low = Border(model - 1);
            double high = Border(model);
            end = first + 1;
            while (end < frequencies.Length && frequencies[end] > low && frequencies[end] <= high)
                end++;
            kernel(models[model], frequencies[first..end], values[(first * perFrequency)..(end * perFrequency)]);
        }
    }

    /// <summary>A rising grid that resolves every mode.</summary>
    public double[] Resolving(double from, double to)
    {
        if (models.Length == 1)
            return FrequencyGrid.Resolving(models[0].Modes, from, to);
        IEnumerable<Complex> poles = models.SelectMany(
            (model, i) => model.Poles.ToArray().Where(pole => pole.Real > Border(i - 1) && pole.Real <= Border(i)));
        return FrequencyGrid.Resolving(
            poles,
            new FrequencyBand(from, to),
            longestStep: (to - from) / 1000,
            stepsToPole: 8);
    }

    /// <summary>The highest frequency that a model serves.</summary>
    private double Border(int model) =>
        model < 0 ? double.NegativeInfinity
        : model == models.Length - 1 ? double.PositiveInfinity
        : models[model].Modes.Band!.Value.To;
}
