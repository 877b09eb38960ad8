using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.CsProj;

namespace QnmFast.Benchmarks;

/// <summary>
/// The main kernels with one job per vector width, each in a process whose runtime has the wider ones turned off.
/// </summary>
/// <remarks>The C is compiled for the same width, and for SSE in the scalar job.</remarks>
[Config(typeof(Widths))]
public class WidthBenchmarks
{
    private readonly ScatteringModel model = ScatteringModel.Create(Inputs.Reciprocal(10));
    private readonly (Complex[] Poles, Complex[] Couplings) problems = Inputs.Designs(256, 20, 2);
    private readonly double[] grid = FrequencyGrid.Uniform(0, 1, 4096);
    private readonly Complex[] s = new Complex[4 * 4096], k = new Complex[256 * 40];
    private readonly SolveStatus[] status = new SolveStatus[256];
    private readonly ScatteringModel poleSum =
        ScatteringModel.Create(Inputs.Reciprocal(10), new() { Kernel = SweepKernel.PoleSum });
    private Action folded = null!;

    [GlobalSetup]
    public void CheckWidth()
    {
        if (Environment.GetEnvironmentVariable("QNMFAST_BENCH_WIDTH") != $"{model.Width}")
            throw new InvalidOperationException($"This job runs at {model.Width}.");
        folded = Inputs.CheckedFoldedC(model, grid, s);
    }

    [Benchmark]
    public void Sweep() => model.Sweep(grid, s);

    [Benchmark]
    public void PoleSum() => poleSum.Sweep(grid, s);

    [Benchmark]
    public void FoldedC() => folded();

    [Benchmark]
    public void BatchSolve() => MMatrixBatch.Solve(problems.Poles, problems.Couplings, 20, 2, k, status);

    private sealed class Widths : ManualConfig
    {
        public Widths()
        {
            foreach (
                VectorWidth width in Enum.GetValues<VectorWidth>()
                    .Where(width => width != VectorWidth.Auto && width <= Hardware.Width))
            {
                string off =
                    width switch { VectorWidth.Scalar => "HWIntrinsic", VectorWidth.Bits128 => "AVX2", _ => "AVX512" };
                AddJob(Jobs.Short.WithToolchain(CsProjCoreToolchain.NetCoreApp10_0).WithId($"{width}")
                    .WithEnvironmentVariables(
                    new EnvironmentVariable($"DOTNET_Enable{off}", width == Hardware.Width ? "1" : "0"),
                    new EnvironmentVariable("QNMFAST_BENCH_WIDTH", $"{width}")));
            }

            HideColumns("EnvironmentVariables");
        }
    }
}
