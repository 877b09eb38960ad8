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
        double Energy(Complex[][] traces) => LineDetector.Find(data.Frequencies, traces).Sum(seed => seed.Energy);
        double forward = Energy(data.Traces);
        double backward = Energy([.. data.Traces.Select(trace => Array.ConvertAll(trace, Complex.Conjugate))]);
        if (Math.Max(forward, backward) > Decisive * Math.Min(forward, backward))
            return backward > forward;
        Complex[] Whole(Complex[] trace, int e) => [.. trace.Zip(data.Frequencies, (s, f) => s * data.Cable(e, f))];
        return data.Traces.Select(Whole).Sum(SweptArea) < 0;
    }
}
