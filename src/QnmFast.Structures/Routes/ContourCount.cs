namespace QnmFast.Structures;

/// <summary>
/// Holds a fit's resonances against the zeros of the structure's determinant, which do not depend on any sample of S.
/// </summary>
internal sealed class ContourCount
{
    /// <summary>Two poles within this share of their decay give one line.</summary>
    private const double SameLine = 0.1;

    private readonly Root[] roots;
    private readonly WaveSolver solver;

    private ContourCount(BandFit fit, Root[] roots, WaveSolver solver, double depth)
    {
        this.roots = roots;
        this.solver = solver;
        Depth = depth;
        bool IsCounted(Complex pole) =>
            -pole.Imaginary <= depth && pole.Real > 0.01 * depth && fit.Band.Contains(pole.Real);

        // A broad mode at the edge of a piece may be in the table without the fit being sure of it.
        Complex[] listed = [.. fit.Tables.SelectMany(table => table.Poles.ToArray())];
        Root[] counted = [.. roots.Where(root => IsCounted(root.Pole))];
        Root[] absent = [.. counted.Where(root => !Array.Exists(listed, pole => AreSame(root.Pole, pole)))];
        IEnumerable<Complex> resonances = fit.Tables.SelectMany(StructureFit.Resonances).Where(IsCounted);

        Matched = counted.Length - absent.Length;
        Missing =
            [.. absent.Where(root => !root.IsDark(solver.Couplings(root.Pole, root.Branch))).Select(root => root.Pole)];
        Dark = absent.Length - Missing.Length;
        Unmatched = [.. resonances.Where(pole => !Array.Exists(roots, root => AreSame(root.Pole, pole)))];
    }

    /// <summary>The largest decay that was counted.</summary>
    public double Depth { get; }

    /// <summary>The number of modes that both have.</summary>
    public int Matched { get; }

    /// <summary>The modes that reach a port, and that the fit lacks.</summary>
    public Complex[] Missing { get; }

    /// <summary>The number of modes that couple to no port, to working precision.</summary>
    public int Dark { get; }

    /// <summary>The fit's resonances that the contour did not find.</summary>
    public Complex[] Unmatched { get; }

    /// <summary>
    /// The count takes passive dielectrics: other materials can have poles above the axis, and without end.
    /// </summary>
    public static bool AppliesTo(Structure structure, FrequencyBand band) =>
        band.From >= 0
        && ModeFinder.Obstacle(structure) is null
        && structure.OpticalThickness > 0
        && structure.Layers.SelectMany(layer => layer.Segments)
            .All(segment => segment.Epsilon is { Real: > 0, Imaginary: >= 0 });

    public static ContourCount Of(Structure structure, int harmonics, BandFit fit, RunOptions run)
    {
        // A fit knows the poles near its band, and only those can hide from it.
        double step = ModeFinder.ContourStep(structure);
        double depth = Math.Min(fit.Tables.Max(table => table.Band!.Value.Width) / 10, 2 * step);
        WaveSolver fine = WaveSolver.For(structure, harmonics);
        int few = Math.Min(harmonics, HarmonicSearch.FewestHarmonics(structure, fit.Band.To));
        WaveSolver coarse = few == harmonics ? fine : WaveSolver.For(structure, few);
        Box[] strips = Strips(structure, harmonics, fit.Band, depth, step);

        ContourCount With(WaveSolver locator) =>
            new(
                fit,
                [.. strips.SelectMany(strip => new StripSearch(locator, fine, strip, step, run).RunUnconfirmed())],
                fine,
                depth);
        ContourCount count = With(coarse);
        return count.Unmatched.Length > 0 && coarse != fine ? With(fine) : count;
    }

    /// <summary>The same zeros, held against another fit.</summary>
    public ContourCount Against(BandFit fit) => new(fit, roots, solver, Depth);

    private static bool AreSame(Complex a, Complex b) =>
        (a - b).Magnitude <= SameLine * Math.Abs(a.Imaginary) + Roundoff.Computed * a.Magnitude;

    /// <summary>
    /// The region, with room for a pole to cross its edge as harmonics are added, and cut at each cutoff.
    /// </summary>
    private static Box[] Strips(Structure structure, int harmonics, FrequencyBand band, double depth, double step)
    {
        double margin = structure.IsGrating ? 0.0137 * band.To : 0.137 * depth;
        var region = new Box(
            Math.Max(band.From - margin, 0.00137 * depth),
            band.To + margin,
            -1.137 * depth - margin / 10,
            0.8763 * step);
        IEnumerable<Box> strips = region.CutAt(Diffraction.Cutoffs(structure, harmonics / 2));
        return [.. strips.Where(strip => strip.Right > band.From && strip.Left < band.To)];
    }
}
