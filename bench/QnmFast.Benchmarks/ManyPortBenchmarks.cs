namespace QnmFast.Benchmarks;

/// <summary>Many ports against a real matrix product of MKL and of OpenBLAS, at 1024 points.</summary>
public class ManyPortBenchmarks
{
    private readonly double[] grid = FrequencyGrid.Uniform(0, 1, 1024);
    private ScatteringModel model = null!;
    private GemmPeer mkl = null!, openBlas = null!;
    private Complex[] s = [];

    [Params(16, 64)]
    public int Ports { get; set; }

    [Params(30, 200)]
    public int Modes { get; set; }

    [Params(false, true)]
    public bool Reciprocal { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        model = ScatteringModel.Create(Reciprocal ? Inputs.Reciprocal(Modes, Ports) : Inputs.General(Modes, Ports));
        if (model.IsSymmetric != Reciprocal)
            throw new InvalidOperationException("The model's symmetry is not as meant.");
        s = new Complex[grid.Length * Ports * Ports];
        Sweep();
        Complex[] expected = [.. s];
        mkl = new GemmPeer(LapackPeer.MklPath, model, grid, s);
        Inputs.Check(nameof(Mkl), expected, s);
        openBlas = new GemmPeer(LapackPeer.OpenBlasPath, model, grid, s);
        Inputs.Check(nameof(OpenBlas), expected, s);
    }

    [Benchmark(Baseline = true)]
    public void Sweep() => model.Sweep(grid, s);

    [Benchmark]
    public void Mkl() => mkl.Sweep();

    [Benchmark]
    public void OpenBlas() => openBlas.Sweep();
}
