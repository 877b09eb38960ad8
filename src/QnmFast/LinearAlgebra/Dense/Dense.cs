using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// A matrix of <see cref="double"/> or <see cref="Complex"/> by columns, or a rectangle within one. An algorithm that
/// is written over it runs in real arithmetic, at a quarter of the cost, whenever its problem allows.
/// </summary>
internal readonly struct Dense<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly T[] data;
    private readonly int offset;

    /// <summary>A matrix of zeros.</summary>
    public Dense(int rows, int columns)
        : this(new T[checked(rows * columns)], 0, rows, columns, Math.Max(rows, 1))
    {
    }

    private Dense(T[] data, int offset, int rows, int columns, int stride)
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

    public ref T this[int row, int column] => ref data[offset + column * Stride + row];

    public Span<T> Column(int column) => Rows == 0 ? [] : data.AsSpan(offset + column * Stride, Rows);

    /// <summary>A rectangle that shares these entries.</summary>
    public Dense<T> this[Range rows, Range columns]
    {
        get
        {
            (int firstRow, int rowCount) = rows.GetOffsetAndLength(Rows);
            (int firstColumn, int columnCount) = columns.GetOffsetAndLength(Columns);
            return new Dense<T>(data, offset + firstColumn * Stride + firstRow, rowCount, columnCount, Stride);
        }
    }

    public Dense<T> Copy()
    {
        var copy = new Dense<T>(Rows, Columns);
        copy.Set(this);
        return copy;
    }

    public void Set(Dense<T> source)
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
    public void SetToAdjointOf(Dense<T> source)
    {
        const int Tile = 16;
        for (int first = 0; first < Rows; first += Tile)
        {
            int end = Math.Min(first + Tile, Rows);
            for (int j = 0; j < Columns; j++)
            {
                for (int i = first; i < end; i++)
                    this[i, j] = Dense.Conjugate(source[j, i]);
            }
        }
    }

    public void Add(double scale, Dense<T> term)
    {
        for (int j = 0; j < Columns; j++)
            TensorPrimitives.MultiplyAdd(Parts(term.Column(j)), scale, Parts(Column(j)), Parts(Column(j)));
    }

    public void Scale(double scale)
    {
        for (int j = 0; j < Columns; j++)
            TensorPrimitives.Multiply(Parts(Column(j)), scale, Parts(Column(j)));
    }

    public void AddToDiagonal(double value)
    {
        for (int i = 0; i < Rows; i++)
            this[i, i] += Dense.From<T>(value);
    }

    /// <summary>Adds scale·A·B.</summary>
    public void AddProduct(double scale, Dense<T> a, Dense<T> b) =>
        Lapack.Provider.Blocks.AddProduct(this, scale, a, b, adjointFirst: false);

    /// <summary>Adds scale·A†·B.</summary>
    public void AddAdjointProduct(double scale, Dense<T> a, Dense<T> b) =>
        Lapack.Provider.Blocks.AddProduct(this, scale, a, b, adjointFirst: true);

    public Dense<T> Times(Dense<T> right)
    {
        var product = new Dense<T>(Rows, right.Columns);
        product.AddProduct(1, this, right);
        return product;
    }

    /// <summary>B ← A⁻¹B, for this A, which is overwritten.</summary>
    /// <exception cref="NumericalException">It is singular.</exception>
    public void SolveInPlace(Dense<T> b)
    {
        if (!b.IsEmpty && !Lapack.Provider.Blocks.Solve(this, b))
            throw new NumericalException("A matrix is exactly singular.");
    }

    /// <summary>The inverse of this matrix, which is overwritten.</summary>
    public Dense<T> Invert()
    {
        var inverse = new Dense<T>(Rows, Rows);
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

/// <summary>Conversions for the entries of a <see cref="Dense{T}"/>, which the JIT resolves.</summary>
internal static class Dense
{
    /// <summary>A real matrix takes the real part.</summary>
    [MethodImpl(Inline)]
    public static T From<T>(Complex value)
        where T : unmanaged =>
        typeof(T) == typeof(double) ? (T)(object)value.Real : (T)(object)value;

    [MethodImpl(Inline)]
    public static Complex ToComplex<T>(T value)
        where T : unmanaged =>
        typeof(T) == typeof(double) ? (double)(object)value : (Complex)(object)value;

    [MethodImpl(Inline)]
    public static T Conjugate<T>(T value)
        where T : unmanaged =>
        From<T>(Complex.Conjugate(ToComplex(value)));
}

/// <summary>The two operations that block algorithms spend their time in.</summary>
internal interface IBlockAlgebra
{
    /// <summary>Adds scale·A·B, or scale·A†·B, to a matrix that shares no entry with them.</summary>
    void AddProduct<T>(Dense<T> sum, double scale, Dense<T> a, Dense<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>;

    /// <summary>B ← A⁻¹B, with A overwritten. False if A is exactly singular.</summary>
    bool Solve<T>(Dense<T> a, Dense<T> b)
        where T : unmanaged, INumberBase<T>;
}
