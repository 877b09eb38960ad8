namespace QnmFast.Structures;

/// <summary>A unit current from one cell to the next: a hat along its axis, times a pulse across it.</summary>
/// <param name="Axis">The axis of the grid that it flows along.</param>
/// <param name="Node">The node on that axis that it crosses.</param>
/// <param name="Lane">Its cell on the other axis.</param>
internal readonly record struct Rooftop(int Axis, int Node, int Lane)
{
    /// <summary>The cell that it comes from.</summary>
    public (int U, int V) Source => Axis == 0 ? (Node - 1, Lane) : (Lane, Node - 1);

    /// <summary>The cell that it goes to.</summary>
    public (int U, int V) Sink => Axis == 0 ? (Node, Lane) : (Lane, Node);
}

/// <summary>
/// The rooftops on a sheet's shapes, on a grid in the shapes' own frame. They carry the electric current of a patch,
/// and the magnetic current of an aperture.
/// </summary>
internal sealed class SheetGrid
{
    private readonly SheetBlocks blocks;

    /// <summary>Listed on demand, so that a grid that is too large can be counted and refused.</summary>
    private readonly Lazy<Rooftop[]> rooftops;
    private readonly Lazy<Dictionary<Rooftop, int>> indices;

    public SheetGrid(SheetBlocks blocks, int cellsPerEdge, SheetGrid? like = null)
    {
        this.blocks = blocks;
        Axes = [AxisOf(0, cellsPerEdge, like), AxisOf(1, cellsPerEdge, like)];
        rooftops = new(() => [.. EachRooftop()]);
        indices = new(() => Rooftops.Index().ToDictionary(pair => pair.Item, pair => pair.Index));
    }

    /// <summary>The direction of the grid's first axis.</summary>
    public Planar Frame => blocks.Frame;

    public bool Wraps => blocks.Wraps;

    public Planar Period => blocks.Period;

    public GridAxis[] Axes { get; }

    public Rooftop[] Rooftops => rooftops.Value;

    /// <summary>
    /// Whether a flip about the origin takes the rooftops to each other, as it then does on any grid.
    /// </summary>
    public static bool IsSymmetric(Pattern outline, Flip flip)
    {
        var grid = new SheetGrid(new SheetBlocks(outline), cellsPerEdge: 2);
        return Array.TrueForAll(grid.Rooftops, rooftop => grid.Image(rooftop, flip) >= 0);
    }

    public long CountRooftops() => EachRooftop().LongCount();

    public Planar Direction(Rooftop rooftop) => rooftop.Axis == 0 ? Frame : Frame.Left;

    /// <summary>The index of the rooftop that a flip takes one to, or to whose copy; −1 if there is none.</summary>
    public int Image(Rooftop rooftop, Flip flip)
    {
        Planar direction = flip.Of(Direction(rooftop)).InFrame(Frame);
        int axis = Math.Abs(direction.X) > Math.Abs(direction.Y) ? 0 : 1;
        if (Math.Abs(direction[1 - axis]) > Pattern.Rounding)
            return -1;

        double along = Axes[rooftop.Axis].Nodes[rooftop.Node];
        double across = Axes[1 - rooftop.Axis].Middle(rooftop.Lane);
        Planar place = rooftop.Axis == 0 ? new Planar(along, across) : new Planar(across, along);
        Planar image = (flip.Of(place.FromFrame(Frame)) - ShiftUnder(flip)).InFrame(Frame);
        var flipped = new Rooftop(axis, Axes[axis].NodeAt(image[axis]), Axes[1 - axis].CellAt(image[1 - axis]));
        return indices.Value.GetValueOrDefault(flipped, -1);
    }

    private IEnumerable<Rooftop> EachRooftop()
    {
        int[] BlockOfCell(int axis) =>
            [.. Enumerable.Range(0, Axes[axis].Cells).Select(cell => blocks.BlockAt(axis, Axes[axis].Middle(cell)))];
        int[] alongU = BlockOfCell(0), alongV = BlockOfCell(1);
        bool IsCovered((int U, int V) cell) => blocks.IsCovered(alongU[cell.U], alongV[cell.V]);
        for (int axis = 0; axis < 2; axis++)
        {
            for (int node = 1; node < Axes[axis].Cells; node++)
            {
                for (int lane = 0; lane < Axes[1 - axis].Count; lane++)
                {
                    var rooftop = new Rooftop(axis, node, lane);
                    if (IsCovered(rooftop.Source) && IsCovered(rooftop.Sink))
                        yield return rooftop;
                }
            }
        }
    }

    /// <summary>A rotated grid does not wrap, so its image may be its copy at this vector of the lattice.</summary>
    private Planar ShiftUnder(Flip flip)
    {
        if (Wraps)
            return default;
        double Middle(int axis) => (Axes[axis].Nodes[0] + Axes[axis].Nodes[^1]) / 2;
        Planar center = new Planar(Middle(0), Middle(1)).FromFrame(Frame);
        Planar move = flip.Of(center) - center;
        return move - move.Wrapped(Period);
    }

    private GridAxis AxisOf(int axis, int cellsPerEdge, SheetGrid? like)
    {
        double[] edges = blocks.Edges(axis);
        double[] cuts = Wraps ? Pattern.AroundPeriod(edges, Period[axis]) : edges;
        return new GridAxis(cuts, cellsPerEdge, Wraps, isGraded: edges.Length > 0, like?.Axes[axis]);
    }
}
