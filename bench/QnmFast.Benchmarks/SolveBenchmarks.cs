namespace QnmFast.Benchmarks;

/// <summary>M⁻¹D† for a batch by each method, assembly included, against MKL and OpenBLAS in a loop.</summary>
public class SolveBenchmarks
{
    private static readonly BatchOptions LaneCholesky = new() { Method = SolveMethod.Cholesky };

    private Complex[] poles = [], couplings = [], k = [];
    private SolveStatus[] status = [];
    private LapackPeer? mkl, openBlas;

    public static IEnumerable<Shape> Shapes =>
        [
            new(2, 2, 1024),
            new(8, 2, 512),
            new(8, 16, 256),
            new(20, 2, 256),
            new(256, 2, 8),
            new(257, 2, 8),
            new(1000, 2, 1),
        ];

    [ParamsSource(nameof(Shapes))]
    public Shape Batch { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        (poles, couplings) = Inputs.Designs(Batch.Designs, Batch.Order, Batch.Ports);
        k = new Complex[couplings.Length];
        status = new SolveStatus[Batch.Designs];
        mkl = new(LapackPeer.MklPath, Batch.Order, Batch.Ports);
        openBlas = new(LapackPeer.OpenBlasPath, Batch.Order, Batch.Ports);
        Auto();
        Complex[] expected = [.. k];
        foreach (Action peer in new Action[] { Mkl, OpenBlas, Cholesky })
        {
            peer();
            Inputs.Check(peer.Method.Name, expected, k, 1e-12 * expected.Max(Complex.Abs));
        }
    }

    [Benchmark(Baseline = true)]
    public void Auto() => MMatrixBatch.Solve(poles, couplings, Batch.Order, Batch.Ports, k, status);

    /// <summary>Past its largest order the forced method is LAPACK's.</summary>
    [Benchmark]
    public void Cholesky() => MMatrixBatch.Solve(
        poles, couplings, Batch.Order, Batch.Ports, k, status, Batch.Order <= 512
            ? LaneCholesky
            : new() { Method = SolveMethod.Lapack });

    [Benchmark]
    public void Mkl() => mkl!.Solve(poles, couplings, Batch.Order, Batch.Ports, k);

    [Benchmark]
    public void OpenBlas() => openBlas!.Solve(poles, couplings, Batch.Order, Batch.Ports, k);

    public readonly record struct Shape(int Order, int Ports, int Designs)
    {
        public override string ToString() => $"N={Order} P={Ports} ×{Designs}";
    }
}
