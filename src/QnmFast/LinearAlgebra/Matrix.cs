namespace QnmFast.LinearAlgebra;

/// <summary>A dense matrix stored by columns, as LAPACK takes it.</summary>
internal sealed class Matrix<T>(int rows, int columns, T[] data)
    where T : unmanaged, INumberBase<T>
{
    public Matrix(int rows, int columns)
        : this(rows, columns, new T[checked(rows * columns)])
    {
    }

    public int Rows => rows;

    public int Columns => columns;

    public T[] Data => data;

    public ref T this[int row, int column] => ref data[column * rows + row];

    public Span<T> Column(int column) => data.AsSpan(column * rows, rows);

    public Matrix<T> Copy() => new(rows, columns, [.. data]);

    public Matrix<T> Transpose() => Matrix.From(columns, rows, (i, j) => this[j, i]);

    public Matrix<T> Block(int row, int column, int rowCount, int columnCount) =>
        Matrix.From(rowCount, columnCount, (i, j) => this[row + i, column + j]);
}

internal static class Matrix
{
    public static Matrix<T> From<T>(int rows, int columns, Func<int, int, T> entry)
        where T : unmanaged, INumberBase<T>
    {
        var matrix = new Matrix<T>(rows, columns);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
                matrix[i, j] = entry(i, j);
        }

        return matrix;
    }

    public static Matrix<Complex> Identity(int order) =>
        From(order, order, (i, j) => i == j ? Complex.One : Complex.Zero);

    public static Matrix<Complex> FromRows(int order, ReadOnlySpan<Complex> rows) =>
        new Matrix<Complex>(order, order, rows.ToArray()).Transpose();

    /// <summary>An iterative decomposition may never return from a matrix that is not finite.</summary>
    public static void CheckFinite<T>(this Matrix<T> a)
        where T : unmanaged, INumberBase<T>
    {
        foreach (T entry in a.Data)
        {
            if (!T.IsFinite(entry))
                throw new NumericalException(
                    "A matrix overflowed before its decomposition; check the units and the scale of the input.");
        }
    }

    /// <summary>Each row swap changes the determinant's sign.</summary>
    public static Complex LogDeterminantOfLu(this Matrix<Complex> factors, int[] pivots, int firstIndex) =>
        pivots.Select((pivot, i) => Complex.Log(pivot - firstIndex == i ? factors[i, i] : -factors[i, i]))
            .Aggregate(Complex.Add);

    public static Matrix<Complex> Adjoint(this Matrix<Complex> a) =>
        From(a.Columns, a.Rows, (i, j) => a[j, i].Conjugate());
}
