namespace QnmFast.Structures;

/// <summary>Fits a structure's direct solution on a band.</summary>
internal static class StructureFit
{
    public static BandFit Of(DirectSolver solver, FrequencyBand band, FitOptions options, RunOptions? run)
    {
        double[] cutoffs = [.. options.Cutoffs.Span, .. BranchPoints(solver.Structure, solver.Harmonics, band)];
        return BandFit.FromSolver((frequencies, s) => solver.Sweep(frequencies, s), 2, band, options with { Cutoffs = cutoffs }, run);
    }

    public static double Highest(FrequencyBand band) => Math.Max(Math.Abs(band.From), Math.Abs(band.To));

    /// <summary>The frequencies of a band without their sign, which S takes only as a conjugation.</summary>
    public static FrequencyBand Unsigned(FrequencyBand band) =>
        new(band.From * band.To < 0 ? 0 : Math.Min(Math.Abs(band.From), Math.Abs(band.To)), Highest(band));

    /// <summary>The cutoffs of either sign; and zero, where a constant loss changes its sign.</summary>
    private static IEnumerable<double> BranchPoints(Structure structure, int harmonics, FrequencyBand band)
    {
        IEnumerable<double> cutoffs = structure.Cutoffs(harmonics / 2).SelectMany(cutoff => new[] { cutoff, -cutoff });
        return structure.IsLossy && band.From < 0 && band.To > 0 ? cutoffs.Append(0) : cutoffs;
    }
}
