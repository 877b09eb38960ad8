using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>
/// A notch filter's designs and its angle map at 15 harmonics on one thread, directly, by fits, and through a family.
/// Each time is for one design, or for one row of the map, and a family's includes its share of the building.
/// </summary>
[WarmupCount(20)]
[IterationCount(5)]
public class FamilyBenchmarks
{
    private const int Designs = 100_000, Angles = 201, Harmonics = 15;

    private static readonly FrequencyBand Band = new(1 / 1600.0, 1 / 1500.0);
    private static readonly double[] Grid = FrequencyGrid.Uniform(Band.From, Band.To, 201);
    private static readonly double[] MapGrid = FrequencyGrid.Uniform(Band.From, Band.To, 2001);
    private static readonly Objective Mean = Objective.BandAverage(new PortPair(1, 0), Grid, Band.From, Band.To);
    private static readonly ParameterRange[] Ranges =
    [
        new("layers[0].thickness", 50, 70), new("layers[1].thickness", 270, 290),
        new("layers[0].segments[0].epsilon", 3.9, 4.1), new("layers[1].epsilon", 3.9, 4.1),
    ];
    private static readonly Structure Notch = new(
        [new(60, [new(475, 4), new(475, 1)]), new(280, 4)],
        new() { Period = 950, BackEpsilon = 2.1025 });

    private readonly double[] designs = new double[Designs * Ranges.Length], values = new double[Designs];
    private readonly Complex[] map = new Complex[Angles * MapGrid.Length * 4];
    private FamilyBatch built = null!;

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        for (int i = 0; i < designs.Length; i++)
            designs[i] = double.Lerp(Ranges[i % Ranges.Length].From, Ranges[i % Ranges.Length].To, random.NextDouble());
        built = Batch(Ranges, Grid);
        var s = new Complex[4 * Grid.Length];
        built.Sweep(designs.AsSpan(0, Ranges.Length), s);
        Inputs.Check("The family", DesignDirectly(), s, 1e-4);
    }

    [Benchmark(Baseline = true)]
    public Complex[] DesignDirectly() =>
        Solved(Notch.With(Ranges.Select((range, k) => (range.Name, designs[k]))), Grid);

    /// <summary>The best that can be done one design at a time: a dozen solves, and a rational fit.</summary>
    [Benchmark]
    public Complex[] DesignByItsOwnFit() =>
        Fitted(Notch.With(Ranges.Select((range, k) => (range.Name, designs[k]))), Grid);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void DesignByFamily() => Batch(Ranges, Grid).Evaluate(Mean, designs, values);

    [Benchmark(OperationsPerInvoke = Designs)]
    public void DesignOnceBuilt() => built.Evaluate(Mean, designs, values);

    [Benchmark]
    public Complex[] MapRowDirectly() => Solved(Notch.With(("angle", 5)), MapGrid);

    [Benchmark]
    public Complex[] MapRowByItsOwnFit() => Fitted(Notch.With(("angle", 1)), MapGrid);

    [Benchmark(OperationsPerInvoke = Angles)]
    public void MapRowByFamily() =>
        Batch([new("angle", 0, 20)], MapGrid).Sweep(FrequencyGrid.Uniform(0, 20, Angles), map);

    private static FamilyBatch Batch(ParameterRange[] ranges, double[] grid) =>
        new(StructureFamily.Of(Notch, Band, ranges, new() { Harmonics = Harmonics }).Family, grid);

    private static Complex[] Fitted(Structure design, double[] grid)
    {
        var solver = new DirectSolver(design, Band.To, new() { Harmonics = Harmonics });
        var s = new Complex[4 * grid.Length];
        BandFit.FromSolver((f, values) => solver.Sweep(f, values), 2, Band, new() { Accuracy = 1e-4 }).Sweep(grid, s);
        return s;
    }

    private static Complex[] Solved(Structure design, double[] grid)
    {
        var s = new Complex[4 * grid.Length];
        new DirectSolver(design, Band.To, new() { Harmonics = Harmonics }).Sweep(grid, s);
        return s;
    }
}
