using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>The paper's grating below its cutoff, by its modes and directly, at 51 harmonics on one thread; and a stack's modes.</summary>
public class StructureBenchmarks
{
    private const int Sampled = 20;

    private static readonly FrequencyBand Band = new(0.005, 0.66);
    private static readonly SolverOptions Harmonics = new() { Harmonics = 51 };
    private static readonly Structure Grating = new(
        [new(0.6, [new(0.4, 11), new(0.6, 1)]), new(0.4, 11)],
        new() { Angle = 30, Period = 1 });
    private static readonly Structure Slabs = new([new(1, 1.1025), new(1, 9)]);

    private readonly DirectSolver direct = DirectSolver.ForBand(Grating, Band, Harmonics);
    private readonly double[] samples = FrequencyGrid.Uniform(Band.From, Band.To, Sampled);
    private readonly Complex[] s = new Complex[4 * Sampled];

    /// <summary>The grid that puts five points in the narrowest line.</summary>
    private double[] grid = [];

    [GlobalSetup]
    public void Setup()
    {
        ModeSet table = BandModes.Find(Grating, Band, new() { Solver = Harmonics }).Fit.Tables[0];
        double narrowest = 2 * BandModes.Resonances(table).Min(pole => -pole.Imaginary);
        grid = FrequencyGrid.Uniform(Band.From, Band.To, (int)(5 * (Band.To - Band.From) / narrowest) + 1);
        direct.Sweep(samples, s);
        var fitted = new Complex[s.Length];
        ScatteringModel.Create(table).Sweep(samples, fitted);
        Inputs.Check("The fit", s, fitted, 1e-6);
        Console.WriteLine($"// The grid has {grid.Length} points.");
    }

    /// <summary>Every direct point costs about the same, so a few spread over the band stand for the whole grid.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Sampled)]
    public void DirectPoint() => direct.Sweep(samples, s);

    /// <summary>Solving, fitting, checking, and sweeping the grid.</summary>
    [Benchmark]
    public Complex[] SpectrumByFit()
    {
        var spectrum = new Complex[4 * grid.Length];
        BandModes.Find(Grating, Band, new() { Solver = Harmonics }).Fit.Sweep(grid, spectrum);
        return spectrum;
    }

    /// <summary>Finding and counting the 13 modes up to 0.73, tuning, and sweeping the grid.</summary>
    [Benchmark]
    public Complex[] SpectrumByContour()
    {
        FoundModes found = ModeFinder.Find(Grating, 0.73, 0.1, Harmonics);
        if (found is not { Modes.Count: 13, IsCountConfirmed: true })
            throw new InvalidOperationException("The grating has 13 modes.");
        var spectrum = new Complex[4 * grid.Length];
        ScatteringModel.Create(Reciprocity.Tune(found.Modes).Modes).Sweep(grid, spectrum);
        return spectrum;
    }

    [Benchmark]
    public FoundModes TwoSlabsModes() => ModeFinder.Find(Slabs, 1.48, 1);
}
