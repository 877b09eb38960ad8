using System.Diagnostics;
using System.Runtime.InteropServices;
using QnmFast.LinearAlgebra;

namespace QnmFast.Benchmarks;

/// <summary>by_gemm.c on one library's dgemm, with the block of points that is quickest for it.</summary>
internal sealed unsafe class GemmPeer
{
    private static readonly Lazy<nint> Function = new(() => CPeer.Compile("by_gemm"));

    private readonly NativeVendor vendor;
    private readonly nint dgemm;
    private readonly double[] grid, shapes, weights, basis, triangles;
    private readonly int[] sources;
    private readonly int modes, entries;
    private readonly Complex[] s;
    private int block;

    public GemmPeer(string path, ScatteringModel model, double[] grid, Complex[] s)
    {
        nint library = NativeLibrary.Load(path);
        vendor = new NativeVendor(library);
        dgemm = NativeLibrary.GetExport(library, "dgemm_");
        this.grid = grid;
        this.s = s;

        var terms = new FoldedTerms(model);
        int ports = model.Ports;
        modes = terms.Modes;
        entries = terms.Slots.Length;
        shapes = [.. Enumerable.Range(0, modes).SelectMany(terms.Shape)];
        IEnumerable<double> Column(int mode, int part) => terms.Weights(mode).Where((_, i) => i % 2 == part);
        IEnumerable<double> constant =
            terms.Slots.SelectMany(slot => new double[] { slot / ports == slot % ports ? -1 : 0, 0 });
        weights = [.. Enumerable.Range(0, 2 * modes).SelectMany(k => Column(k / 2, k % 2)), .. constant];
        int Source(int slot) =>
            Array.BinarySearch(terms.Slots, slot) is >= 0 and int own
                ? own
                : Source(slot % ports * ports + slot / ports);
        sources = [.. Enumerable.Range(0, ports * ports).Select(Source)];
        basis = new double[(2 * modes + 1) * grid.Length];
        triangles = new double[2 * entries * grid.Length];
        block = new[] { 16, 32, 64, 128, 256, grid.Length }.MinBy(LeastTime);
    }

    public void Sweep()
    {
        using var oneThread = vendor.OneThread();
        fixed (double* f = grid, shape = shapes, weight = weights, work = basis, halves = triangles)
        fixed (int* source = sources)
        fixed (Complex* output = s)
        {
            ((delegate* unmanaged<nint, int, int, double*, int, double*, int, int*, int, double*, double*, double*,
                Complex*, void>)
                Function.Value)(
                dgemm, block, modes, shape, entries, weight, sources.Length, source, grid.Length, f, work, halves,
                output);
        }
    }

    private TimeSpan LeastTime(int candidate) => Enumerable.Range(0, 7).Min(_ =>
    {
        block = candidate;
        long start = Stopwatch.GetTimestamp();
        Sweep();
        return Stopwatch.GetElapsedTime(start);
    });
}
