using MathNet.Numerics.RootFinding;

namespace QnmFast.Structures;

/// <summary>
/// The frequencies at which a wave starts or stops travelling in an outer medium. S has a branch point at each.
/// </summary>
internal static class Diffraction
{
    private const double DensestMedium = 1e4;

    /// <summary>
    /// The highest order of a period that can travel in the structure's densest material; not rounded.
    /// </summary>
    public static double TravellingOrders(Structure structure, double frequency, double period)
    {
        Structure there = structure.At(frequency);

        // No order travels in a conductor, however large its permittivity is.
        double densest = there.Media.Max(material => Math.Min(material.FixedEpsilon!.Value.Magnitude, DensestMedium));
        return frequency * period * (Math.Sqrt(densest) + Math.Abs(there.Tangential));
    }

    /// <summary>The fewest harmonics that hold every order which travels in an outer medium.</summary>
    public static int HarmonicsForOrders(Structure structure, double frequency)
    {
        Structure there = structure.At(frequency);
        double back = Structure.IsTransparent(there.BackEpsilon) ? there.BackEpsilon.Real : 0;
        double perLength = frequency * (Math.Sqrt(Math.Max(there.FrontEpsilon, back)) + Math.Abs(there.Tangential));
        Planar box = structure.Lattice.Box;

        // Harmonics are counted along the longer side, and the shorter has its share of them, rounded up.
        double Level(int axis) => structure.Varies(axis) && Math.Floor(perLength * box[axis]) is >= 1 and var highest
            ? Math.Floor((highest - 1) * (structure.IsCrossed ? Math.Max(box.X, box.Y) / box[axis] : 1)) + 1
            : 0;
        return 2 * (int)Math.Min(Math.Max(Level(0), Level(1)), int.MaxValue / 4) + 1;
    }

    /// <summary>Where the orders up to ±<paramref name="orders"/> start or stop radiating on either side.</summary>
    public static IEnumerable<double> Cutoffs(Structure structure, int orders)
    {
        if (!structure.IsGrating)
            return [];
        if (structure.IsCrossed)
            return CrossedCutoffs(structure, Math.Max(orders, 1));

        // Order m grazes a medium of index n where f·period·|n ± kₓ/k₀| = m.
        double period = structure.Options.Period!.Value;
        return
            from order in Enumerable.Range(1, orders)
            from medium in new[] { structure.Front, structure.Back }
            from side in new[] { 1, -1 }
            from cutoff in Solve(structure, medium, (index, t) => order / (period * Math.Abs(index + side * t)))
            select cutoff;
    }

    /// <summary>Where, in a band, dispersion takes the far side into or out of total reflection.</summary>
    public static IEnumerable<double> CriticalFrequencies(Structure structure, FrequencyBand band)
    {
        double Excess(double frequency) =>
            Index(structure, structure.Back, frequency) - Math.Abs(Tangential(structure, frequency));
        return structure.IsDispersive ? Roots(Excess, FrequencyGrid.Uniform(band.From, band.To, 65)) : [];
    }

    /// <summary>The index of an outer medium, and k∥/k₀.</summary>
    public static (double Index, double Tangential) Indices(Structure structure, Material medium, double frequency) =>
        (Index(structure, medium, frequency), Tangential(structure, frequency));

    /// <summary>
    /// The order g, in cycles per length, grazes where |g + f·t·û| = f·n, with t = k∥/k₀ along û. That is a quadratic
    /// in 1/f, with the roots (−t·û·g ± √D)/g², where D = (t·û·g)² + (n² − t²)·g².
    /// </summary>
    public static double Grazing(Structure structure, Planar order, int side, double index, double tangential)
    {
        double lean = tangential * order.Dot(Planar.AtAngle(structure.Options.Azimuth));
        double discriminant = lean * lean + (index * index - tangential * tangential) * order.Dot(order);
        return order.Dot(order) / (side * Math.Sqrt(discriminant) - lean);
    }

    private static IEnumerable<double> CrossedCutoffs(Structure structure, int orders)
    {
        // The shortest harmonic of an oblique lattice may have several cycles along a row.
        Lattice lattice = structure.Lattice;
        int last = lattice.IsOblique ? orders + 2 : orders;
        IEnumerable<int> Along(int axis) => structure.Varies(axis)
            ? Enumerable.Range(-last, 2 * last + 1)
            : [0];

        return
            from m in Along(0)
            from n in Along(1)
            where m != 0 || n != 0
            let order = lattice.Reciprocal(m, n).FromFrame(lattice.Frame)
            from medium in new[] { structure.Front, structure.Back }
            from side in new[] { 1, -1 }
            from cutoff in Solve(structure, medium, (index, t) => Grazing(structure, order, side, index, t))
            select cutoff;
    }

    /// <summary>The frequencies f that equal a function of the medium's index and of kₓ/k₀, both taken at f.</summary>
    private static IEnumerable<double> Solve(Structure structure, Material medium, Func<double, double, double> cutoff)
    {
        double At(double frequency) => cutoff(Index(structure, medium, frequency), Tangential(structure, frequency));
        if (medium.FixedEpsilon is not null && structure.Source.FixedEpsilon is not null)
            return At(1) is > 0 and < double.PositiveInfinity ? [At(1)] : [];

        // No index is a hundred times that of vacuum, or a hundredth of it.
        FrequencyBand range = Dispersion.Range(structure, structure.Source, medium);
        double inVacuum = Math.Abs(cutoff(1, 0));
        double lowest = Math.Max(range.From, inVacuum / 100);
        double highest = Math.Min(range.To, inVacuum * 100);
        if (!(lowest < highest))
            return [];
        double[] grid = [.. FrequencyGrid.Uniform(Math.Log(lowest), Math.Log(highest), 200).Select(Math.Exp)];
        return Roots(frequency => At(frequency) / frequency - 1, grid);
    }

    /// <summary>NaN where the medium absorbs, since its branch points then lie off the axis.</summary>
    private static double Index(Structure structure, Material medium, double frequency)
    {
        Complex epsilon = medium.Evaluate((structure.Options.LengthUnit ?? 1) / frequency);
        return Structure.IsTransparent(epsilon) ? Math.Sqrt(epsilon.Real) : double.NaN;
    }

    private static double Tangential(Structure structure, double frequency) =>
        Index(structure, structure.Source, frequency) * double.SinPi(structure.Options.Angle / 180);

    /// <summary>A change of sign at a material's own pole is no root.</summary>
    private static IEnumerable<double> Roots(Func<double, double> function, double[] grid)
    {
        foreach ((double left, double right) in grid.Zip(grid.Skip(1)))
        {
            if (function(left) * function(right) <= 0
                && Brent.TryFindRoot(
                    share => function(left + share * (right - left)),
                    0,
                    1,
                    Roundoff.FewSteps,
                    100,
                    out double share))
            {
                yield return left + share * (right - left);
            }
        }
    }
}
