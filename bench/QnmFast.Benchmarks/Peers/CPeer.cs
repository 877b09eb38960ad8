using System.Diagnostics;
using System.Runtime.InteropServices;

namespace QnmFast.Benchmarks;

/// <summary>The peers in C, compiled for the vector width that this process runs at, and called in it.</summary>
internal static unsafe class CPeer
{
    private static readonly Lazy<nint> PoleSum = new(() => Compile("pole_sum"));
    private static readonly Lazy<nint> FoldedSum = new(() => Compile("folded"));
    private static readonly Lazy<nint> Layers = new(() => Compile("stack"));

    /// <summary>The sum over every pole and entry.</summary>
    public static void Sweep(Complex[] poles, Complex[] residues, double[] frequencies, Complex[] s)
    {
        fixed (Complex* w = poles, r = residues, output = s)
        fixed (double* f = frequencies)
            ((delegate* unmanaged<int, Complex*, Complex*, int, double*, Complex*, void>)PoleSum.Value)(
                poles.Length, w, r, frequencies.Length, f, output);
    }

    /// <summary>The folded sum of a reciprocal two-port, with its table made beforehand.</summary>
    public static Action Folded(ScatteringModel model, double[] frequencies, Complex[] s)
    {
        var terms = new FoldedTerms(model);
        double[] table = [.. Enumerable.Range(0, terms.Modes).SelectMany(n => terms.Shape(n).Concat(terms.Weights(n)))];
        nint function = FoldedSum.Value;
        return () =>
        {
            fixed (double* modes = table, f = frequencies)
            fixed (Complex* output = s)
                ((delegate* unmanaged<int, double*, int, double*, Complex*, void>)function)(
                    terms.Modes, modes, frequencies.Length, f, output);
        };
    }

    /// <summary>The power that a lossless stack in air transmits at normal incidence, with vectorized sines.</summary>
    public static void Stack(double[] indices, double[] thicknesses, double back, double[] frequencies, double[] power)
    {
        fixed (double* n = indices, d = thicknesses, f = frequencies, output = power)
            ((delegate* unmanaged<int, double*, double*, double, int, double*, double*, void>)Layers.Value)(
                indices.Length, n, d, back, frequencies.Length, f, output);
    }

    /// <summary>The function that has its file's name.</summary>
    public static nint Compile(string name)
    {
        string stem = Path.Join(AppContext.BaseDirectory, "Peers", name);
        string[] target = (RuntimeInformation.ProcessArchitecture, Hardware.Width) switch
        {
            (Architecture.X64, VectorWidth.Bits512) => ["-march=native", "-mprefer-vector-width=512"],
            (Architecture.X64, VectorWidth.Bits256) => ["-march=x86-64-v3", "-mtune=native"],
            (Architecture.X64, _) => ["-march=x86-64-v2", "-mtune=native"],
            _ => ["-march=native"],
        };
        Gcc(["-O3", "-ffast-math", "-fopenmp-simd", .. target, "-fPIC", "-c", stem + ".c", "-o", stem + ".o"]);

        // Linking with -ffast-math would switch the whole process to flushing subnormals.
        Gcc(["-shared", stem + ".o", "-o", stem + ".so", "-lm"]);
        return NativeLibrary.GetExport(NativeLibrary.Load(stem + ".so"), name);
    }

    private static void Gcc(string[] arguments)
    {
        using var gcc = Process.Start("gcc", arguments);
        gcc.WaitForExit();
        if (gcc.ExitCode != 0)
            throw new InvalidOperationException("gcc failed.");
    }
}
