namespace QnmFast.Structures;

/// <summary>Straight sides from each corner to the next, either way round.</summary>
internal record Polygon(Planar[] Corners) : Figure
{
    /// <summary>Checking that no two sides cross takes the square of this.</summary>
    private const int MostCorners = 1000;

    /// <summary>The fewest pieces of a side, and of all the sides of a polygon that has many.</summary>
    private const int PiecesPerSide = 16, PiecesInAll = 256;

    public override bool IsRectilinear => Sides.All(side => side.From.X == side.To.X || side.From.Y == side.To.Y);

    public override string? Flaw
    {
        get
        {
            if (Corners.Length > MostCorners)
                return Invariant($"a polygon may have {MostCorners} corners, not {Corners.Length}");
            if (!Array.TrueForAll(Corners, corner => double.IsFinite(corner.X + corner.Y)))
                return "its corners must be finite";
            (int Index, Planar From, Planar To)[] sides = [.. Sides];
            if (sides.Length < 3)
                return "a polygon needs three different corners";
            for (int i = 0; i < sides.Length; i++)
            {
                // Neighbours share a corner. One that doubles back also meets the side after the next.
                for (int j = i + 2; j < sides.Length - (i == 0 ? 1 : 0); j++)
                {
                    if (Meet(sides[i].From, sides[i].To, sides[j].From, sides[j].To))
                    {
                        return "the polygon crosses itself: "
                            + Invariant($"the sides from its corners {sides[i].Index} and {sides[j].Index} meet");
                    }
                }
            }

            double area = sides.Sum(side => Turn(Corners[0], side.From, side.To));
            double perimeter = sides.Sum(side => (side.To - side.From).Length);
            return Math.Abs(area) > Roundoff.Typed * perimeter * perimeter ? null : "it has no area";
        }
    }

    public override IEnumerable<FigureLength> Lengths =>
        from i in Enumerable.Range(0, Corners.Length)
        from axis in (int[])[0, 1]
        select new FigureLength(
            Invariant($"polygon[{i}][{axis}]"), Corners[i][axis], (old, value) => ((Polygon)old).With(i, axis, value));

    public override IEnumerable<Planar> Drawing => Corners;

    /// <summary>A corner that is given twice, as the first often is to close the outline, makes no side.</summary>
    private IEnumerable<(int Index, Planar From, Planar To)> Sides => Corners
        .Select((corner, i) => (Index: i, From: corner, To: Corners[(i + 1) % Corners.Length]))
        .Where(side => side.From != side.To);

    /// <summary>A ray from inside crosses the outline an odd number of times.</summary>
    public override bool Holds(Planar point)
    {
        bool isInside = false;
        Planar from = Corners[^1];
        foreach (Planar to in Corners)
        {
            isInside ^= Crossing(from, to, point.Y) > point.X;
            from = to;
        }

        return isInside;
    }

    public override IEnumerable<double> Levels(Planar direction) => Corners.Select(direction.Dot);

    public override IEnumerable<double> Crossings(Planar direction, double height) =>
        Sides.Select(side => Crossing(side.From.InFrame(direction), side.To.InFrame(direction), height))
            .Where(double.IsFinite);

    public override IEnumerable<EdgePiece> Outline() =>
        from side in Sides
        let along = side.To - side.From
        let fewest = Math.Clamp(PiecesInAll / Corners.Length, 1, PiecesPerSide)
        let count = InFours(Math.Max(along.Length * PiecesPerPeriod, fewest))
        from i in Enumerable.Range(0, count)
        let middle = side.From + (i + 0.5) / count * along
        select new EdgePiece(middle, 1 / along.Length * along.Left, along.Length / count);

    public override Figure Scaled(double factor) => new Polygon([.. Corners.Select(corner => factor * corner)]);

    public virtual bool Equals(Polygon? other) =>
        other?.EqualityContract == EqualityContract && Corners.SequenceEqual(other.Corners);

    public override int GetHashCode() => Corners.Aggregate(0, HashCode.Combine);

    /// <summary>The x at which a side passes a height; NaN if it does not.</summary>
    private static double Crossing(Planar from, Planar to, double y) =>
        from.Y < y != to.Y < y ? from.X + (y - from.Y) / (to.Y - from.Y) * (to.X - from.X) : double.NaN;

    /// <summary>Twice the area of a triangle, positive if it turns left.</summary>
    private static double Turn(Planar a, Planar b, Planar c) => (b - a).Left.Dot(c - a);

    private static bool Meet(Planar a, Planar b, Planar c, Planar d)
    {
        bool Overlap(int axis) =>
            Math.Max(a[axis], b[axis]) >= Math.Min(c[axis], d[axis])
            && Math.Max(c[axis], d[axis]) >= Math.Min(a[axis], b[axis]);
        return Overlap(0) && Overlap(1) && Turn(a, b, c) * Turn(a, b, d) <= 0 && Turn(c, d, a) * Turn(c, d, b) <= 0;
    }

    private Polygon With(int corner, int axis, double value)
    {
        Planar moved = axis == 0 ? Corners[corner] with { X = value } : Corners[corner] with { Y = value };
        return new([.. Corners[..corner], moved, .. Corners[(corner + 1)..]]);
    }
}
