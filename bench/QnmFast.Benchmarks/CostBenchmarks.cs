namespace QnmFast.Benchmarks;

/// <summary>
/// Set-up and sweep of general (not reciprocal) models over modes, ports and points, for <see cref="CostPlot"/>.
/// </summary>
public class CostBenchmarks
{
    private ModeSet? modes;
    private ScatteringModel? model;
    private Complex[] s = [];

    public static IEnumerable<int> PointCounts => [10, 100, 1000, 10_000, 100_000, 1_000_000];

    private static Dictionary<int, double[]> Grids { get; } =
        PointCounts.ToDictionary(points => points, points => FrequencyGrid.Uniform(0, 1, points));

    [Params(2, 10, 100, 1000)]
    public int Modes { get; set; }

    [Params(1, 2, 16)]
    public int Ports { get; set; }

    [GlobalSetup]
    public void Prepare() =>
        (model, s) = (ScatteringModel.Create(modes = Inputs.General(Modes, Ports)), new Complex[4 << 20]);

    [Benchmark]
    public ScatteringModel SetUp() => ScatteringModel.Create(modes!);

    /// <summary>In pieces of at most 64 MB of output.</summary>
    [Benchmark]
    [ArgumentsSource(nameof(PointCounts))]
    public void Sweep(int points)
    {
        int entries = Ports * Ports, piece = s.Length / entries;
        for (int first = 0; first < points; first += piece)
            model!.Sweep(
                Grids[points].AsSpan(first, Math.Min(piece, points - first)),
                s.AsSpan(0, entries * Math.Min(piece, points - first)));
    }
}
