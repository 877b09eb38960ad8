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
    private readonly Pattern outline;
    private readonly Dictionary<Rooftop, int> indices;

    public SheetGrid(Pattern outline, int cellsPerEdge)
    {
        this.outline = outline;
        Frame = outline.IsAligned ? new Planar(1, 0) : outline.Shapes[0].Axis;
        Axes = [AxisOf(0, cellsPerEdge), AxisOf(1, cellsPerEdge)];
        bool[,] isCovered = new bool[Axes[0].Cells, Axes[1].Cells];
        for (int u = 0; u < Axes[0].Cells; u++)
        {
            for (int v = 0; v < Axes[1].Cells; v++)
                isCovered[u, v] = Covers(new Planar(Axes[0].Middle(u), Axes[1].Middle(v)));
        }

        Rooftops =
        [
            .. from axis in Enumerable.Range(0, 2)
               from node in Enumerable.Range(1, Axes[axis].Cells - 1)
               from lane in Enumerable.Range(0, Axes[1 - axis].Count)
               let rooftop = new Rooftop(axis, node, lane)
               where isCovered[rooftop.Source.U, rooftop.Source.V] && isCovered[rooftop.Sink.U, rooftop.Sink.V]
               select rooftop,
        ];
        indices = Rooftops.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
    }

    /// <summary>The direction of the grid's first axis.</summary>
    public Planar Frame { get; }

    public Planar Period => outline.Period;

    public GridAxis[] Axes { get; }

    public Rooftop[] Rooftops { get; }

    /// <summary>
    /// Whether a flip about the origin takes the rooftops to each other, as it then does on any grid.
    /// </summary>
    public static bool IsSymmetric(Pattern outline, Flip flip)
    {
        var grid = new SheetGrid(outline, cellsPerEdge: 2);
        return Array.TrueForAll(grid.Rooftops, rooftop => grid.Image(rooftop, flip) >= 0);
    }

    /// <summary>Scaled from a coarse grid.</summary>
    public static double EstimateRooftops(Pattern outline, int cellsPerEdge) =>
        new SheetGrid(outline, cellsPerEdge: 4).Rooftops.Length * Math.Pow(cellsPerEdge / 4.0, 2);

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
        return indices.GetValueOrDefault(flipped, -1);
    }

    /// <summary>A rotated grid does not wrap, so its image may be its copy at this vector of the lattice.</summary>
    private Planar ShiftUnder(Flip flip)
    {
        if (outline.IsAligned)
            return default;
        double Middle(int axis) => (Axes[axis].Nodes[0] + Axes[axis].Nodes[^1]) / 2;
        Planar center = new Planar(Middle(0), Middle(1)).FromFrame(Frame);
        Planar move = flip.Of(center) - center;
        return move - move.Wrapped(Period);
    }

    /// <summary>Whether a point of the frame lies in the shapes. Rotated ones never touch their copies.</summary>
    private bool Covers(Planar point) => outline.IsAligned
        ? outline.At(point) == 1
        : Array.Exists(outline.Shapes, shape => shape.Holds(point.FromFrame(Frame) - shape.Middle));

    /// <summary>The sides of the rectangles along an axis, whether or not another rectangle hides them.</summary>
    private double[] Sides(int axis) => outline.IsAligned
        ? outline.Levels(axis)
        : Pattern.Distinct(
            from shape in outline.Shapes
            from corner in shape.Corners()
            select (shape.Middle + corner).InFrame(Frame)[axis]);

    private GridAxis AxisOf(int axis, int cellsPerEdge)
    {
        double[] sides = Sides(axis), others = Sides(1 - axis);
        double[] lanes = [.. others.Zip(others[1..], (from, to) => (from + to) / 2)];
        bool CoversAt(double along, double across) => Covers(axis == 0 ? new(along, across) : new(across, along));
        bool IsEdge(double side) => Array.Exists(
            lanes,
            lane => CoversAt(side - 2 * Pattern.Rounding, lane) != CoversAt(side + 2 * Pattern.Rounding, lane));

        double[] edges = Array.FindAll(sides, IsEdge);
        bool wraps = outline.IsAligned;
        double[] cuts = wraps ? Pattern.AroundPeriod(edges, Period[axis]) : edges;
        return new GridAxis(cuts, cellsPerEdge, wraps, isGraded: edges.Length > 0);
    }
}
