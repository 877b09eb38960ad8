namespace QnmFast.Fitting;

/// <summary>
/// A caller's samples, checked, sorted, and shared out among the stretches of their band between cutoffs.
/// </summary>
internal sealed class SampledBand
{
    private readonly FitOptions options;
    private readonly (BandAxis Axis, Sample[] Samples)[] stretches;

    public SampledBand(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        FrequencyBand? band,
        FitOptions options)
    {
        ModeChecks.CheckPorts(ports);
        ModeChecks.CheckLength(s.Length, (long)frequencies.Length * ports * ports, nameof(s), "frequencies × entries");
        FrequencyGrid.CheckFinite(frequencies);
        options.Check();
        Sample[] given = Sample.From(frequencies, s, ports);
        CheckValues(given, options.Accuracy);

        Sample[] samples = Sample.Sorted(given);
        if (band is null && samples.Length < 2)
            throw new ArgumentException("Fewer than two frequencies span no band; give one.", nameof(band));
        FrequencyBand whole = band ?? new FrequencyBand(samples[0].Frequency, samples[^1].Frequency);
        whole.CheckResolvable();
        this.options = options;
        stretches = [.. BandAxis.Between(whole, options.Cutoffs.Span).Select(axis => (axis, axis.Inside(samples)))];
    }

    /// <summary>The number of samples in the band.</summary>
    public int Count => stretches.SelectMany(stretch => stretch.Samples).Distinct().Count();

    public FittedPiece[] Fit(RunOptions? run)
    {
        if (Array.Find(stretches, stretch => stretch.Samples.Length < Placement.FirstSolves) is ({ } axis, { } few))
            throw ErrorText.Refusal(
                $"There are {few.Length} sample(s) from {axis.Band}; a fit needs {Placement.FirstSolves}.");
        return [.. Outcomes(run).Select(outcome => outcome.Piece.Value)];
    }

    public double[] Next(int count, RunOptions? run)
    {
        count = Math.Min(count, options.MaxSolves - Count);
        if (count <= 0)
            return [];
        var bare = stretches.Where(stretch => stretch.Samples.Length < Placement.FirstSolves).ToList();
        IEnumerable<double[]> wishes = bare.Count > 0
            ? bare.Select(stretch => Opening(stretch.Axis, stretch.Samples, count / bare.Count))
            : Outcomes(run)
                .OrderByDescending(outcome => outcome.Validation.Error.Value)
                .Select(outcome => outcome.Next(count));

        // The pieces take turns.
        return
        [
            .. wishes
                .SelectMany(wish => wish.Index())
                .OrderBy(wish => wish.Index)
                .Select(wish => wish.Item)
                .Distinct()
                .Take(count)
                .Order(),
        ];
    }

    /// <summary>The first solves of a stretch, those farthest from any given sample first.</summary>
    private static double[] Opening(BandAxis axis, Sample[] samples, int count)
    {
        double Room(double frequency) =>
            samples.Select(sample => Math.Abs(sample.Frequency - frequency)).DefaultIfEmpty(1).Min();
        double[] start = Placement.Start(axis, Math.Max(Placement.FirstSolves, samples.Length + count));
        return [.. start.Where(frequency => Room(frequency) > 0).OrderByDescending(Room)];
    }

    private static void CheckValues(Sample[] samples, double accuracy)
    {
        if (samples.Select(sample => sample.NonFiniteEntry()).FirstOrDefault(entry => entry is not null) is { } bad)
            throw new ArgumentException($"A fit needs every entry of S, and {bad} is missing or not finite.");
        foreach (IGrouping<double, Sample> repeats in samples.GroupBy(sample => sample.Frequency))
        {
            double difference = repeats.Max(sample => Sample.Distance(sample.S, repeats.First().S));
            if (difference > accuracy)
                throw new ArgumentException(
                    Invariant($"Frequency {repeats.Key} is given twice, ")
                    + Invariant($"with values of S that differ by {difference:g2}."));
        }
    }

    private List<SampleOutcome> Outcomes(RunOptions? run)
    {
        var fit = new SampleFit(options, run?.Cancellation ?? default);
        var band = new FrequencyBand(stretches[0].Axis.Band.From, stretches[^1].Axis.Band.To);
        var outcomes = new List<SampleOutcome>();
        foreach (SampleOutcome outcome in stretches.SelectMany(stretch => fit.Run(stretch.Axis, stretch.Samples)))
        {
            outcomes.Add(outcome);
            run?.Progress?.Report((outcome.Validation.Band.To - band.From) / band.Width);
        }

        return outcomes;
    }
}
