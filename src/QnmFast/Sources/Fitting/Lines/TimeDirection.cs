namespace QnmFast.Fitting;

/// <summary>Tells exp(−iωt) from exp(+jωt). In the first, a line and a cable both turn S anticlockwise.</summary>
internal static class TimeDirection
{
    /// <summary>A line answers its own filter with at least so many times the energy of the reversed one.</summary>
    private const double Decisive = 3;

    /// <summary>The area that a trace sweeps around its mean as the frequency rises, counted anticlockwise.</summary>
    public static double SweptArea(Complex[] trace)
    {
        Complex mean = trace.Aggregate(Complex.Add) / trace.Length;
        return trace.Zip(trace.Skip(1), (from, to) => ((from - mean).Conjugate() * (to - mean)).Imaginary).Sum() / 2;
    }

    /// <summary>By the lines, since a cable may have been over-corrected; or failing those, by the area.</summary>
    public static bool IsReversed(LineData data)
    {
        LineData[] segments = data.Segments();
        double forward = segments.Sum(each => Energy(each, each.Traces));
        double backward = segments.Sum(each => Energy(each, [.. each.Traces.Select(Conjugated)]));
        if (Math.Max(forward, backward) > Decisive * Math.Min(forward, backward))
            return backward > forward;
        return segments.Sum(each => each.Traces.Select((trace, e) => SweptArea(WithCable(each, e))).Sum()) < 0;
    }

    private static double Energy(LineData data, Complex[][] traces) =>
        LineDetector.Find(data.Frequencies, traces).Sum(seed => seed.Energy);

    private static Complex[] Conjugated(Complex[] trace) => Array.ConvertAll(trace, Complex.Conjugate);

    private static Complex[] WithCable(LineData data, int trace) =>
        [.. data.Traces[trace].Zip(data.Frequencies, (s, f) => s * data.Cable(trace, f))];
}
