namespace QnmFast.LinearAlgebra;

/// <summary>A native library's gemm, getrf and getrs, whose real and complex forms take the same arguments.</summary>
internal sealed unsafe class NativeBlocks(Func<string, nint> export, NativeVendor vendor) : IBlockAlgebra
{
    private readonly Routines real = new(export, "d");
    private readonly Routines complex = new(export, "z");

    public void AddProduct<T>(Dense<T> sum, double scale, Dense<T> a, Dense<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>
    {
        if (sum.IsEmpty || b.IsEmpty)
            return;
        using var oneThread = vendor.OneThread();
        int rows = sum.Rows, columns = sum.Columns, inner = b.Rows;
        int strideA = a.Stride, strideB = b.Stride, stride = sum.Stride;
        byte plain = (byte)'N', first = (byte)(adjointFirst ? 'C' : 'N');
        T alpha = Dense.From<T>(scale), one = T.One;
        fixed (T* left = &a[0, 0], right = &b[0, 0], result = &sum[0, 0])
        {
            For<T>().Gemm(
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
        fixed (T* factors = &a[0, 0], solution = &b[0, 0])
        fixed (int* pivots = new int[order])
        {
            For<T>().Getrf(&order, &order, factors, &strideA, pivots, &info);
            if (info == 0)
                For<T>().Getrs(&plain, &order, &columns, factors, &strideA, pivots, solution, &strideB, &info, 1);
        }

        return info == 0;
    }

    private Routines For<T>() => typeof(T) == typeof(double) ? real : complex;

    private readonly struct Routines(Func<string, nint> export, string prefix)
    {
        public readonly delegate* unmanaged[Cdecl]<
            byte*, byte*, int*, int*, int*, void*, void*, int*, void*, int*, void*, void*, int*, nint, nint,
            void> Gemm =
            (delegate* unmanaged[Cdecl]<
                byte*, byte*, int*, int*, int*, void*, void*, int*, void*, int*, void*, void*, int*, nint, nint, void>)
            export(prefix + "gemm");

        public readonly delegate* unmanaged[Cdecl]<int*, int*, void*, int*, int*, int*, void> Getrf =
            (delegate* unmanaged[Cdecl]<int*, int*, void*, int*, int*, int*, void>)export(prefix + "getrf");

        public readonly delegate* unmanaged[Cdecl]<
            byte*, int*, int*, void*, int*, int*, void*, int*, int*, nint, void> Getrs =
            (delegate* unmanaged[Cdecl]<byte*, int*, int*, void*, int*, int*, void*, int*, int*, nint, void>)
            export(prefix + "getrs");
    }
}
