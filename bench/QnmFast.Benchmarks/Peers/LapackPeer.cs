using System.Runtime.InteropServices;
using QnmFast.LinearAlgebra;

namespace QnmFast.Benchmarks;

/// <summary>
/// zpotrf and zpotrs in a loop on one thread, called directly, with reused buffers and one triangle of M assembled.
/// </summary>
internal sealed unsafe class LapackPeer
{
    private readonly delegate* unmanaged<byte*, int*, Complex*, int*, int*, nint, void> factor;
    private readonly delegate* unmanaged<byte*, int*, int*, Complex*, int*, Complex*, int*, int*, nint, void> solve;
    private readonly NativeVendor vendor;
    private readonly Complex[] matrix, solution;

    public LapackPeer(string path, int order, int ports)
    {
        nint library = NativeLibrary.Load(path);
        factor = (delegate* unmanaged<byte*, int*, Complex*, int*, int*, nint, void>)NativeLibrary.GetExport(library,
            "zpotrf_");
        solve = (delegate* unmanaged<byte*, int*, int*, Complex*, int*, Complex*, int*, int*, nint, void>)
            NativeLibrary.GetExport(library, "zpotrs_");
        vendor = new NativeVendor(library);
        matrix = new Complex[order * order];
        solution = new Complex[order * ports];
    }

    public static string MklPath => Environment.GetEnvironmentVariable("QNMFAST_TEST_MKL") ?? "libmkl_rt.so";

    public static string OpenBlasPath => "libopenblas.so.0";

    /// <summary>For OpenBLAS this names the kernel that it took.</summary>
    public string Version => vendor.Version;

    public void Solve(Complex[] poles, Complex[] couplings, int order, int ports, Complex[] k)
    {
        using var oneThread = vendor.OneThread();
        byte lower = (byte)'L';
        int info;
        fixed (Complex* m = matrix, x = solution, allPoles = poles, allCouplings = couplings)
        {
            for (int first = 0; first < poles.Length; first += order)
            {
                Assemble(allPoles + first, allCouplings + first * ports, order, ports, m, x);
                factor(&lower, &order, m, &order, &info, 1);
                solve(&lower, &order, &ports, m, &order, x, &order, &info, 1);
                for (int n = 0; n < order; n++)
                {
                    for (int p = 0; p < ports; p++)
                        k[(first + n) * ports + p] = x[p * order + n];
                }
            }
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(Simd.Jit.Hot)]
    private static void Assemble(Complex* w, Complex* d, int order, int ports, Complex* m, Complex* x)
    {
        for (int l = 0; l < order; l++)
        {
            for (int p = 0; p < ports; p++)
                x[p * order + l] = d[l * ports + p].Conjugate();
            for (int n = l; n < order; n++)
            {
                Complex overlap = 0;
                for (int p = 0; p < ports; p++)
                    overlap += d[n * ports + p].Conjugate() * d[l * ports + p];
                m[l * order + n] = overlap * DenseMMatrix.Kernel(w[n], w[l]);
            }
        }
    }
}
