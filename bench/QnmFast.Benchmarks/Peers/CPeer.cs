using System.Diagnostics;
using System.Runtime.InteropServices;

namespace QnmFast.Benchmarks;

/// <summary>pole_sum.c, compiled for this processor and called in this process.</summary>
internal static unsafe class CPeer
{
    private static readonly delegate* unmanaged<int, Complex*, Complex*, int, double*, Complex*, void> PoleSum = Compile();

    public static void Sweep(Complex[] poles, Complex[] residues, double[] frequencies, Complex[] s)
    {
        fixed (Complex* w = poles, r = residues, output = s)
        fixed (double* f = frequencies)
            PoleSum(poles.Length, w, r, frequencies.Length, f, output);
    }

    private static delegate* unmanaged<int, Complex*, Complex*, int, double*, Complex*, void> Compile()
    {
        string stem = Path.Join(AppContext.BaseDirectory, "Peers", "pole_sum");
        string[] width = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? ["-mprefer-vector-width=512"] : [];
        Gcc(["-O3", "-march=native", "-ffast-math", "-fopenmp-simd", .. width, "-fPIC", "-c", stem + ".c", "-o", stem + ".o"]);

        // Linking with -ffast-math would switch the whole process to flushing subnormals.
        Gcc(["-shared", stem + ".o", "-o", stem + ".so"]);
        return (delegate* unmanaged<int, Complex*, Complex*, int, double*, Complex*, void>)
            NativeLibrary.GetExport(NativeLibrary.Load(stem + ".so"), "pole_sum");
    }

    private static void Gcc(string[] arguments)
    {
        using var gcc = Process.Start("gcc", arguments);
        gcc.WaitForExit();
        if (gcc.ExitCode != 0)
            throw new InvalidOperationException("gcc failed.");
    }
}
