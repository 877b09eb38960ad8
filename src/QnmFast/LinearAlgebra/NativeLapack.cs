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
    }

    public string Name => vendor.Name;

    public string Description => vendor.Version;

    public void AddProduct<T>(Matrix<T> sum, double scale, Matrix<T> a, Matrix<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>
    {
        if (sum.IsEmpty || b.IsEmpty)
            return;
        using var oneThread = vendor.OneThread();
        int rows = sum.Rows, columns = sum.Columns, inner = b.Rows;
        int strideA = a.Stride, strideB = b.Stride, stride = sum.Stride;
        byte plain = (byte)'N', first = (byte)(adjointFirst ? 'C' : 'N');
        var gemm = typeof(T) == typeof(double) ? routines.Dgemm : routines.Zgemm;
        T alpha = Matrix.Entry<T>(scale), one = T.One;
        fixed (T* left = &a[0, 0], right = &b[0, 0], result = &sum[0, 0])
        {
            gemm(
                &first, &plain, &rows, &columns, &inner,
                &alpha, left, &strideA, right, &strideB, &one, result, &stride, 1, 1);
        }
    }

    public bool Solve<T>(Matrix<T> a, Matrix<T> b, Span<int> pivots)
        where T : unmanaged, INumberBase<T>
    {
        using var oneThread = vendor.OneThread();
        int order = a.Rows, columns = b.Columns, strideA = a.Stride, strideB = b.Stride, info;
        byte plain = (byte)'N';
        var getrf = typeof(T) == typeof(double) ? routines.Dgetrf : routines.Zgetrf;
        var getrs = typeof(T) == typeof(double) ? routines.Dgetrs : routines.Zgetrs;
        fixed (T* factors = &a[0, 0], solution = &b[0, 0])
        fixed (int* swaps = pivots)
        {
            getrf(&order, &order, factors, &strideA, swaps, &info);
            if (info == 0)
                getrs(&plain, &order, &columns, factors, &strideA, swaps, solution, &strideB, &info, 1);
        }

        // Fortran counts from 1.
        foreach (ref int pivot in pivots)
            pivot--;
        return info == 0;
    }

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

    public (Matrix<T> Q, Matrix<T> R) ThinQr<T>(Matrix<T> a)
        where T : unmanaged, INumberBase<T>
    {
        using var oneThread = vendor.OneThread();
        int rows = a.Rows, columns = a.Columns, length = 64 * columns, info;
        bool isReal = typeof(T) == typeof(double);
        var geqrf = isReal ? routines.Dgeqrf : routines.Zgeqrf;
        var orgqr = isReal ? routines.Dorgqr : routines.Zungqr;
        Matrix<T> q = isReal ? a : new Matrix<T>(rows, columns + 1, WithSpareColumn(a))[.., ..columns];
        var triangle = new Matrix<T>(columns, columns);
        fixed (T* matrix = &q[0, 0], reflectors = new T[columns], work = new T[length + rows])
        {
            geqrf(&rows, &columns, matrix, &rows, reflectors, work, &length, &info);
            for (int j = 0; j < columns; j++)
                q.Column(j)[..(j + 1)].CopyTo(triangle.Column(j));
            if (info == 0)
                orgqr(&rows, &columns, &columns, matrix, &rows, reflectors, work, &length, &info);
        }

        return info == 0 ? (isReal ? q : q.Copy(), triangle) : throw Failure("geqrf", info);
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

        // The query does not size the real workspace, so this is the largest that any version asks for.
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

        if (info != 0)
            throw Failure("zgesdd", info);
        return (left[.., ..^1].Copy(), values, right[.., ..^1].Copy());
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

    /// <summary>
    /// The zgemv of OpenBLAS 0.3.21 reads one element past its vector. Householder reductions pass it rows, so that is
    /// a column past the matrix, which crashes if no memory is there. Their arrays, workspace included, therefore get a
    /// column to spare.
    /// </summary>
    private static T[] WithSpareColumn<T>(Matrix<T> a)
        where T : unmanaged, INumberBase<T>
    {
        var padded = new T[a.Data.Length + a.Rows];
        a.Data.CopyTo(padded, 0);
        return padded;
    }

    private NumericalException Failure(string routine, int info) => new(
        Invariant($"{routine} in {Name} failed with info = {info}."));
}
