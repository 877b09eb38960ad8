namespace QnmFast.Fitting;

/// <summary>
/// Tells noise from detail, after Moré and Wild. Over a few close samples, differences of rising order fall quickly for
/// a smooth function. Scaled so that their weights have unit length, they stay at the level of its noise.
/// </summary>
internal static class NoiseLevel
{
    public const int ProbeLength = 7;

    /// <summary>
    /// The spacing of a probe in x: fine enough for thousands of fringes, yet it shows rounding to four digits.
    /// </summary>
    private const double Spacing = 6e-5;

    /// <summary>Where to solve to measure the noise. Any place will do but the middle, where lines often are.</summary>
    public static double[] Probe(BandAxis axis) =>
        [.. Enumerable.Range(0, ProbeLength).Select(i => axis.Frequency(0.2718 + i * Spacing)).Distinct()];

    /// <summary>The noise in a run of close samples; zero if they are smooth.</summary>
    public static double Of(Sample[] run)
    {
        if (run.Length < ProbeLength)
            return 0;
        double fifth = Differences(run, 5);
        return fifth > Differences(run, 3) / 4 ? fifth : 0;
    }

    /// <summary>
    /// The root mean square of the scaled differences of one order, which noise cannot exceed by much.
    /// </summary>
    public static double Differences(Sample[] run, int order)
    {
        double squares = 0;
        double span = run[^1].Frequency - run[0].Frequency;
        for (int first = 0; first + order < run.Length; first++)
        {
            Sample[] window = run[first..(first + order + 1)];
            Complex Weight(Sample sample) => window.Where(other => other != sample)
                .Aggregate(1.0, (weight, other) => weight * span / (sample.Frequency - other.Frequency));
            var difference = new Complex[run[0].S.Length];
            foreach ((Complex weight, Sample sample) in ComplexVector.Unit([.. window.Select(Weight)]).Zip(window))
                ComplexVector.AddScaled(sample.S, weight, difference);
            squares += difference.Average(entry => entry.SquaredMagnitude());
        }

        return Math.Sqrt(squares / (run.Length - order));
    }
}
