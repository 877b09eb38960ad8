namespace QnmFast.LinearAlgebra;

/// <summary>
/// Elimination by halves, which does nearly all its work in <see cref="ProductKernel"/>. Math.NET's own LU and
/// products are neither blocked nor vectorized, and these matrices have thousands of rows.
/// </summary>
internal static class ManagedLu
{
    /// <summary>A triangle no larger than this is solved entry by entry.</summary>
    private const int Small = 8;

    public static bool Solve<T>(Matrix<T> a, Matrix<T> b, Span<int> pivots)
        where T : unmanaged, INumberBase<T>
    {
        if (!Factor(a, pivots))
            return false;
        Swap(b, pivots);
        SolveLower(a, b);
        SolveUpper(a, b);
        return true;
    }

    /// <summary>P·A = L·U in place, for A with no fewer rows than columns. Row i is swapped with pivots[i].</summary>
    private static bool Factor<T>(Matrix<T> a, Span<int> pivots)
        where T : unmanaged, INumberBase<T>
    {
        if (a.Columns == 1)
            return FactorColumn(a.Column(0), out pivots[0]);

        int half = a.Columns / 2;
        if (!Factor(a[.., ..half], pivots[..half]))
            return false;
        Swap(a[.., half..], pivots[..half]);
        SolveLower(a[..half, ..half], a[..half, half..]);
        Subtract(a[half.., half..], a[half.., ..half], a[..half, half..]);
        if (!Factor(a[half.., half..], pivots[half..]))
            return false;
        Swap(a[half.., ..half], pivots[half..]);
        foreach (ref int pivot in pivots[half..])
            pivot += half;
        return true;
    }

    private static bool FactorColumn<T>(Span<T> column, out int pivot)
        where T : unmanaged, INumberBase<T>
    {
        pivot = 0;
        double largest = 0;
        for (int i = 0; i < column.Length; i++)
        {
            Complex entry = Matrix.ToComplex(column[i]);
            double size = Math.Abs(entry.Real) + Math.Abs(entry.Imaginary);
            if (size > largest)
                (pivot, largest) = (i, size);
        }

        (column[0], column[pivot]) = (column[pivot], column[0]);
        T inverse = T.One / column[0];
        foreach (ref T entry in column[1..])
            entry *= inverse;
        return !T.IsZero(column[0]);
    }

    private static void Swap<T>(Matrix<T> a, ReadOnlySpan<int> pivots)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; j < a.Columns; j++)
        {
            Span<T> column = a.Column(j);
            for (int i = 0; i < pivots.Length; i++)
                (column[i], column[pivots[i]]) = (column[pivots[i]], column[i]);
        }
    }

    /// <summary>B ← L⁻¹B, for the lower triangle with ones on its diagonal.</summary>
    [MethodImpl(Hot)]
    private static void SolveLower<T>(Matrix<T> factors, Matrix<T> b)
        where T : unmanaged, INumberBase<T>
    {
        int order = b.Rows, half = order / 2;
        if (order > Small)
        {
            SolveLower(factors[..half, ..half], b[..half, ..]);
            Subtract(b[half.., ..], factors[half.., ..half], b[..half, ..]);
            SolveLower(factors[half.., half..], b[half.., ..]);
            return;
        }

        for (int i = 1; i < order; i++)
        {
            for (int k = 0; k < i; k++)
                SubtractRow(b, i, factors[i, k], k);
        }
    }

    /// <summary>B ← U⁻¹B, for the upper triangle.</summary>
    [MethodImpl(Hot)]
    private static void SolveUpper<T>(Matrix<T> factors, Matrix<T> b)
        where T : unmanaged, INumberBase<T>
    {
        int order = b.Rows, half = order / 2;
        if (order > Small)
        {
            SolveUpper(factors[half.., half..], b[half.., ..]);
            Subtract(b[..half, ..], factors[..half, half..], b[half.., ..]);
            SolveUpper(factors[..half, ..half], b[..half, ..]);
            return;
        }

        for (int i = order - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < order; k++)
                SubtractRow(b, i, factors[i, k], k);
            T inverse = T.One / factors[i, i];
            for (int j = 0; j < b.Columns; j++)
                b[i, j] *= inverse;
        }
    }

    [MethodImpl(Inline)]
    private static void SubtractRow<T>(Matrix<T> b, int target, T factor, int source)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; j < b.Columns; j++)
            b[target, j] -= factor * b[source, j];
    }

    private static void Subtract<T>(Matrix<T> sum, Matrix<T> a, Matrix<T> b)
        where T : unmanaged, INumberBase<T> =>
        ProductKernel.AddProduct(sum, -1, a, b, adjointFirst: false);
}
