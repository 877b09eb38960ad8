namespace QnmFast.Structures;

/// <summary>A polygon that is given by its two sides, around the origin.</summary>
internal sealed record Rectangle(Planar Size) : Polygon([.. Quadrants.Select(sign => Corner(Size, sign))])
{
    private static readonly Planar[] Quadrants = [new(1, 1), new(-1, 1), new(-1, -1), new(1, -1)];

    public override bool IsRectilinear => true;

    public override string? Flaw => FlawInSize(Size);

    public override IEnumerable<FigureLength> Lengths =>
    [
        new("rectangle[0]", Size.X, (old, x) => new Rectangle(((Rectangle)old).Size with { X = x })),
        new("rectangle[1]", Size.Y, (old, y) => new Rectangle(((Rectangle)old).Size with { Y = y })),
    ];

    public override bool Holds(Planar point) => 2 * Math.Abs(point.X) <= Size.X && 2 * Math.Abs(point.Y) <= Size.Y;

    public override Figure Scaled(double factor) => new Rectangle(factor * Size);

    private static Planar Corner(Planar size, Planar sign) => new(sign.X * size.X / 2, sign.Y * size.Y / 2);
}
