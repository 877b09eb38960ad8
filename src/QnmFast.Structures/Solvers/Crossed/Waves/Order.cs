namespace QnmFast.Structures;

/// <summary>A Fourier harmonic, by its cycles along a row of the lattice, and from one row to the next.</summary>
internal readonly record struct Harmonic(int X, int Y)
{
    public int this[int axis] => axis == 0 ? X : Y;

    public static Harmonic operator -(Harmonic a, Harmonic b) => new(a.X - b.X, a.Y - b.Y);

    /// <summary>Its image under a flip that keeps the lattice.</summary>
    public Harmonic Flipped(Flip flip, Lattice lattice) =>
        new(flip.X * X, flip.Y * Y + (int)(lattice.Shear * (flip.X - flip.Y) * X));

    public Planar Wavevector(Lattice lattice) => Math.Tau * lattice.Reciprocal(X, Y);
}

/// <summary>A harmonic of the electric field along x, which is axis 0, or along y.</summary>
internal readonly record struct Wave(Harmonic Harmonic, int Axis);

/// <summary>A symmetric 2×2 operator on the x and y of a field.</summary>
internal readonly record struct Dyad(Complex XX, Complex XY, Complex YY)
{
    public Complex this[int row, int column] => (row + column) switch
    {
        0 => XX,
        1 => XY,
        _ => YY,
    };

    public (Complex X, Complex Y) Times(Complex x, Complex y) => (XX * x + XY * y, XY * x + YY * y);

    /// <summary>The operator with one value along a vector, as for a TM wave, and another across it.</summary>
    public static Dyad Of(Complex along, Complex across, Planar g)
    {
        Complex excess = g == default ? 0 : (along - across) / g.Dot(g);
        return new Dyad(across + excess * (g.X * g.X), excess * (g.X * g.Y), across + excess * (g.Y * g.Y));
    }
}

/// <summary>A harmonic with its images, and the one or two rows that it has in a sector's matrices.</summary>
/// <param name="Harmonic">The harmonic that stands for them all.</param>
/// <param name="Offset">Its wavevector, without that of the incident wave.</param>
/// <param name="Row">Its first row.</param>
/// <param name="Axes">The axis of the field in each of its rows.</param>
/// <param name="Norm">A field's entry in a row is its amplitude in this harmonic, times this.</param>
/// <param name="Window">The weight with which a sheet sees it through the patterns; 0 if it is not coupled.</param>
internal readonly record struct Order(Harmonic Harmonic, Planar Offset, int Row, int[] Axes, double Norm, double Window)
{
    public int End => Row + Axes.Length;

    public bool IsSpecular => Harmonic == default;

    /// <summary>A column times an operator that acts on each order alone.</summary>
    public static Matrix<Complex> Apply(Order[] orders, Matrix<Complex> column, Func<Order, Dyad> dyadOf)
    {
        var product = new Matrix<Complex>(column.Rows, 1);
        foreach (Order order in orders)
        {
            Dyad dyad = dyadOf(order);
            for (int i = 0; i < order.Axes.Length; i++)
            {
                for (int j = 0; j < order.Axes.Length; j++)
                    product[order.Row + i, 0] += dyad[order.Axes[i], order.Axes[j]] * column[order.Row + j, 0];
            }
        }

        return product;
    }

    /// <summary>Adds an operator that acts on this harmonic alone.</summary>
    public void AddTo<T>(Matrix<T> matrix, Dyad dyad)
        where T : unmanaged, INumberBase<T>
    {
        for (int i = 0; i < Axes.Length; i++)
        {
            for (int j = 0; j < Axes.Length; j++)
                matrix[Row + i, Row + j] += Matrix.Entry<T>(dyad[Axes[i], Axes[j]]);
        }
    }
}
