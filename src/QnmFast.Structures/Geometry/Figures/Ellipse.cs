namespace QnmFast.Structures;

/// <summary>The points (Radii.X·cos t, Radii.Y·sin t).</summary>
/// <param name="Radii">Its half-axes.</param>
/// <param name="IsCircle">Whether it was given by one radius, which then sets both.</param>
internal sealed record Ellipse(Planar Radii, bool IsCircle) : Figure
{
    /// <summary>In periods: a radius that the harmonics cannot resolve, and the outline that all others get.</summary>
    private const double SmallRadius = 0.025, UsualCircumference = 2;

    private const int FewestPieces = 16, DrawnCorners = 90;

    public override string? Flaw => FlawInSize(Radii);

    public override IEnumerable<FigureLength> Lengths => IsCircle
        ? [new("circle", Radii.X, (_, radius) => this with { Radii = new(radius, radius) })]
        :
        [
            new("ellipse[0]", Radii.X, (old, x) => this with { Radii = ((Ellipse)old).Radii with { X = x } }),
            new("ellipse[1]", Radii.Y, (old, y) => this with { Radii = ((Ellipse)old).Radii with { Y = y } }),
        ];

    public override IEnumerable<Planar> Drawing =>
        Enumerable.Range(0, DrawnCorners).Select(i => Stretched(Planar.AtAngle(360.0 * i / DrawnCorners)));

    public override bool Holds(Planar point) => Shrunk(point).Length <= 1;

    public override IEnumerable<double> Levels(Planar direction) =>
        [-Stretched(direction).Length, Stretched(direction).Length];

    /// <summary>Shrunk to the unit circle, the line is p + s·u, and |p + s·u|² = 1 is a quadratic in s.</summary>
    public override IEnumerable<double> Crossings(Planar direction, double height)
    {
        Planar p = Shrunk(height * direction.Left), u = Shrunk(direction);
        double across = p.Dot(u.Left);
        double half = Math.Sqrt(Math.Max(0, u.Dot(u) - across * across));
        return [(-p.Dot(u) - half) / u.Dot(u), (-p.Dot(u) + half) / u.Dot(u)];
    }

    public override IEnumerable<EdgePiece> Outline()
    {
        // A count that followed the radii would put steps in S, which a sweep of them would have to fit.
        bool isSmall = Math.Max(Radii.X, Radii.Y) < SmallRadius;
        int count = isSmall ? FewestPieces : InFours(UsualCircumference * PiecesPerPeriod);
        return
            from i in Enumerable.Range(0, count)
            let onCircle = Planar.AtAngle(360 * (i + 0.5) / count)
            let tangent = Stretched(onCircle.Left)
            select new EdgePiece(
                Stretched(onCircle), -1 / tangent.Length * tangent.Left, Math.Tau * tangent.Length / count);
    }

    public override Figure Scaled(double factor) => this with { Radii = factor * Radii };

    private Planar Stretched(Planar point) => new(Radii.X * point.X, Radii.Y * point.Y);

    private Planar Shrunk(Planar point) => new(point.X / Radii.X, point.Y / Radii.Y);
}
