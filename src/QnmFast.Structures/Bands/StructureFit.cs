namespace QnmFast.Structures;

/// <summary>Fits a structure's direct solution on a band.</summary>
internal static class StructureFit
{
    /// <summary>A narrower band is near the end of the range that the kernels hold.</summary>
    private const double LeastWidth = 1e-90;

    public static BandFit Of(DirectSolver solver, FrequencyBand band, FitOptions options, RunOptions? run)
    {
        double[] cutoffs = [.. options.Cutoffs.Span, .. BranchPoints(solver.Structure, solver.Harmonics, band)];
        return BandFit.FromSolver(
            (f, s) => solver.Sweep(f, s), solver.Ports, band, options with { Cutoffs = cutoffs }, run);
    }

    /// <summary>The poles that are not background, and lie under the table's own band.</summary>
    public static IEnumerable<Complex> Resonances(ModeSet table) =>
        table.Poles.ToArray().Where((pole, n) => !table.Background[n] && table.Band!.Value.Contains(pole.Real));

    public static bool HasTables(Structure structure, FrequencyBand band) =>
        structure.Media.Any(material => material.TabulatedUpTo * Highest(band) > structure.Options.LengthUnit);

    /// <summary>
    /// A band with a margin for lines that may drift into it, where the materials hold; null with no width.
    /// </summary>
    public static FrequencyBand? Around(Structure structure, FrequencyBand band)
    {
        double margin = 0.02 * band.To;
        FrequencyBand range = Dispersion.Range(structure);
        double lowest = structure.IsDispersive ? Math.Max(range.From, band.From / 2) : 0;
        var around = new FrequencyBand(Math.Max(lowest, band.From - margin), Math.Min(range.To, band.To + margin));
        return around.Width > LeastWidth ? around : null;
    }

    public static double Highest(FrequencyBand band) => Math.Max(Math.Abs(band.From), Math.Abs(band.To));

    /// <summary>The frequencies of a band without their sign, which S takes only as a conjugation.</summary>
    public static FrequencyBand Unsigned(FrequencyBand band) =>
        new(band.From * band.To < 0 ? 0 : Math.Min(Math.Abs(band.From), Math.Abs(band.To)), Highest(band));

    /// <summary>
    /// The cutoffs of either sign; and zero, where a constant loss or a total reflection changes its sign.
    /// </summary>
    private static IEnumerable<double> BranchPoints(Structure structure, int harmonics, FrequencyBand band)
    {
        IEnumerable<double> cutoffs = Diffraction.Cutoffs(structure, harmonics / 2)
            .Concat(Diffraction.CriticalFrequencies(structure, Unsigned(band)))
            .SelectMany(cutoff => new[] { cutoff, -cutoff });
        bool hasZero = band.From < 0 && band.To > 0;
        return hasZero && structure.At(band.To) is { IsLossy: true } or { HasBackPort: false }
            ? cutoffs.Append(0)
            : cutoffs;
    }
}
