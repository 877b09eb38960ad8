namespace QnmFast.Structures;

/// <summary>The cells of a sheet's grid along one axis.</summary>
internal sealed class GridAxis
{
    /// <summary>Smaller cells would add only rounding.</summary>
    private const double SmallestCell = 1e-6;

    /// <summary>Half of the longest stretch between edges that gets just the cells asked for.</summary>
    private const double UsualHalf = 0.1;

    /// <summary>Zero unless the grid goes round the period.</summary>
    private readonly double period;

    private readonly List<int> cellsOfHalves = [];

    /// <summary>
    /// The charge grows as 1/√distance toward an edge. With cells that shrink as the cube, the error there falls as
    /// fast as it does elsewhere. A longer stretch gets more cells, so that those at its edges are no larger.
    /// </summary>
    /// <param name="edges">Where the metal starts or ends.</param>
    /// <param name="cellsPerEdge">The cells in each half of the way from one edge to the next.</param>
    /// <param name="wraps">Whether the last edge is the first one's copy.</param>
    /// <param name="isGraded">False if nothing changes along the axis, so that the edges are not real ones.</param>
    /// <param name="like">An axis whose numbers of cells to keep, if it has as many edges.</param>
    public GridAxis(double[] edges, int cellsPerEdge, bool wraps, bool isGraded, GridAxis? like = null)
    {
        int[]? frozen = like?.cellsOfHalves.Count == edges.Length - 1 ? [.. like.cellsOfHalves] : null;
        List<double> nodes = [edges[0]];
        foreach ((double from, double to) in edges.Zip(edges[1..]))
        {
            double half = (to - from) / 2;
            double wanted = Math.Round(cellsPerEdge * Math.Max(1, Math.Cbrt(half / UsualHalf)));
            int cells = (int)Math.Max(1, Math.Min(wanted, Math.Cbrt(half / SmallestCell)));
            cells = frozen?[cellsOfHalves.Count] ?? cells;
            cellsOfHalves.Add(cells);
            double Step(int i) => half * Math.Pow((double)i / cells, isGraded ? 3 : 1);
            nodes.AddRange(Enumerable.Range(1, cells).Select(i => from + Step(i)));
            nodes.AddRange(Enumerable.Range(1, cells).Select(i => to - Step(cells - i)));
        }

        Count = nodes.Count - 1;
        period = wraps ? edges[^1] - edges[0] : 0;
        Nodes = wraps ? [.. nodes, nodes[1] + period] : [.. nodes];
    }

    /// <summary>The number of distinct cells.</summary>
    public int Count { get; }

    /// <summary>
    /// Their ends. A grid that wraps has its first cell again, for the rooftop that crosses the seam.
    /// </summary>
    public double[] Nodes { get; }

    /// <summary>The number of cells with that copy.</summary>
    public int Cells => Nodes.Length - 1;

    public double Width(int cell) => Nodes[cell + 1] - Nodes[cell];

    public double Middle(int cell) => (Nodes[cell] + Nodes[cell + 1]) / 2;

    /// <summary>The node between two cells that lies at a place or at its copy; −1 if none does.</summary>
    public int NodeAt(double place) => Find(1, Cells, node => Nodes[node], place);

    /// <summary>The cell whose middle lies at a place or at its copy; −1 if none does.</summary>
    public int CellAt(double place) => Find(0, Count, Middle, place);

    /// <summary>
    /// The Fourier transforms at a wavenumber of each cell's pulse, of area 1, and of each node's hat, of height 1.
    /// </summary>
    public void Transform(double k, Span<Complex> pulses, Span<Complex> hats)
    {
        hats.Clear();
        for (int cell = 0; cell < Cells; cell++)
        {
            // The even and the odd part of a ramp give the spherical Bessel functions j₀ and j₁.
            double z = k * Width(cell) / 2;
            (double sin, double cos) = Math.SinCos(z);
            double j0 = z == 0 ? 1 : sin / z;
            double j1 = Math.Abs(z) < 0.03 ? z / 3 * (1 - z * z / 10 * (1 - z * z / 28)) : (j0 - cos) / z;
            Complex phase = Complex.FromPolarCoordinates(1, -k * Middle(cell));
            pulses[cell] = j0 * phase;
            hats[cell] += Width(cell) / 2 * new Complex(j0, j1) * phase;
            hats[cell + 1] += Width(cell) / 2 * new Complex(j0, -j1) * phase;
        }
    }

    /// <summary>∫ of one node's hat times another's, with copies across the seam in a wavenumber's phase.</summary>
    public Complex Overlap(int node, int other, double k)
    {
        Complex sum = node == other ? (Width(node - 1) + Width(node)) / 3 : 0;
        if (Math.Abs(node - other) == 1)
            sum += Width(Math.Min(node, other)) / 6;
        if (period > 0 && Math.Abs(node - other) == Count - 1)
            sum += Complex.FromPolarCoordinates(Width(0) / 6, Math.Sign(node - other) * k * period);
        return sum;
    }

    /// <summary>Looks beside the place, and at both ends, where a grid that wraps has its seam.</summary>
    private int Find(int first, int end, Func<int, double> placeOf, double place)
    {
        double within = period > 0 ? place - period * Math.Floor((place - Nodes[0]) / period) : place;
        int found = Array.BinarySearch(Nodes, within);
        int next = found < 0 ? ~found : found;
        int[] candidates = [first, Math.Clamp(next - 1, first, end - 1), Math.Clamp(next, first, end - 1), end - 1];
        double Distance(int i) =>
            Math.Abs(period > 0 ? Math.IEEERemainder(placeOf(i) - place, period) : placeOf(i) - place);
        int nearest = candidates.MinBy(Distance);
        return Distance(nearest) <= 10 * Pattern.Rounding ? nearest : -1;
    }
}
