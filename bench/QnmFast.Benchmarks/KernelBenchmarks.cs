using QnmFast.Simd;

namespace QnmFast.Benchmarks;

/// <summary>
/// 100 modes: the sweep against the folded C, and the direct pole sum against the same number of flops in bare FMAs.
/// </summary>
public class KernelBenchmarks
{
    private const int Modes = 100, Points = 4096;

    /// <summary>Per mode and point: 14 FMAs, two additions, a multiplication and a division.</summary>
    private const int Flops = 32;

    private readonly ScatteringModel model = ScatteringModel.Create(Inputs.Reciprocal(Modes));
    private readonly ScatteringModel direct =
        ScatteringModel.Create(Inputs.Reciprocal(Modes), new() { InterpolateFarPoles = false });
    private readonly ScatteringModel product =
        ScatteringModel.Create(Inputs.Reciprocal(Modes), new() { Kernel = SweepKernel.ProductForm });
    private readonly double[] grid = FrequencyGrid.Uniform(0, 1, Points);
    private readonly Complex[] s = new Complex[4 * Points];
    private Action folded = null!;

    [GlobalSetup]
    public void CheckC() => folded = Inputs.CheckedFoldedC(model, grid, s);

    [Benchmark(Baseline = true)]
    public void Sweep() => model.Sweep(grid, s);

    [Benchmark]
    public void FoldedC() => folded();

    [Benchmark]
    public void PoleSum() => direct.Sweep(grid, s);

    [Benchmark]
    public void ProductForm() => product.Sweep(grid, s);

    [Benchmark]
    public double FmaPeak()
    {
        var peak = new Peak { Seed = grid[1] };
        Lanes.Run(Hardware.Width, ref peak);
        return peak.Seed;
    }

    private struct Peak : ILaneJob
    {
        public double Seed;

        /// <summary>Twelve independent chains hide the latency of two FMA pipes.</summary>
        [System.Runtime.CompilerServices.MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            T x = T.Of(Seed), a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
            T g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
            for (int step = Modes * Points * Flops / (24 * T.Count); step > 0; step--)
            {
                a = T.MulAdd(x, x, a);
                b = T.MulAdd(x, x, b);
                c = T.MulAdd(x, x, c);
                d = T.MulAdd(x, x, d);
                e = T.MulAdd(x, x, e);
                f = T.MulAdd(x, x, f);
                g = T.MulAdd(x, x, g);
                h = T.MulAdd(x, x, h);
                i = T.MulAdd(x, x, i);
                j = T.MulAdd(x, x, j);
                k = T.MulAdd(x, x, k);
                l = T.MulAdd(x, x, l);
            }

            Seed = T.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
        }
    }
}
