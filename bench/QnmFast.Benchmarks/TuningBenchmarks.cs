using QnmFast.Structures;

namespace QnmFast.Benchmarks;

/// <summary>Tuning a two-port by angle, and completing it.</summary>
public class TuningBenchmarks
{
    private ModeSet modes = null!;

    [Params(10, 100)]
    public int Modes { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        // A stack's modes, whose couplings are true and are off reciprocal only for those left out.
        var stack = new Structure([new(1, 9), new(0.37, 4), new(0.21, 6)]);
        double opticalThickness =
            stack.Layers.Sum(layer => layer.Thickness * Math.Sqrt(layer.Segments[0].Epsilon.Real));
        ModeSet all = ModeFinder.Find(stack, (Modes + 2) / (2 * opticalThickness), 1).Modes;
        modes = new ModeSet(all.Poles[..Modes], all.Couplings[..(2 * Modes)], 2);

        // It has much code that the runtime optimizes only after a while.
        for (var clock = System.Diagnostics.Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 3;)
            _ = Tune();
    }

    [Benchmark(Baseline = true)]
    public double Tune() => Reciprocity.Tune(modes, TuningMethod.Angle).TotalAngle;

    [Benchmark]
    public CompletionResult Complete() => Completion.Complete(modes);
}
