namespace QnmFast.Benchmarks;

/// <summary>
/// A batch of 20,000 solves of order 20, and one of 2000 sweeps of 10 modes at 200 points, on one thread and on two.
/// </summary>
public class ThreadBenchmarks
{
    private const int Solves = 20_000, Sweeps = 2000, Points = 200;

    private readonly (Complex[] Poles, Complex[] Couplings) problems = Inputs.Designs(Solves, 20, 2),
        designs = Inputs.Designs(Sweeps, 10, 2);
    private readonly Complex[] k = new Complex[Solves * 40], s = new Complex[Sweeps * Points * 4];
    private readonly SolveStatus[] status = new SolveStatus[Solves];
    private readonly DesignBatch batch = new(10, 2, FrequencyGrid.Uniform(0, 1, Points));

    [Params(1, 2)]
    public int Threads { get; set; }

    private RunOptions? Run => Threads == 1 ? null : new RunOptions { Threads = Threads };

    [Benchmark]
    public void BatchSolve() =>
        MMatrixBatch.Solve(problems.Poles, problems.Couplings, 20, 2, k, status, new() { Run = Run });

    [Benchmark]
    public void BatchSweep() => batch.Sweep(designs.Poles, designs.Couplings, s, status.AsSpan(0, Sweeps), Run);
}
