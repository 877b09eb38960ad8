namespace QnmFast.Benchmarks;

/// <summary>A million points with 10 and 1000 modes, against only writing the output.</summary>
public class DenseBenchmarks
{
    private const int Points = 1_000_000;

    private readonly ScatteringModel few = ScatteringModel.Create(Inputs.Reciprocal(10)),
        many = ScatteringModel.Create(Inputs.Reciprocal(1000));
    private readonly ScatteringModel direct =
        ScatteringModel.Create(Inputs.Reciprocal(1000), new() { InterpolateFarPoles = false });
    private readonly double[] grid = FrequencyGrid.Uniform(0, 1, Points);
    private readonly Complex[] s = new Complex[4 * Points];

    [GlobalSetup(Target = nameof(ThousandModes))]
    public void Check()
    {
        ThousandModesDirect();
        Complex[] expected = [.. s];
        ThousandModes();
        Inputs.Check(nameof(ThousandModes), expected, s);
    }

    /// <summary>Not with zeros, which some processors write faster than anything else.</summary>
    [Benchmark(Baseline = true)]
    public void Fill() => s.AsSpan().Fill(new Complex(1, 2));

    [Benchmark]
    public void TenModes() => few.Sweep(grid, s);

    [Benchmark]
    public void ThousandModes() => many.Sweep(grid, s);

    [Benchmark]
    public void ThousandModesDirect() => direct.Sweep(grid, s);
}
