using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// A matrix of <see cref="double"/> or <see cref="Complex"/> by columns, or a rectangle within one. An algorithm that
/// is written over it runs in real arithmetic, at a quarter of the cost, whenever its problem allows.
/// </summary>
internal readonly struct Matrix<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly T[] data;
    private readonly int offset;

    /// <summary>A matrix of zeros.</summary>
    public Matrix(int rows, int columns)
        : this(rows, columns, new T[checked(rows * columns)])
    {
    }

    /// <summary>A matrix over these entries, column after column.</summary>
    public Matrix(int rows, int columns, T[] data)
        : this(data, 0, rows, columns, Math.Max(rows, 1))
    {
    }

    private Matrix(T[] data, int offset, int rows, int columns, int stride)
    {
        this.data = data;
        this.offset = offset;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance from one column to the next.</summary>
    public int Stride { get; }

    public bool IsEmpty => Rows == 0 || Columns == 0;

    /// <summary>All entries, column after column. A rectangle within another matrix must be copied first.</summary>
    public T[] Data => data.Length == Rows * Columns
        ? data
        : throw new InvalidOperationException("A rectangle within a matrix has no array of its own.");

    public ref T this[int row, int column] => ref data[offset + column * Stride + row];

    public Span<T> Column(int column) => Rows == 0 ? [] : data.AsSpan(offset + column * Stride, Rows);

    /// <summary>A rectangle that shares these entries.</summary>
    public Matrix<T> this[Range rows, Range columns]
    {
        get
        {
            (int firstRow, int rowCount) = rows.GetOffsetAndLength(Rows);
            (int firstColumn, int columnCount) = columns.GetOffsetAndLength(Columns);
            return new Matrix<T>(data, offset + firstColumn * Stride + firstRow, rowCount, columnCount, Stride);
        }
    }

    public Matrix<T> Copy()
    {
        var copy = new Matrix<T>(Rows, Columns);
        copy.Set(this);
        return copy;
    }

    public Matrix<T> Transpose()
    {
        Matrix<T> source = this;
        return Matrix.From(Columns, Rows, (i, j) => source[j, i]);
    }

    public Matrix<T> Adjoint()
    {
        var adjoint = new Matrix<T>(Columns, Rows);
        adjoint.SetToAdjointOf(this);
        return adjoint;
    }

    public void Set(Matrix<T> source)
    {
        for (int j = 0; j < Columns; j++)
            source.Column(j).CopyTo(Column(j));
    }

    public void Clear()
    {
        for (int j = 0; j < Columns; j++)
            Column(j).Clear();
    }

    /// <summary>Sets this to the conjugate transpose of a matrix, in tiles that stay in the cache.</summary>
    public void SetToAdjointOf(Matrix<T> source)
    {
        const int Tile = 16;
        for (int first = 0; first < Rows; first += Tile)
        {
            int end = Math.Min(first + Tile, Rows);
            for (int j = 0; j < Columns; j++)
            {
                for (int i = first; i < end; i++)
                    this[i, j] = Matrix.Conjugate(source[j, i]);
            }
        }
    }

    public void Add(double scale, Matrix<T> term)
    {
        for (int j = 0; j < Columns; j++)
            TensorPrimitives.MultiplyAdd(Parts(term.Column(j)), scale, Parts(Column(j)), Parts(Column(j)));
    }

    public void Scale(double scale)
    {
        for (int j = 0; j < Columns; j++)
            TensorPrimitives.Multiply(Parts(Column(j)), scale, Parts(Column(j)));
    }

    public void AddToDiagonal(Complex value)
    {
        for (int i = 0; i < Rows; i++)
            this[i, i] += Matrix.Entry<T>(value);
    }

    /// <summary>Adds scale·A·B.</summary>
    public void AddProduct(double scale, Matrix<T> a, Matrix<T> b) =>
        Lapack.Provider.AddProduct(this, scale, a, b, adjointFirst: false);

    /// <summary>Adds scale·A†·B.</summary>
    public void AddAdjointProduct(double scale, Matrix<T> a, Matrix<T> b) =>
        Lapack.Provider.AddProduct(this, scale, a, b, adjointFirst: true);

    public Matrix<T> Times(Matrix<T> right)
    {
        var product = new Matrix<T>(Rows, right.Columns);
        product.AddProduct(1, this, right);
        return product;
    }

    /// <summary>A†·B, for this A.</summary>
    public Matrix<T> AdjointTimes(Matrix<T> right)
    {
        var product = new Matrix<T>(Columns, right.Columns);
        product.AddAdjointProduct(1, this, right);
        return product;
    }

    /// <summary>B ← A⁻¹B, for this A, which is overwritten. False if it is exactly singular.</summary>
    public bool TrySolve(Matrix<T> b) => b.IsEmpty || Lapack.Provider.Solve(this, b, new int[Rows]);

    /// <summary>The same, where a singular matrix is an error.</summary>
    public void SolveInPlace(Matrix<T> b)
    {
        if (!TrySolve(b))
            throw new NumericalException("A matrix is exactly singular.");
    }

    /// <summary>The inverse of this matrix, which is overwritten.</summary>
    public Matrix<T> Invert()
    {
        var inverse = new Matrix<T>(Rows, Rows);
        inverse.AddToDiagonal(1);
        SolveInPlace(inverse);
        return inverse;
    }

    /// <summary>The largest sum of |Re| + |Im| in a column, which bounds every eigenvalue.</summary>
    public double Norm()
    {
        double largest = 0;
        for (int j = 0; j < Columns; j++)
            largest = Math.Max(largest, TensorPrimitives.SumOfMagnitudes<double>(Parts(Column(j))));
        return largest;
    }

    private static Span<double> Parts(Span<T> entries) => MemoryMarshal.Cast<T, double>(entries);
}

/// <summary>Ways to make a matrix, and conversions of its entries, which the JIT resolves.</summary>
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

    /// <summary>x†·A·x, for this column x and a Hermitian A.</summary>
    public static double Form(this Matrix<Complex> x, Matrix<Complex> a)
    {
        double sum = 0;
        for (int j = 0; j < x.Rows; j++)
        {
            for (int i = 0; i < x.Rows && x[j, 0] != 0; i++)
                sum += x[i, 0] == 0 ? 0 : (x[i, 0].Conjugate() * a[i, j] * x[j, 0]).Real;
        }

        return sum;
    }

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

    /// <summary>B ← A⁻¹B, with log det A up to a multiple of 2πi. Each row swap changes its sign.</summary>
    public static bool TrySolve(this Matrix<Complex> a, Matrix<Complex> b, out Complex logDeterminant)
    {
        int[] pivots = new int[a.Rows];
        bool isSolved = Lapack.Provider.Solve(a, b, pivots);
        logDeterminant = isSolved ? 0 : double.NegativeInfinity;
        for (int i = 0; isSolved && i < a.Rows; i++)
            logDeterminant += Complex.Log(pivots[i] == i ? a[i, i] : -a[i, i]);
        return isSolved;
    }

    /// <summary>A real matrix takes the real part.</summary>
    [MethodImpl(Inline)]
    public static T Entry<T>(Complex value)
        where T : unmanaged =>
        typeof(T) == typeof(double) ? (T)(object)value.Real : (T)(object)value;

    [MethodImpl(Inline)]
    public static Complex ToComplex<T>(T value)
        where T : unmanaged =>
        typeof(T) == typeof(double) ? (double)(object)value : (Complex)(object)value;

    [MethodImpl(Inline)]
    public static T Conjugate<T>(T value)
        where T : unmanaged =>
        Entry<T>(Complex.Conjugate(ToComplex(value)));
}
