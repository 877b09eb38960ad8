namespace QnmFast.Structures;

/// <summary>What a <see cref="Layer"/> of no thickness does with its shapes.</summary>
public enum SheetKind
{
    /// <summary>The layer is no conducting sheet.</summary>
    None,

    /// <summary>The shapes are metal.</summary>
    Patches,

    /// <summary>The shapes are cut from a plane of metal.</summary>
    Apertures,
}

/// <summary>A shape in a structure's cell. It repeats with the lattice, and may cross its edges.</summary>
public sealed record CellShape
{
    private CellShape(Figure figure, Material? material) => (Figure, Material) = (figure, material);

    /// <summary>Whether it is a circle, whose diameter is its width and its height.</summary>
    public bool IsCircle => Figure is Ellipse { IsCircle: true };

    /// <summary>Whether it was given as an ellipse, whose axes are its width and its height.</summary>
    public bool IsEllipse => Figure is Ellipse { IsCircle: false };

    /// <summary>A polygon's corners, before it is rotated and moved to its centre; empty for other shapes.</summary>
    public IReadOnlyList<(double X, double Y)> Corners =>
        Figure is Polygon polygon and not Structures.Rectangle ? [.. polygon.Corners.Select(at => (at.X, at.Y))] : [];

    /// <summary>Its size along x, before it is rotated.</summary>
    public double Width => Extent(new Planar(1, 0)).Size;

    /// <summary>Its size along y, before it is rotated.</summary>
    public double Height => Extent(new Planar(0, 1)).Size;

    /// <summary>Its centre; for a polygon, the origin of its corners.</summary>
    public (double X, double Y) Center { get; init; }

    /// <summary>Its rotation about its centre, in degrees from x toward y.</summary>
    public double Rotation { get; init; }

    /// <summary>What it is made of; null in a conducting sheet.</summary>
    public Material? Material { get; init; }

    internal Figure Figure { get; init; }

    internal Planar Origin => new(Center.X, Center.Y);

    internal Planar Axis => Planar.AtAngle(Rotation);

    /// <summary>Whether its sides run along x and y.</summary>
    internal bool IsAligned => Figure.IsRectilinear && Rotation % 90 == 0;

    /// <summary>The middle of the box that holds it.</summary>
    internal Planar Middle => Origin + new Planar(Extent(Own(0)).Middle, Extent(Own(1)).Middle);

    /// <summary>Half the sides of that box.</summary>
    internal Planar Reach => ReachIn(new Planar(1, 0));

    /// <summary>A circle around the origin.</summary>
    public static CellShape Circle(double radius, Material material) =>
        new(new Ellipse(new Planar(radius, radius), IsCircle: true), material);

    /// <summary>An ellipse around the origin, by its half-axes.</summary>
    public static CellShape Ellipse(double radiusX, double radiusY, Material material) =>
        new(new Ellipse(new Planar(radiusX, radiusY), IsCircle: false), material);

    /// <summary>A rectangle around the origin. One for a conducting sheet has no material.</summary>
    public static CellShape Rectangle(double width, double height, Material? material = null) =>
        new(new Rectangle(new Planar(width, height)), material);

    /// <summary>A polygon, by its corners in either order. Its sides must not cross.</summary>
    public static CellShape Polygon(IEnumerable<(double X, double Y)> corners, Material material) =>
        new(new Polygon([.. corners.Select(corner => new Planar(corner.X, corner.Y))]), material);

    /// <summary>Half the sides of the box that holds it, in the frame with a given first axis.</summary>
    internal Planar ReachIn(Planar frame) =>
        0.5 * new Planar(Extent(frame.InFrame(Axis)).Size, Extent(frame.Left.InFrame(Axis)).Size);

    /// <summary>Whether it is a strip that joins its own copies along an axis.</summary>
    internal bool Spans(int axis, Lattice lattice) =>
        Figure is Structures.Rectangle
        && IsAligned
        && !lattice.IsOblique
        && 2 * Reach[axis] >= lattice[axis] * (1 - Roundoff.Typed);

    internal bool Holds(Planar point) => Figure.Holds((point - Origin).InFrame(Axis));

    /// <summary>The places on an axis at which its outline has a corner or turns back.</summary>
    internal IEnumerable<double> Levels(int axis) => Figure.Levels(Own(axis)).Select(level => Origin[axis] + level);

    /// <summary>Where the line at height y meets its outline.</summary>
    internal IEnumerable<double> Crossings(double y) =>
        Figure.Crossings(Own(0), y - Center.Y).Select(x => Center.X + x);

    /// <summary>Its outline, for lengths in periods.</summary>
    internal IEnumerable<EdgePiece> Outline()
    {
        Planar axis = Axis;
        return Figure.Outline().Select(piece =>
            new EdgePiece(Origin + piece.Point.FromFrame(axis), piece.Normal.FromFrame(axis), piece.Length));
    }

    /// <summary>The corners of a polygon that looks like it.</summary>
    internal Planar[] Drawing() => [.. Figure.Drawing.Select(corner => Origin + corner.FromFrame(Axis))];

    internal CellShape Scaled(double factor) =>
        this with { Figure = Figure.Scaled(factor), Center = (Center.X * factor, Center.Y * factor) };

    internal CellShape SeenFrom(Planar origin) => this with { Center = (Center.X - origin.X, Center.Y - origin.Y) };

    /// <summary>The same shape, described in a frame that is turned by so many degrees.</summary>
    internal CellShape InFrame(double turn)
    {
        Planar center = Origin.InFrame(Planar.AtAngle(turn));
        return this with { Center = (center.X, center.Y), Rotation = Rotation - turn };
    }

    /// <summary>The direction of x or y, as its figure sees it.</summary>
    private Planar Own(int axis) => new Planar(1 - axis, axis).InFrame(Axis);

    private (double Middle, double Size) Extent(Planar direction)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double level in Figure.Levels(direction))
            (least, most) = (Math.Min(least, level), Math.Max(most, level));
        return ((least + most) / 2, most - least);
    }
}
