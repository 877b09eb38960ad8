using System.Buffers;

namespace QnmFast.LinearAlgebra;

/// <summary>A native library's LAPACK. A call with a length of −1 only asks for the size of its workspace.</summary>
internal sealed unsafe class NativeLapack : ILapack
{
    private readonly LapackRoutines routines;
    private readonly NativeVendor vendor;

    /// <exception cref="EntryPointNotFoundException">The library lacks a routine.</exception>
    public NativeLapack(nint library)
    {
        routines = new LapackRoutines(library);
        vendor = new NativeVendor(library);
        Blocks = new NativeBlocks(routines, vendor);
    }

    public string Name => vendor.Name;

    public string Description => vendor.Version;

    public IBlockAlgebra Blocks { get; }

    public bool CholeskySolve(Matrix<Complex> a, Matrix<Complex> b)
    {
        using var oneThread = vendor.OneThread();
        int order = a.Rows, columns = b.Columns, info;
        byte lower = (byte)'L';
        fixed (Complex* factor = a.Data, solution = b.Data)
        {
            routines.Zpotrf(&lower, &order, factor, &order, &info, 1);
            if (info == 0)
                routines.Zpotrs(&lower, &order, &columns, factor, &order, solution, &order, &info, 1);
        }

        return info == 0;
    }

    public bool CholeskySolve(Matrix<double> a, double[] b)
    {
        using var oneThread = vendor.OneThread();
        int order = a.Rows, columns = 1, info;
        byte lower = (byte)'L';
        fixed (double* factor = a.Data, solution = b)
        {
            routines.Dpotrf(&lower, &order, factor, &order, &info, 1);
            if (info == 0)
                routines.Dpotrs(&lower, &order, &columns, factor, &order, solution, &order, &info, 1);
        }

        return info == 0;
    }

    public bool LuSolve(Matrix<Complex> a, Matrix<Complex> b, out Complex logDeterminant)
    {
        using var oneThread = vendor.OneThread();
        int order = a.Rows, columns = b.Columns, info;
        byte plain = (byte)'N';
        int[] swaps = new int[order];
        fixed (Complex* factors = a.Data, solution = b.Data)
        fixed (int* pivots = swaps)
        {
            routines.Zgetrf(&order, &order, factors, &order, pivots, &info);
            if (info == 0)
                routines.Zgetrs(&plain, &order, &columns, factors, &order, pivots, solution, &order, &info, 1);
        }

        logDeterminant = a.LogDeterminantOfLu(swaps, firstIndex: 1);
        return info == 0;
    }

    public Complex[] Eigen(Matrix<Complex> a, Matrix<Complex>? vectors)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int order = a.Rows, length = -1, info;
        byte none = (byte)'N', right = (byte)(vectors is null ? 'N' : 'V');
        var values = new Complex[order];
        fixed (Complex* matrix = WithSpareColumn(a), w = values, v = vectors?.Data ?? values)
        fixed (double* realWork = new double[2 * order])
        {
            Complex size;
            routines.Zgeev(
                &none, &right, &order, matrix, &order, w, v, &order, v, &order, &size, &length, realWork, &info, 1, 1);
            length = (int)size.Real;

            // Even at small orders this is a large object, and a new one for each call would set off full collections.
            Complex[] workspace = ArrayPool<Complex>.Shared.Rent(length + order);
            fixed (Complex* work = workspace)
            {
                routines.Zgeev(
                    &none, &right, &order, matrix, &order, w, v, &order, v, &order,
                    work, &length, realWork, &info, 1, 1);
            }

            ArrayPool<Complex>.Shared.Return(workspace);
        }

        return info == 0 ? values : throw Failure("zgeev", info);
    }

    public Complex[] Eigenvalues(Matrix<double> a)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int order = a.Rows, length = -1, info;
        byte none = (byte)'N';
        double[] real = new double[order], imaginary = new double[order];
        fixed (double* matrix = a.Data, re = real, im = imaginary)
        {
            double size;
            routines.Dgeev(
                &none, &none, &order, matrix, &order, re, im, re, &order, re, &order, &size, &length, &info, 1, 1);
            length = (int)size;
            fixed (double* work = new double[length])
            {
                routines.Dgeev(
                    &none, &none, &order, matrix, &order, re, im, re, &order, re, &order, work, &length, &info, 1, 1);
            }
        }

        return info == 0 ? [.. real.Zip(imaginary, (x, y) => new Complex(x, y))] : throw Failure("dgeev", info);
    }

    public (Matrix<double> Q, Matrix<double> R) ThinQr(Matrix<double> a)
    {
        using var oneThread = vendor.OneThread();
        int rows = a.Rows, columns = a.Columns, length = 64 * columns, info;
        var triangle = new Matrix<double>(columns, columns);
        fixed (double* matrix = a.Data, reflectors = new double[columns], work = new double[length])
        {
            routines.Dgeqrf(&rows, &columns, matrix, &rows, reflectors, work, &length, &info);
            for (int j = 0; j < columns; j++)
                a.Column(j)[..(j + 1)].CopyTo(triangle.Column(j));
            if (info == 0)
                routines.Dorgqr(&rows, &columns, &columns, matrix, &rows, reflectors, work, &length, &info);
        }

        return info == 0 ? (a, triangle) : throw Failure("dgeqrf", info);
    }

    public double[] SingularValues(Matrix<Complex> a)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int order = a.Rows, length = 4 * order, info;
        byte none = (byte)'N';
        double[] values = new double[order];
        fixed (Complex* matrix = WithSpareColumn(a), work = new Complex[length + order])
        fixed (double* s = values, realWork = new double[7 * order])
        fixed (int* integerWork = new int[8 * order])
        {
            routines.Zgesdd(
                &none, &order, &order, matrix, &order, s, work, &order, work, &order,
                work, &length, realWork, integerWork, &info, 1);
        }

        return info == 0 ? values : throw Failure("zgesdd", info);
    }

    public (Matrix<double> U, double[] Values, Matrix<double> VTransposed) Svd(Matrix<double> a)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int rows = a.Rows, columns = a.Columns, length = -1, info;
        byte thin = (byte)'S';
        Matrix<double> left = new(rows, columns), right = new(columns, columns);
        double[] values = new double[columns];
        fixed (double* matrix = a.Data, s = values, u = left.Data, vt = right.Data)
        fixed (int* integerWork = new int[8 * columns])
        {
            double size;
            routines.Dgesdd(
                &thin, &rows, &columns, matrix, &rows, s, u, &rows, vt, &columns,
                &size, &length, integerWork, &info, 1);
            length = (int)size;
            fixed (double* work = new double[length])
            {
                routines.Dgesdd(
                    &thin, &rows, &columns, matrix, &rows, s, u, &rows, vt, &columns,
                    work, &length, integerWork, &info, 1);
            }
        }

        return info == 0 ? (left, values, right) : throw Failure("dgesdd", info);
    }

    public (Matrix<Complex> U, double[] Values, Matrix<Complex> VAdjoint) Svd(Matrix<Complex> a)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int rows = a.Rows, columns = a.Columns, length = -1, info;
        byte thin = (byte)'S';
        Matrix<Complex> left = new(rows, columns + 1), right = new(columns, columns + 1);
        double[] values = new double[columns];

        // The query does not size the real workspace. This is the larger of the bounds that LAPACK's versions have
        // asked for.
        long realLength = (long)columns * Math.Max(5 * columns + 7, 2 * rows + 2 * columns + 1);
        fixed (Complex* matrix = WithSpareColumn(a), u = left.Data, vh = right.Data)
        fixed (double* s = values, realWork = GC.AllocateUninitializedArray<double>(checked((int)realLength)))
        fixed (int* integerWork = new int[8 * columns])
        {
            Complex size;
            routines.Zgesdd(
                &thin, &rows, &columns, matrix, &rows, s, u, &rows, vh, &columns,
                &size, &length, realWork, integerWork, &info, 1);
            length = (int)size.Real;
            fixed (Complex* work = new Complex[length + rows])
            {
                routines.Zgesdd(
                    &thin, &rows, &columns, matrix, &rows, s, u, &rows, vh, &columns,
                    work, &length, realWork, integerWork, &info, 1);
            }
        }

        return info == 0 ? (WithoutLastColumn(left), values, WithoutLastColumn(right)) : throw Failure("zgesdd", info);
    }

    public (double[] Values, Matrix<double> Vectors) SymmetricEigen(Matrix<double> a)
    {
        a.CheckFinite();
        using var oneThread = vendor.OneThread();
        int order = a.Rows, length = -1, integerLength = -1, integerSize, info;
        byte withVectors = (byte)'V', lower = (byte)'L';
        double[] values = new double[order];
        fixed (double* matrix = a.Data, w = values)
        {
            double size;
            routines.Dsyevd(
                &withVectors, &lower, &order, matrix, &order, w,
                &size, &length, &integerSize, &integerLength, &info, 1, 1);
            length = (int)size;
            integerLength = integerSize;
            fixed (double* work = new double[length])
            fixed (int* integerWork = new int[integerLength])
            {
                routines.Dsyevd(
                    &withVectors, &lower, &order, matrix, &order, w,
                    work, &length, integerWork, &integerLength, &info, 1, 1);
            }
        }

        return info == 0 ? (values, a) : throw Failure("dsyevd", info);
    }

    public Matrix<Complex> Multiply(Matrix<Complex> a, Matrix<Complex> b)
    {
        using var oneThread = vendor.OneThread();
        int rows = a.Rows, columns = b.Columns, inner = a.Columns;
        byte plain = (byte)'N';
        Complex one = 1, zero = 0;
        var product = new Matrix<Complex>(rows, columns);
        fixed (Complex* left = a.Data, right = b.Data, result = product.Data)
        {
            routines.Zgemm(
                &plain, &plain, &rows, &columns, &inner, &one, left, &rows, right, &inner, &zero, result, &rows, 1, 1);
        }

        return product;
    }

    public Matrix<double> Multiply(Matrix<double> a, Matrix<double> b) => Multiply(a, b, transposeFirst: false);

    public Matrix<double> TransposeTimes(Matrix<double> a, Matrix<double> b) => Multiply(a, b, transposeFirst: true);

    public Matrix<double> Gram(Matrix<double> a) => Multiply(a, a, transposeFirst: true);

    /// <summary>
    /// The zgemv of OpenBLAS 0.3.21 reads one element past its vector. Householder reductions pass it rows, so that is
    /// a column past the matrix, which crashes if no memory is there. Their arrays, workspace included, therefore get a
    /// column to spare.
    /// </summary>
    private static Complex[] WithSpareColumn(Matrix<Complex> a)
    {
        var padded = new Complex[a.Data.Length + a.Rows];
        a.Data.CopyTo(padded, 0);
        return padded;
    }

    private static Matrix<Complex> WithoutLastColumn(Matrix<Complex> a) =>
        new(a.Rows, a.Columns - 1, a.Data[..^a.Rows]);

    private Matrix<double> Multiply(Matrix<double> a, Matrix<double> b, bool transposeFirst)
    {
        using var oneThread = vendor.OneThread();
        int rows = transposeFirst ? a.Columns : a.Rows, columns = b.Columns, inner = b.Rows, stride = a.Rows;
        byte plain = (byte)'N', first = (byte)(transposeFirst ? 'T' : 'N');
        double one = 1, zero = 0;
        var product = new Matrix<double>(rows, columns);
        if (product.Data.Length == 0 || inner == 0)
            return product;
        fixed (double* left = a.Data, right = b.Data, result = product.Data)
        {
            routines.Dgemm(
                &first, &plain, &rows, &columns, &inner,
                &one, left, &stride, right, &inner, &zero, result, &rows, 1, 1);
        }

        return product;
    }

    private NumericalException Failure(string routine, int info) => new(
        Invariant($"{routine} in {Name} failed with info = {info}."));
}
