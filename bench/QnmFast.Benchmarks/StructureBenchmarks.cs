using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>The paper's grating from 0 to 0.73 by its modes and directly, at 51 harmonics on one thread; and a stack's modes.</summary>
public class StructureBenchmarks
{
    private const double Highest = 0.73;
    private const int Sampled = 20;

    private static readonly SolverOptions Harmonics = new() { Harmonics = 51 };
    private static readonly Structure Grating = new(
        [new(0.6, [new(0.4, 11), new(0.6, 1)]), new(0.4, 11)],
        new() { Angle = 30, Period = 1 });
    private static readonly Structure Slabs = new([new(1, 1.1025), new(1, 9)]);

    private readonly DirectSolver direct = new(Grating, Highest, Harmonics);
    private readonly double[] samples = FrequencyGrid.Uniform(0.01, Highest, Sampled);
    private readonly Complex[] s = new Complex[4 * Sampled];

    /// <summary>Every direct point costs the same, so a few spread over the range stand for the whole grid.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Sampled)]
    public void DirectPoint() => direct.Sweep(samples, s);

    /// <summary>Finding and counting the 13 modes, tuning, and sweeping the grid that puts five points in the narrowest line.</summary>
    [Benchmark]
    public Complex[] SpectrumByModes()
    {
        FoundModes found = ModeFinder.Find(Grating, Highest, 0.1, Harmonics);
        if (found is not { Modes.Count: 13, IsCountConfirmed: true })
            throw new InvalidOperationException("The grating has 13 modes.");
        double narrowest = 2 * found.Modes.Poles.ToArray().Min(pole => -pole.Imaginary);
        double[] grid = FrequencyGrid.Uniform(0, Highest, (int)(5 * Highest / narrowest) + 1);
        var spectrum = new Complex[4 * grid.Length];
        ScatteringModel.Create(Reciprocity.Tune(found.Modes).Modes).Sweep(grid, spectrum);
        return spectrum;
    }

    [Benchmark]
    public FoundModes TwoSlabsModes() => ModeFinder.Find(Slabs, 1.48, 1);
}
