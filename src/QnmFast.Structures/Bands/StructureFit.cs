namespace QnmFast.Structures;

/// <summary>Fits a structure's direct solution on a band.</summary>
internal static class StructureFit
{
    public static BandFit Of(Structure structure, int harmonics, FrequencyBand band, FitOptions options, RunOptions? run)
    {
        var solver = new DirectSolver(structure, Highest(band), new SolverOptions { Harmonics = harmonics });
        double[] cutoffs = [.. options.Cutoffs.Span, .. BranchPoints(structure, harmonics, band)];
        return BandFit.FromSolver(
            (frequencies, s) => solver.Sweep(frequencies, s),
            ports: 2,
            band,
            options with
            {
                Cutoffs = cutoffs,
            },
            run);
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
