namespace QnmFast.Structures;

/// <summary>What a <see cref="Layer"/> of no thickness does with its shapes.</summary>
public enum SheetKind
{
    /// <summary>The layer is no conducting sheet.</summary>
    None,

    /// <summary>The shapes are perfectly conducting metal.</summary>
    Patches,

    /// <summary>The shapes are cut from a perfectly conducting plane.</summary>
    Apertures,
}

/// <summary>
/// A circle or a rectangle in a structure's cell. It repeats with the lattice, and may cross its edges.
/// </summary>
public sealed record CellShape
{
    private CellShape(bool isCircle, double width, double height, Material? material)
    {
        IsCircle = isCircle;
        Width = width;
        Height = height;
        Material = material;
    }

    /// <summary>Whether it is a circle, whose diameter is its width and its height.</summary>
    public bool IsCircle { get; }

    /// <summary>Its size along x, before it is rotated.</summary>
    public double Width { get; internal init; }

    /// <summary>Its size along y, before it is rotated.</summary>
    public double Height { get; internal init; }

    /// <summary>Its centre.</summary>
    public (double X, double Y) Center { get; init; }

    /// <summary>Its rotation about its centre, in degrees from x toward y.</summary>
    public double Rotation { get; init; }

    /// <summary>What it is made of; null in a conducting sheet.</summary>
    public Material? Material { get; init; }

    internal Planar Middle => new(Center.X, Center.Y);

    internal Planar Axis => Planar.AtAngle(Rotation);

    /// <summary>Whether it is a rectangle with its sides along x and y.</summary>
    internal bool IsAligned => !IsCircle && Rotation % 90 == 0;

    /// <summary>Half the sides of the box that holds it.</summary>
    internal Planar Reach => ReachIn(new Planar(1, 0));

    /// <summary>A circle around the origin.</summary>
    public static CellShape Circle(double radius, Material material) => new(true, 2 * radius, 2 * radius, material);

    /// <summary>A rectangle around the origin. One for a conducting sheet has no material.</summary>
    public static CellShape Rectangle(double width, double height, Material? material = null) =>
        new(false, width, height, material);

    /// <summary>Half the sides of the box that holds it, in the frame with a given first axis.</summary>
    internal Planar ReachIn(Planar frame)
    {
        Planar axis = IsCircle ? new Planar(1, 0) : Axis.InFrame(frame);
        double cos = Math.Abs(axis.X), sin = Math.Abs(axis.Y);
        return 0.5 * new Planar(cos * Width + sin * Height, sin * Width + cos * Height);
    }

    /// <summary>Whether it is a strip that joins its own copies along an axis.</summary>
    internal bool Spans(int axis, Planar period) => IsAligned && 2 * Reach[axis] >= period[axis] * (1 - Roundoff.Typed);

    /// <summary>Whether it holds the point at an offset from its centre.</summary>
    internal bool Holds(Planar offset)
    {
        if (IsCircle)
            return 2 * offset.Length <= Width;
        Planar own = offset.InFrame(Axis);
        return 2 * Math.Abs(own.X) <= Width && 2 * Math.Abs(own.Y) <= Height;
    }

    /// <summary>A rectangle's corners as offsets from its centre, anticlockwise.</summary>
    internal Planar[] Corners()
    {
        Planar along = Width / 2 * Axis, across = Height / 2 * Axis.Left;
        return [along + across, across - along, -1 * (along + across), along - across];
    }

    internal CellShape Scaled(double factor) =>
        this with { Width = Width * factor, Height = Height * factor, Center = (Center.X * factor, Center.Y * factor) };

    internal CellShape SeenFrom(Planar origin) => this with { Center = (Center.X - origin.X, Center.Y - origin.Y) };
}
