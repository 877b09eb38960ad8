using System.Diagnostics;
using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>
/// The paper's grating below its cutoff, by its modes and directly, at 51 harmonics on one thread; and a stack's modes.
/// </summary>
public class StructureBenchmarks
{
    private static readonly FrequencyBand Band = new(0.005, 0.66);
    private static readonly SolverOptions Harmonics = new() { Harmonics = 51 };
    private static readonly Structure Grating = new(
        [new(0.6, [new(0.4, 11), new(0.6, 1)]), new(0.4, 11)],
        new() { Angle = 30, Period = 1 });
    private static readonly Structure Slabs = new([new(1, 1.1025), new(1, 9)]);

    /// <summary>The grid that puts five points in the narrowest line.</summary>
    private double[] grid = [];

    [GlobalSetup]
    public void Setup()
    {
        // The JIT optimizes a method in two steps of thirty calls, which the usual warm-up of calls this long does not
        // reach.
        ModeSet table = Enumerable.Range(0, 120).Select(_ => Fit()).ToArray()[^1].Tables[0];
        double narrowest = 2 * table.Poles.ToArray()
            .Where((pole, n) => !table.Background[n] && Band.Contains(pole.Real))
            .Min(pole => -pole.Imaginary);
        grid = FrequencyGrid.Uniform(Band.From, Band.To, (int)(5 * (Band.To - Band.From) / narrowest) + 1);
        double[] samples = FrequencyGrid.Uniform(Band.From, Band.To, 20);
        Complex[] s = new Complex[4 * samples.Length], fitted = new Complex[4 * samples.Length];
        Direct().Sweep(samples, s);
        ScatteringModel.Create(table).Sweep(samples, fitted);
        Inputs.Check("The fit", s, fitted, 1e-6);
        Console.WriteLine($"// The grid has {grid.Length} points.");
    }

    /// <summary>
    /// A shared host's speed drifts by more between the two benchmarks than within either. So their ratio is also
    /// taken with the two in turns: a fit after each hundred direct points, until the grid is done.
    /// </summary>
    [GlobalCleanup(Target = nameof(SpectrumByFit))]
    public void ReportRatioInTurns()
    {
        for (int pass = 0; pass < 3; pass++)
        {
            DirectSolver direct = Direct();
            Stopwatch directly = new(), byFit = new();
            double[][] parts = [.. grid.Chunk(100)];
            foreach (double[] part in parts)
            {
                directly.Start();
                direct.Sweep(part, new Complex[4 * part.Length]);
                directly.Stop();
                byFit.Start();
                SpectrumByFit();
                byFit.Stop();
            }

            double whole = directly.Elapsed.TotalSeconds, fitted = byFit.Elapsed.TotalSeconds / parts.Length;
            Console.WriteLine($"// In turns: {whole:f2} s directly, {fitted:f4} s fitted, ratio {whole / fitted:f1}.");
        }
    }

    /// <summary>Seconds a call, so it is timed only a few times.</summary>
    [Benchmark(Baseline = true)]
    [WarmupCount(0)]
    [IterationCount(3)]
    public Complex[] SpectrumDirectly()
    {
        var spectrum = new Complex[4 * grid.Length];
        Direct().Sweep(grid, spectrum);
        return spectrum;
    }

    /// <summary>Solving, fitting, checking, and sweeping the grid.</summary>
    [Benchmark]
    [IterationCount(60)]
    public Complex[] SpectrumByFit()
    {
        var spectrum = new Complex[4 * grid.Length];
        Fit().Sweep(grid, spectrum);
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

    /// <summary>A solver remembers its solves, so each timing needs a new one.</summary>
    private static DirectSolver Direct() => DirectSolver.ForBand(Grating, Band, Harmonics);

    private static BandFit Fit() => BandModes.Find(Grating, Band, new() { Solver = Harmonics }).Fit;
}
