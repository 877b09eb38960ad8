namespace QnmFast.Structures;

/// <summary>
/// Every part of a cell's discretization, from one number, so that one search refines them all together.
/// </summary>
internal sealed class Truncation
{
    /// <summary>The most memory that one solve may take. Solves on several threads take it each.</summary>
    public const double MostBytes = 1 << 30;

    private readonly Lattice lattice;

    /// <param name="cell">The cell.</param>
    /// <param name="level">The highest coupled harmonic along the longer period.</param>
    /// <param name="like">
    /// That of a cell nearby, whose counts are kept. A change in any would be a step in S that no polynomial follows.
    /// </param>
    public Truncation(UnitCell cell, int level, Truncation? like = null)
    {
        Level = level;
        lattice = cell.Lattice;
        int Along(int axis) => cell.HasEdges || cell.Structure.Varies(axis)
            ? (int)Math.Ceiling(level * lattice.Box[axis] - Pattern.Rounding)
            : 0;
        Highest = cell.HasPatterns ? new Harmonic(Along(0), Along(1)) : default;
        CellsPerEdge = Math.Max(1, (level + 1) / 2);
        if (cell.HasEdges)
        {
            // A harmonic is left to the asymptote only once it has died out on its way to the next interface and back.
            double forPeriod = Math.Tau * (1.75 * level + 2);
            Radius = Math.Clamp(0.625 * level / ShortestPath(cell), forPeriod, 8 * forPeriod);
        }

        if (like is not null && like.Kind == Kind)
            (Highest, Radius) = (like.Highest, like.Radius);
        SheetGrid? Model(int sheet) => like?.Grids.Length == cell.Sheets.Length ? like.Grids[sheet] : null;
        Grids = [.. cell.Sheets.Select((sheet, i) => new SheetGrid(sheet.Blocks, CellsPerEdge, Model(i)))];
        Estimate(cell);
    }

    public int Level { get; }

    /// <summary>The most cycles, along each side of the lattice's box, of a harmonic that patterns couple.</summary>
    public Harmonic Highest { get; }

    /// <summary>The largest numbers of such a harmonic on the lattice itself.</summary>
    public Harmonic Bounds => lattice.IsOblique
        ? Highest with { Y = (int)(Highest.Y / 2.0 + Math.Abs(lattice.Shear) * Highest.X) }
        : Highest;

    /// <summary>The cells of a sheet's grid from each edge to the middle of the way to the next.</summary>
    public int CellsPerEdge { get; }

    /// <summary>The wavenumber up to which the sheets' harmonics are summed one by one.</summary>
    public double Radius { get; }

    /// <summary>The grid of each sheet.</summary>
    public SheetGrid[] Grids { get; }

    /// <summary>About how much memory a solve takes.</summary>
    public double Bytes { get; private set; }

    /// <summary>About how many real multiplications and additions it takes.</summary>
    public double Operations { get; private set; }

    /// <summary>Counts mean the same only between truncations that agree in this.</summary>
    private (bool, bool, bool) Kind => (Highest == default, Radius == 0, lattice.IsOblique);

    /// <summary>The harmonics in use: the coupled ones first, and each group by rising wavenumber.</summary>
    public Harmonic[] Harmonics(UnitCell cell)
    {
        IEnumerable<int> Along(int axis)
        {
            int last = Math.Max(Bounds[axis], (int)(Radius * cell.Lattice[axis] / Math.Tau + 1));
            return Enumerable.Range(-last, 2 * last + 1);
        }

        return
        [
            .. from x in Along(0)
               from y in Along(1)
               let harmonic = new Harmonic(x, y)
               let wavenumber = harmonic.Wavevector(lattice).Length
               where Couples(harmonic) || wavenumber <= Radius * (1 + Pattern.Rounding)
               orderby Couples(harmonic) descending, wavenumber
               select harmonic,
        ];
    }

    public bool Couples(Harmonic harmonic) =>
        Math.Abs(harmonic.X) <= Highest.X
        && Math.Abs(lattice.Reciprocal(harmonic.X, harmonic.Y).Y) * lattice.Box.Y <= Highest.Y + Pattern.Rounding;

    /// <summary>
    /// The last coupled harmonics lack the neighbours that they would scatter into, so a sheet's view passes from the
    /// patterns to the permittivity beside the metal gradually, over the upper half of them. With no sheet
    /// there is nothing to pass to.
    /// </summary>
    public double Window(Harmonic harmonic)
    {
        double Along(int axis)
        {
            double past = 2.0 * Math.Abs(harmonic[axis]) / (Highest[axis] + 1) - 1;
            return past <= 0 || Radius == 0 ? 1 : Math.Pow(double.CosPi(past / 2), 2);
        }

        return Couples(harmonic) ? Along(0) * Along(1) : 0;
    }

    /// <summary>The shortest way from a sheet to another, or through a layer beside it and back.</summary>
    private static double ShortestPath(UnitCell cell)
    {
        int[] faces = [.. cell.Sheets.Where(sheet => !sheet.Outline.IsUniform).Select(sheet => sheet.Face)];
        double Through(Slab slab, int front) => (faces.Contains(front), faces.Contains(front + 1)) switch
        {
            (true, true) => slab.Thickness,
            (false, false) => double.PositiveInfinity,
            _ => 2 * slab.Thickness,
        };
        return cell.Slabs.Select(Through).DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    /// <summary>From counts alone, so that a discretization that is too large is refused before it is built.</summary>
    private void Estimate(UnitCell cell)
    {
        double share = 1.0 / cell.Group.Length;
        double[] rooftops = Array.ConvertAll(Grids, grid => (double)grid.CountRooftops());
        double unknowns = share * rooftops.Sum();
        double largest = rooftops.DefaultIfEmpty().Max();
        double coupled = share * 2 * (2.0 * Highest.X + 1) * (2.0 * Highest.Y + 1) * lattice.Y / lattice.Box.Y;
        double waves = share * Radius * Radius * lattice.X * lattice.Y / Math.Tau;
        int patterns = cell.Slabs.Count(slab => !slab.IsPlain);
        int splits = cell.Slabs.Count(slab => !slab.Pattern.IsAligned);

        bool isLossless = !cell.Structure.IsDispersive && !cell.Structure.IsLossy;
        double parts = isLossless && cell.AllowsRealMatrices ? 1 : 2;

        // A sheet keeps three sums of its tail, and makes them from the potentials between its cells.
        double ofSums = 3 * rooftops.Sum(count => Math.Pow(share * count, 2)) + share * largest * largest / 2;
        double ofSheets = 2 * unknowns * unknowns + 2 * waves * unknowns + 4 * coupled * unknowns + ofSums;
        double ofLayers = (14 + 1.25 * patterns + 2 * splits) * coupled * coupled;
        double ofMoments = Grids.Where((_, i) => rooftops[i] > 0).Sum(grid => SheetTail.EstimateBytes(grid, Radius));
        Bytes = sizeof(double) * parts * (ofSheets + ofLayers) + ofMoments;

        double inSheets = unknowns * unknowns * (2 * unknowns / 3 + waves + coupled * cell.Slabs.Length);
        double inLayers = Math.Pow(coupled, 3) * (40 * patterns + 5 * cell.Slabs.Length);
        double inSplits = cell.Structure.IsDispersive ? 9 * splits * Math.Pow(coupled, 3) : 0;
        Operations = cell.Sectors.Length * parts * parts * (inSheets + inLayers + inSplits);
    }
}
