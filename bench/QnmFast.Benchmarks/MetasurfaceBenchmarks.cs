using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>
/// One frequency of each example with two periods, beside a NumPy solver at settings that give it no smaller an error
/// in the poles. <c>QNMFAST_BENCH_PERIODIC</c> names that solver's file; without it the peer is skipped.
/// </summary>
public class MetasurfaceBenchmarks : IDisposable
{
    private DirectSolver solver = null!;
    private NumPyPeer? peer;
    private double frequency = 0.45;

    public static bool HasPeer => Environment.GetEnvironmentVariable("QNMFAST_BENCH_PERIODIC") is not null;

    [Params("slab", "four-port", "metasurface")]
    public string Example { get; set; } = "";

    public static Structure Read(string example) => StructureFile.Read(Path.Join("examples", $"{example}.json"));

    [GlobalSetup]
    public void Setup()
    {
        solver = new DirectSolver(Read(Example), 0.8, new() { Harmonics = Example == "metasurface" ? 19 : 17 });
        Complex[] ours = Enumerable.Range(0, 60).Select(_ => OneFrequency()).ToArray()[^1];
        if (!HasPeer)
            return;
        int index = Array.IndexOf(["slab", "four-port", "metasurface"], Example);
        peer = new NumPyPeer("periodic", ("example", [index]), ("frequency", [frequency]));
        Inputs.Check("The NumPy solver", ours, peer.Answer(), 0.02);
    }

    [GlobalCleanup]
    public void Dispose()
    {
        peer?.Dispose();
        peer = null;
        GC.SuppressFinalize(this);
    }

    /// <summary>A new frequency each time, since the solver remembers those that it has seen.</summary>
    [Benchmark(Baseline = true)]
    [IterationCount(30)]
    public Complex[] OneFrequency()
    {
        var s = new Complex[solver.Ports * solver.Ports];
        solver.Sweep([frequency += 1e-9], s);
        return s;
    }

    [Benchmark]
    [IterationCount(30)]
    public void NumPy() => peer!.Repeat(1);
}

/// <summary>
/// An example's modes and spectrum with default options, beside direct points at the discretization chosen.
/// </summary>
public abstract class BandCostBenchmarks
{
    private Structure structure = null!;
    private FrequencyBand band;
    private DirectSolver direct = null!;
    private double shift;

    public abstract string Example { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        structure = MetasurfaceBenchmarks.Read(Example);
        band = Example switch
        {
            "slab" => new(0.25, 0.6),
            "four-port" => new(0.2, 0.72),
            _ => new(0.005, 0.8),
        };
        direct = DirectSolver.ForBand(structure, band, run: new RunOptions());
        Console.WriteLine($"// {direct.Harmonics} harmonics.");
    }

    /// <summary>A tenth of 600 points.</summary>
    [Benchmark(Baseline = true)]
    public Complex[] SixtyPoints()
    {
        var s = new Complex[60 * direct.Ports * direct.Ports];
        shift += 1e-9;
        direct.Sweep(FrequencyGrid.Uniform(band.From + shift, band.To - shift, 60), s);
        return s;
    }

    /// <summary>Setting up, choosing the discretization, fitting, and sweeping 600 points.</summary>
    [Benchmark]
    public Complex[] ModesAndSpectrum()
    {
        var s = new Complex[600 * direct.Ports * direct.Ports];
        BandModes.Find(structure, band).Fit.Sweep(FrequencyGrid.Uniform(band.From, band.To, 600), s);
        return s;
    }
}

/// <summary>The examples that take under a second, which is less than the JIT needs to optimize their code.</summary>
[WarmupCount(20)]
[IterationCount(30)]
public class QuickBandBenchmarks : BandCostBenchmarks
{
    [Params("slab", "four-port")]
    public override string Example { get; set; } = "";
}

/// <summary>The example that takes a minute, so it is timed only twice.</summary>
[WarmupCount(0)]
[IterationCount(2)]
[InvocationCount(1)]
public class SlowBandBenchmarks : BandCostBenchmarks
{
    [Params("metasurface")]
    public override string Example { get; set; } = "";
}
