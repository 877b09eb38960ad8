namespace QnmFast.Benchmarks;

/// <summary>A reciprocal two-port of 10 modes at 4096 points, against every peer.</summary>
public class SweepBenchmarks
{
    private const int Points = 4096, Repeats = 100;

    private static readonly ModeSet Modes = Inputs.Reciprocal(10);
    private static readonly ScatteringModel Model =
        ScatteringModel.Create(Modes), General = ScatteringModel.Create(Inputs.General(10, 2));
    private static readonly ScatteringModel Product =
        ScatteringModel.Create(Modes, new() { Kernel = SweepKernel.ProductForm });
    private static readonly ScatteringModel Delayed = ScatteringModel.Create(Modes.WithPortDelays([0.3, 0.7]));
    private static readonly ScatteringModel Lossy = ScatteringModel.Create(
        new ModeSet(Modes.Poles, Modes.Couplings, 2, new() { LossyPoles = Inputs.Absorbing(Modes.Poles) }));
    private static readonly ScatteringModel LossyDelayed =
        ScatteringModel.Create(Lossy.Modes.WithPortDelays([0.3, 0.7]));
    private static readonly Complex[] Poles = [.. Model.Poles], Residues = Inputs.Residues(Model);
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 1, Points);
    private static NumPyPeer? numpy;
    private static CLibrary? library;

    private readonly Complex[] s = new Complex[4 * Points];
    private readonly double[] uneven = [.. Grid.Select(f => f * f)];
    private readonly double[] re = new double[4 * Points], im = new double[4 * Points];
    private Action folded = null!;

    [GlobalSetup(Target = nameof(NumPy))]
    public void StartNumPy() => StartPython("sweep", ("poles", Poles), ("residues", Residues));

    [GlobalSetup(Target = nameof(FoldedNumPy))]
    public void StartFoldedNumPy() => StartPython("folded_sweep", ("poles", Poles), ("residues", Residues));

    [GlobalSetup(Target = nameof(ThroughPython))]
    public void StartPackage() =>
        StartPython("package", ("poles", [.. Modes.Poles]), ("couplings", [.. Modes.Couplings]));

    [GlobalSetup(Target = nameof(ThroughC))]
    public void LoadLibrary()
    {
        library = new CLibrary(Modes);
        ThroughC();
        Check(nameof(ThroughC), s);
    }

    [GlobalCleanup(Targets = [nameof(NumPy), nameof(FoldedNumPy), nameof(ThroughPython)])]
    public void StopPython() => numpy!.Dispose();

    [GlobalSetup(Targets = [nameof(CLoop), nameof(FoldedC)])]
    public void CheckC()
    {
        folded = Inputs.CheckedFoldedC(Model, Grid, s);
        Array.Clear(s);
        CLoop();
        Check(nameof(CLoop), s);
    }

    [GlobalSetup]
    public void CheckManaged()
    {
        PlainLoop();
        Check(nameof(PlainLoop), s);
        ProductForm();
        Check(nameof(ProductForm), s);
        TensorPrimitives();
        Check(
            nameof(TensorPrimitives),
            [.. s.Select((_, i) => new Complex(re[i % 4 * Points + i / 4], im[i % 4 * Points + i / 4]))]);
    }

    [Benchmark(Baseline = true)]
    public void Sweep() => Model.Sweep(Grid, s);

    [Benchmark]
    public void ThroughC() => library!.Sweep(Grid, s);

    [Benchmark(OperationsPerInvoke = Repeats)]
    public void ThroughPython() => numpy!.Repeat(Repeats);

    [Benchmark]
    public void Planar() => Model.SweepPlanar(Grid, re, im);

    [Benchmark]
    public void NotReciprocal() => General.Sweep(Grid, s);

    [Benchmark]
    public void PortDelays() => Delayed.Sweep(Grid, s);

    [Benchmark]
    public void PortDelaysOnUnevenGrid() => Delayed.Sweep(uneven, s);

    [Benchmark]
    public void WithLoss() => Lossy.Sweep(Grid, s);

    [Benchmark]
    public void WithLossAndDelays() => LossyDelayed.Sweep(Grid, s);

    [Benchmark]
    public void ProductForm() => Product.Sweep(Grid, s);

    [Benchmark]
    public void PlainLoop() => ManagedPeers.PlainLoop(Poles, Residues, Grid, s);

    [Benchmark]
    public void TensorPrimitives() => ManagedPeers.Tensors(Poles, Residues, Grid, re, im);

    [Benchmark]
    public void FoldedC() => folded();

    [Benchmark(OperationsPerInvoke = Repeats)]
    public void FoldedNumPy() => numpy!.Repeat(Repeats);

    [Benchmark]
    public void CLoop() => CPeer.Sweep(Poles, Residues, Grid, s);

    [Benchmark(OperationsPerInvoke = Repeats)]
    public void NumPy() => numpy!.Repeat(Repeats);

    private static void StartPython(string task, params (string, Complex[])[] inputs)
    {
        numpy = new(task, [.. inputs, ("frequencies", [.. Grid])]);
        Check(task, numpy.Answer());
    }

    private static void Check(string contender, Complex[] actual)
    {
        var expected = new Complex[4 * Points];
        Model.Sweep(Grid, expected);
        Inputs.Check(contender, expected, actual);
    }
}
