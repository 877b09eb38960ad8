namespace QnmFast.Benchmarks;

/// <summary>The two kernels beyond two ports, on a general model of 30 modes at 1024 points.</summary>
public class PortBenchmarks
{
    private readonly double[] grid = FrequencyGrid.Uniform(0, 1, 1024);
    private ScatteringModel? sum, product;
    private Complex[] s = [];

    [Params(1, 3, 4, 16)]
    public int Ports { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        sum = ScatteringModel.Create(Inputs.General(30, Ports), new() { InterpolateFarPoles = false });
        product = ScatteringModel.Create(sum.Modes, new() { Kernel = SweepKernel.ProductForm });
        s = new Complex[grid.Length * Ports * Ports];
    }

    [Benchmark(Baseline = true)]
    public void PoleSum() => sum!.Sweep(grid, s);

    [Benchmark]
    public void ProductForm() => product!.Sweep(grid, s);
}
