namespace QnmFast.Structures;

/// <summary>
/// The blocks into which the sides of a sheet's rectangles cut its plane, in their own frame, and which of them the
/// shapes cover. Every grid of the sheet is a refinement of these.
/// </summary>
internal sealed class SheetBlocks
{
    private readonly Pattern outline;

    /// <summary>Along each axis, whether or not another rectangle hides them.</summary>
    private readonly double[][] sides;
    private readonly bool[,] isCovered;

    public SheetBlocks(Pattern outline)
    {
        this.outline = outline;
        Wraps = outline.IsAligned;
        Frame = Wraps ? new Planar(1, 0) : outline.Shapes[0].Axis;
        sides = [Sides(0), Sides(1)];
        isCovered = new bool[Count(0), Count(1)];
        double Middle(int axis, int block) => (sides[axis][block] + sides[axis][block + 1]) / 2;
        for (int u = 0; u < Count(0); u++)
        {
            for (int v = 0; v < Count(1); v++)
                isCovered[u, v] = Covers(new Planar(Middle(0, u), Middle(1, v)));
        }
    }

    /// <summary>The direction of the first axis.</summary>
    public Planar Frame { get; }

    /// <summary>Whether the blocks go round the period. Those of rotated shapes do not.</summary>
    public bool Wraps { get; }

    public Planar Period => outline.Lattice.Period;

    public bool IsCovered(int u, int v) => isCovered[u, v];

    /// <summary>The block on an axis that holds a place, or its copy.</summary>
    public int BlockAt(int axis, double place)
    {
        double periods = Wraps ? Math.Floor((place - sides[axis][0]) / Period[axis]) : 0;
        int found = Array.BinarySearch(sides[axis], place - periods * Period[axis]);
        return Math.Clamp(found < 0 ? ~found - 1 : found, 0, Count(axis) - 1);
    }

    /// <summary>The sides on an axis at which the metal starts or ends somewhere.</summary>
    public double[] Edges(int axis)
    {
        int count = Count(axis);
        bool At(int block, int lane)
        {
            if (!Wraps && (block < 0 || block == count))
                return false;
            int wrapped = (block + count) % count;
            return axis == 0 ? isCovered[wrapped, lane] : isCovered[lane, wrapped];
        }

        bool IsEdge(int side) => Enumerable.Range(0, Count(1 - axis)).Any(lane => At(side - 1, lane) != At(side, lane));
        return [.. sides[axis].Where((_, side) => IsEdge(side))];
    }

    private int Count(int axis) => sides[axis].Length - 1;

    /// <summary>Whether a point of the frame lies in the shapes. Rotated ones never touch their copies.</summary>
    private bool Covers(Planar point) => Wraps
        ? outline.At(point) == 1
        : Array.Exists(outline.Shapes, shape => shape.Holds(point.FromFrame(Frame)));

    private double[] Sides(int axis) => Wraps
        ? outline.Levels(axis)
        : Pattern.Distinct(
            from shape in outline.Shapes
            from corner in shape.Drawing()
            select corner.InFrame(Frame)[axis]);
}
