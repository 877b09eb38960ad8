namespace QnmFast.Benchmarks;

/// <summary>
/// The time per design from 10 modes and 2 ports to a least-squares objective in |S₂₁|² at 200 points.
/// </summary>
public class ObjectiveBenchmarks
{
    private const int Designs = 512;

    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 1, 200),
        Target = [.. Grid.Select(f => f is > 0.4 and < 0.6 ? 1.0 : 0)];
    private static NumPyPeer? numpy;

    private readonly (Complex[] Poles, Complex[] Couplings) designs = Inputs.Designs(Designs, 10, 2);
    private readonly DesignBatch batch = new(10, 2, Grid);
    private readonly Objective objective = Objective.PowerLeastSquares([new(1, 0)], Target);
    private readonly Complex[] byPole = new Complex[10 * Designs], byCoupling = new Complex[20 * Designs];
    private readonly Complex[] lossy =
        Inputs.Absorbing(Inputs.Designs(Designs, 10, 2).Poles), byLossyPole = new Complex[10 * Designs];
    private readonly Complex[] s = new Complex[Designs * 4 * Grid.Length];
    private readonly double[] values = new double[Designs];
    private readonly SolveStatus[] status = new SolveStatus[Designs];

    [GlobalSetup(Target = nameof(NumPy))]
    public void StartNumPy() => StartPython("objective");

    [GlobalSetup(Target = nameof(FoldedNumPy))]
    public void StartFoldedNumPy() => StartPython("folded_objective");

    [GlobalCleanup(Targets = [nameof(NumPy), nameof(FoldedNumPy)])]
    public void StopPython() => numpy!.Dispose();

    [Benchmark(Baseline = true, OperationsPerInvoke = Designs)]
    public void Value() => batch.Evaluate(designs.Poles, designs.Couplings, objective, values, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void LossyValue() => batch.EvaluateLossy(designs.Poles, lossy, designs.Couplings, objective, values, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void ValueAndGradient() =>
        batch.Gradient(designs.Poles, designs.Couplings, objective, values, byPole, byCoupling, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void LossyValueAndGradient() =>
        batch.GradientLossy(
            designs.Poles, lossy, designs.Couplings, objective, values, byPole, byLossyPole, byCoupling, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void Spectrum() => batch.Sweep(designs.Poles, designs.Couplings, s, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void LossySpectrum() => batch.SweepLossy(designs.Poles, lossy, designs.Couplings, s, status);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void FoldedNumPy() => numpy!.Repeat(1);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void NumPy() => numpy!.Repeat(1);

    private void StartPython(string task)
    {
        numpy = new(
            task,
            ("poles", designs.Poles),
            ("couplings", designs.Couplings),
            ("frequencies", [.. Grid]),
            ("target", [.. Target]));
        Value();
        Inputs.Check(task, [.. values], numpy.Answer(), 1e-10);
    }
}
