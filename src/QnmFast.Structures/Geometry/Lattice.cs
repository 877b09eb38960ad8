namespace QnmFast.Structures;

/// <summary>
/// A lattice as rows: each has the period X along the first axis of a frame, and lies Y above the last, moved along
/// by a share of X. Any lattice is that in some frame, and most are in x and y themselves.
/// </summary>
/// <param name="Period">X and Y.</param>
/// <param name="Shear">That share, over −½ and up to ½: 0 for a rectangular lattice, and ½ for a hexagonal one.</param>
/// <param name="Turn">The angle of the frame, in degrees from x toward y.</param>
internal readonly record struct Lattice(Planar Period, double Shear = 0, double Turn = 0)
{
    /// <summary>A row along x is sought among the sums of up to this many of each shortest vector.</summary>
    private const int MostMultiples = 2;

    public double X => Period.X;

    public double Y => Period.Y;

    public bool IsOblique => Shear != 0;

    /// <summary>
    /// The rectangle that harmonics are counted in. It holds two rows of an oblique lattice, so a hexagonal one gets
    /// the same waves as its rectangular supercell.
    /// </summary>
    public Planar Box => IsOblique ? new Planar(X, 2 * Y) : Period;

    public Planar Frame => Planar.AtAngle(Turn);

    public double this[int axis] => Period[axis];

    public static Lattice Of(Planar first, Planar second)
    {
        (Planar a, Planar b) = Reduced(first, second);
        IEnumerable<(Planar Row, Planar Next)> bases =
            from i in Enumerable.Range(-MostMultiples, 2 * MostMultiples + 1)
            from basis in new[] { (Row: a + i * b, Next: b), (Row: b + i * a, Next: a) }
            where Math.Abs(basis.Row.Y) <= Roundoff.Typed * basis.Row.Length
            select basis;
        double turn = 0;
        if (bases.ToArray() is [var alongX, ..])
            (a, b) = alongX;
        else
            turn = Math.Atan2(a.Y, a.X) * 180 / Math.PI;

        Planar next = b.InFrame(Planar.AtAngle(turn));
        double shear = Math.IEEERemainder(Math.Sign(next.Y) * next.X / a.Length, 1);
        shear = Math.Abs(shear) < Roundoff.Typed ? 0 : Math.Abs(shear) > 0.5 - Roundoff.Typed ? 0.5 : shear;
        return new Lattice(new Planar(a.Length, Math.Abs(next.Y)), shear, turn);
    }

    /// <summary>The two shortest vectors that span the same lattice, by Lagrange's reduction.</summary>
    public static (Planar Shorter, Planar Longer) Reduced(Planar a, Planar b)
    {
        while (true)
        {
            b -= Math.Round(a.Dot(b) / a.Dot(a)) * a;
            if (!(b.Length < a.Length * (1 - Roundoff.Typed)))
                return (a, b);
            (a, b) = (b, a);
        }
    }

    public Lattice Scaled(double factor) => this with { Period = factor * Period };

    /// <summary>The harmonic with m cycles along a row and n from one row to the next, in cycles per length.</summary>
    public Planar Reciprocal(int m, int n) => new(m / X, (n - m * Shear) / Y);

    /// <summary>The vectors of the lattice that lie within a box around a point.</summary>
    public IEnumerable<Planar> Within(Planar point, Planar reach)
    {
        for (double row = Math.Ceiling((point.Y - reach.Y) / Y); row * Y <= point.Y + reach.Y; row++)
        {
            double start = row * Shear * X;
            for (double i = Math.Ceiling((point.X - reach.X - start) / X); start + i * X <= point.X + reach.X; i++)
                yield return new Planar(start + i * X, row * Y);
        }
    }
}
