namespace QnmFast.LinearAlgebra;

/// <summary>A native library's gemm, getrf and getrs, whose real and complex forms take the same arguments.</summary>
internal sealed unsafe class NativeBlocks(LapackRoutines routines, NativeVendor vendor) : IBlockAlgebra
{
    public void AddProduct<T>(Dense<T> sum, double scale, Dense<T> a, Dense<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>
    {
        if (sum.IsEmpty || b.IsEmpty)
            return;
        using var oneThread = vendor.OneThread();
        int rows = sum.Rows, columns = sum.Columns, inner = b.Rows;
        int strideA = a.Stride, strideB = b.Stride, stride = sum.Stride;
        byte plain = (byte)'N', first = (byte)(adjointFirst ? 'C' : 'N');
        var gemm = typeof(T) == typeof(double) ? routines.Dgemm : routines.Zgemm;
        T alpha = Dense.From<T>(scale), one = T.One;
        fixed (T* left = &a[0, 0], right = &b[0, 0], result = &sum[0, 0])
        {
            gemm(
                &first, &plain, &rows, &columns, &inner,
                &alpha, left, &strideA, right, &strideB, &one, result, &stride, 1, 1);
        }
    }

    public bool Solve<T>(Dense<T> a, Dense<T> b)
        where T : unmanaged, INumberBase<T>
    {
        using var oneThread = vendor.OneThread();
        int order = a.Rows, columns = b.Columns, strideA = a.Stride, strideB = b.Stride, info;
        byte plain = (byte)'N';
        var getrf = typeof(T) == typeof(double) ? routines.Dgetrf : routines.Zgetrf;
        var getrs = typeof(T) == typeof(double) ? routines.Dgetrs : routines.Zgetrs;
        fixed (T* factors = &a[0, 0], solution = &b[0, 0])
        fixed (int* pivots = new int[order])
        {
            getrf(&order, &order, factors, &strideA, pivots, &info);
            if (info == 0)
                getrs(&plain, &order, &columns, factors, &strideA, pivots, solution, &strideB, &info, 1);
        }

        return info == 0;
    }
}
