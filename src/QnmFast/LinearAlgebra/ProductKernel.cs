using System.Buffers;

namespace QnmFast.LinearAlgebra;

/// <summary>A matrix product at the width of <see cref="Vector{T}"/>, for machines with no native library.</summary>
/// <remarks>
/// One real kernel serves complex matrices too. Read as reals, C and B have twice the rows; and each column a of A is
/// packed as the two columns a and i·a, which the real and the imaginary part of an entry of B then multiply.
/// </remarks>
internal static unsafe class ProductKernel
{
    /// <summary>A tile of C is three vectors by four columns: twelve registers, with four left for operands.</summary>
    private const int TileColumns = 4;

    /// <summary>A packed block of A has so many real columns and tiles, and stays in the second-level cache.</summary>
    private const int Depth = 256, Tiles = 8;

    private static int TileRows => 3 * Vector<double>.Count;

    public static void AddProduct<T>(Matrix<T> sum, double scale, Matrix<T> a, Matrix<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>
    {
        if (sum.IsEmpty || b.IsEmpty)
            return;
        int parts = sizeof(T) / sizeof(double);
        double[] buffer = ArrayPool<double>.Shared.Rent(Tiles * TileRows * Depth);
        for (int inner = 0; inner < b.Rows; inner += Depth / parts)
        {
            Range depth = inner..Math.Min(inner + Depth / parts, b.Rows);
            for (int row = 0; row < sum.Rows; row += Tiles * TileRows / parts)
            {
                Range rows = row..Math.Min(row + Tiles * TileRows / parts, sum.Rows);
                fixed (double* packed = buffer)
                {
                    Pack(adjointFirst ? a[depth, rows] : a[rows, depth], adjointFirst, scale, (T*)packed);
                    AddBlock(sum[rows, ..], packed, b[depth, ..]);
                }
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>Lays scale·A out tile by tile and then column by column, with zeros below its last row.</summary>
    [MethodImpl(Hot)]
    private static void Pack<T>(Matrix<T> a, bool adjoint, double scale, T* packed)
        where T : unmanaged, INumberBase<T>
    {
        int parts = sizeof(T) / sizeof(double);
        int height = TileRows / parts;
        int rows = adjoint ? a.Columns : a.Rows;
        int columns = adjoint ? a.Rows : a.Columns;
        for (int top = 0; top < rows; top += height)
        {
            for (int j = 0; j < columns; j++, packed += TileRows)
            {
                for (int i = 0; i < height; i++)
                {
                    T entry = T.Zero;
                    if (top + i < rows)
                        entry = adjoint ? Matrix.Conjugate(a[j, top + i]) : a[top + i, j];
                    Complex scaled = Matrix.ToComplex(entry) * scale;
                    packed[i] = Matrix.Entry<T>(scaled);
                    if (parts == 2)
                        packed[height + i] = Matrix.Entry<T>(new Complex(-scaled.Imaginary, scaled.Real));
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void AddBlock<T>(Matrix<T> sum, double* packed, Matrix<T> b)
        where T : unmanaged, INumberBase<T>
    {
        int parts = sizeof(T) / sizeof(double);
        int rows = parts * sum.Rows;
        int depth = parts * b.Rows;
        double* tile = stackalloc double[TileRows * TileColumns];
        fixed (T* result = &sum[0, 0], right = &b[0, 0])
        {
            for (int left = 0; left < sum.Columns; left += TileColumns)
            {
                int width = Math.Min(TileColumns, sum.Columns - left);
                double* columns = (double*)(right + (nint)left * b.Stride);
                for (int top = 0; top < rows; top += TileRows)
                {
                    MultiplyTile(packed + top * depth, columns, parts * b.Stride, width, depth, tile);
                    for (int j = 0; j < width; j++)
                    {
                        double* target = (double*)(result + (nint)(left + j) * sum.Stride) + top;
                        Accumulate(tile + j * TileRows, target, Math.Min(TileRows, rows - top));
                    }
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Accumulate(double* source, double* target, int count)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
            (Vector.Load(target + i) + Vector.Load(source + i)).Store(target + i);
        for (; i < count; i++)
            target[i] += source[i];
    }

    /// <summary>Where B has fewer than four columns left, its last one is multiplied again, and not used.</summary>
    [MethodImpl(Hot)]
    private static void MultiplyTile(double* a, double* b, nint stride, int width, int depth, double* tile)
    {
        double* b1 = b + Math.Min(1, width - 1) * stride;
        double* b2 = b + Math.Min(2, width - 1) * stride;
        double* b3 = b + Math.Min(3, width - 1) * stride;
        TileColumn c0 = default, c1 = default, c2 = default, c3 = default;
        for (nint k = 0; k < depth; k++, a += TileRows)
        {
            var column = new TileColumn(a);
            c0.Add(column, b[k]);
            c1.Add(column, b1[k]);
            c2.Add(column, b2[k]);
            c3.Add(column, b3[k]);
        }

        c0.Store(tile);
        c1.Store(tile + TileRows);
        c2.Store(tile + 2 * TileRows);
        c3.Store(tile + 3 * TileRows);
    }

    [method: MethodImpl(Inline)]
    private struct TileColumn(double* source)
    {
        private Vector<double> top = Vector.Load(source);
        private Vector<double> middle = Vector.Load(source + Vector<double>.Count);
        private Vector<double> bottom = Vector.Load(source + 2 * Vector<double>.Count);

        [MethodImpl(Inline)]
        public void Add(TileColumn column, double factor)
        {
            var lanes = new Vector<double>(factor);
            top = Vector.MultiplyAddEstimate(column.top, lanes, top);
            middle = Vector.MultiplyAddEstimate(column.middle, lanes, middle);
            bottom = Vector.MultiplyAddEstimate(column.bottom, lanes, bottom);
        }

        [MethodImpl(Inline)]
        public readonly void Store(double* target)
        {
            top.Store(target);
            middle.Store(target + Vector<double>.Count);
            bottom.Store(target + 2 * Vector<double>.Count);
        }
    }
}
