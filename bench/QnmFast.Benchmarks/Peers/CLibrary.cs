using System.Runtime.InteropServices;

namespace QnmFast.Benchmarks;

/// <summary>A model inside the ahead-of-time compiled library, reached as a C program reaches it.</summary>
internal sealed unsafe class CLibrary
{
    private readonly delegate* unmanaged<nint, double*, long, Complex*, long, int, int> sweep;
    private readonly nint model;

    public CLibrary(ModeSet set)
    {
        nint library = NativeLibrary.Load(
            Environment.GetEnvironmentVariable("QNMFAST_BENCH_LIBRARY") ?? "libqnmfast.so"), modes, created;
        var createModes = (delegate* unmanaged<Complex*, long, Complex*, long, int, void*, nint*, int>)
            NativeLibrary.GetExport(library, "qnmfast_modes_create");
        fixed (Complex* poles = set.Poles, couplings = set.Couplings)
            createModes(poles, set.Count, couplings, set.Couplings.Length, set.Ports, null, &modes);
        ((delegate* unmanaged<nint, nint*, int>)NativeLibrary.GetExport(library, "qnmfast_model_create"))(modes,
            &created);
        model = created;
        sweep = (delegate* unmanaged<nint, double*, long, Complex*, long, int, int>)NativeLibrary.GetExport(library,
            "qnmfast_model_sweep");
    }

    public void Sweep(double[] frequencies, Complex[] s)
    {
        fixed (double* f = frequencies)
        fixed (Complex* output = s)
            sweep(model, f, frequencies.Length, output, s.Length, 1);
    }
}
