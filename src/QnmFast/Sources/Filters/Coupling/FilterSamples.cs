using QnmFast.Fitting;

namespace QnmFast.Filters;

/// <summary>A two-port's symmetric S over the low-pass frequency Ω = (f/F − F/f)·F/B.</summary>
internal sealed class FilterSamples
{
    /// <summary>Samples further from the pass band than this, in Ω, tell only of the feeds.</summary>
    private const double Reach = 8;

    /// <summary>More are thinned.</summary>
    private const int MostPoints = 1500;

    private readonly double center, bandwidth;
    private readonly FrequencyBand band;

    public FilterSamples(ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> s, double center, double bandwidth)
    {
        ModeChecks.CheckLength(s.Length, 4L * frequencies.Length, nameof(s), "frequencies × the entries of two ports");
        (this.center, this.bandwidth) = (center, bandwidth);
        double[] f = [.. frequencies];
        double At(double detuning) => Frequency(detuning, center, bandwidth);
        int[] rows = Measurements.DistinctRows(f, s, 4, new(At(-Reach), At(Reach)));
        if (rows.Length < MeasuredFit.MinPoints || f[rows[0]] > At(-1) || f[rows[^1]] < At(1))
        {
            throw ErrorText.Refusal(
                $"The data has too few points in the pass band, from {new FrequencyBand(At(-1), At(1))}, "
                + $"or does not cover it. Check the centre and the width, which is no fraction.");
        }

        int stride = 1 + rows.Length / MostPoints;
        rows = [.. rows.Where((_, i) => i % stride == 0)];

        S = new Complex[4 * rows.Length];
        foreach ((int i, int row) in rows.Index())
        {
            ReadOnlySpan<Complex> given = s.Slice(4 * row, 4);
            Complex across = Complex.IsNaN(given[1]) ? given[2]
                : Complex.IsNaN(given[2]) ? given[1]
                : (given[1] + given[2]) / 2;
            ((ReadOnlySpan<Complex>)[given[0], across, across, given[3]]).CopyTo(S.AsSpan(4 * i));
        }

        bool Changes(int entry) => S.Where((_, i) => i % 4 == entry).Distinct().Skip(1).Any();
        if (!Array.TrueForAll(S, Complex.IsFinite) || !Changes(0) || !Changes(1) || !Changes(3))
            throw new ArgumentException("A coupling matrix needs both reflections and the transmission, with phases.");
        Frequencies = Array.ConvertAll(rows, row => f[row]);
        band = new FrequencyBand(Frequencies[0], Frequencies[^1]);
        Detunings = Array.ConvertAll(Frequencies, at => Detuning(at).Real);
        Places = Array.ConvertAll(Frequencies, at => 2 * (at - band.Center) / band.Width);
    }

    public double[] Frequencies { get; }

    public double[] Detunings { get; }

    /// <summary>The frequencies, from −1 to 1.</summary>
    public double[] Places { get; }

    public Complex[] S { get; }

    /// <summary>The frequency at an Ω.</summary>
    public static double Frequency(double detuning, double center, double bandwidth) =>
        detuning * bandwidth / 2 + double.Hypot(center, detuning * bandwidth / 2);

    public Complex Detuning(Complex frequency) => (frequency / center - center / frequency) * center / bandwidth;

    /// <summary>A phase that is linear in Ω near the pass band, as a cubic in the place.</summary>
    /// <remarks>A waveguide's phase is curved; the fit finds that.</remarks>
    public double[] LineThrough(Func<double, double> phase)
    {
        double perPlace = (phase(1) - phase(0)) * band.Width / bandwidth;
        return [phase(0) + perPlace * 2 * (band.Center - center) / band.Width, perPlace, 0, 0];
    }
}
