using MathNet.Numerics.RootFinding;

namespace QnmFast.Structures;

/// <summary>The frequencies at which a wave starts or stops travelling in an outer medium. S has a branch point at each.</summary>
internal static class Diffraction
{
    /// <summary>Where the orders ±1 … ±<paramref name="orders"/> start or stop radiating on either side.</summary>
    public static IEnumerable<double> Cutoffs(Structure structure, int orders)
    {
        if (!structure.IsGrating)
            return [];

        // Order m grazes a medium of index n where f·period·|n ± kₓ/k₀| = m.
        double period = structure.Options.Period!.Value;
        return
            from order in Enumerable.Range(1, orders)
            from medium in new[] { structure.Front, structure.Back }
            from side in new[] { 1, -1 }
            from cutoff in Solve(structure, medium, (index, tangential) => order / (period * Math.Abs(index + side * tangential)))
            select cutoff;
    }

    /// <summary>Where, in a band, dispersion takes the far side into or out of total reflection.</summary>
    public static IEnumerable<double> CriticalFrequencies(Structure structure, FrequencyBand band)
    {
        double Excess(double frequency) => Index(structure, structure.Back, frequency) - Math.Abs(Tangential(structure, frequency));
        return structure.IsDispersive ? Roots(Excess, FrequencyGrid.Uniform(band.From, band.To, 65)) : [];
    }

    /// <summary>The frequencies f that equal a function of the medium's index and of kₓ/k₀, both taken at f.</summary>
    private static IEnumerable<double> Solve(Structure structure, Material medium, Func<double, double, double> cutoff)
    {
        double At(double frequency) => cutoff(Index(structure, medium, frequency), Tangential(structure, frequency));
        if (medium.FixedEpsilon is not null && structure.Front.FixedEpsilon is not null)
            return double.IsFinite(At(1)) ? [At(1)] : [];

        // No index is a hundred times that of vacuum, or a hundredth of it.
        FrequencyBand range = Dispersion.Range(structure, structure.Front, medium);
        double inVacuum = cutoff(1, 0);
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
        Index(structure, structure.Front, frequency) * double.SinPi(structure.Options.Angle / 180);

    /// <summary>A change of sign at a material's own pole is no root.</summary>
    private static IEnumerable<double> Roots(Func<double, double> function, double[] grid)
    {
        foreach ((double left, double right) in grid.Zip(grid.Skip(1)))
        {
            if (function(left) * function(right) <= 0
                && Brent.TryFindRoot(share => function(left + share * (right - left)), 0, 1, 1e-14, 100, out double share))
            {
                yield return left + share * (right - left);
            }
        }
    }
}
