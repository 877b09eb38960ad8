using System.Diagnostics;
using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.Benchmarks;

/// <summary>A stack of 40 layers at 1000 even frequencies on one thread, with every solve checked.</summary>
[WarmupCount(30)]
[IterationCount(30)]
public class StackBenchmarks
{
    private const int Layers = 40, Designs = 64;
    private const double Substrate = 1.52;

    private static readonly double[] Grid = FrequencyGrid.Uniform(1 / 900.0, 1 / 450.0, 1000);
    private static readonly double[] Indices = [.. Enumerable.Range(0, Layers).Select(i => i % 2 == 0 ? 2.3 : 1.45)];
    private static readonly double[] Thicknesses = [.. Indices.Select((index, i) => (130 + i) / index)];
    private static readonly Structure Clear = Stack(i => Material.FromIndex(Indices[i]), angle: 0);
    private static readonly Structure Absorbing = Stack(i => Material.Named(i % 2 == 0 ? "Si" : "SiO2"), angle: 40);

    private readonly DirectSolver lossless = Solver(Clear);
    private readonly DirectSolver dispersive = Solver(Absorbing);
    private readonly Study study = ThicknessStudy();
    private readonly Complex[] s = new Complex[4 * Grid.Length];
    private readonly double[] power = new double[Grid.Length];

    [GlobalSetup]
    public void Setup()
    {
        InC();
        Lossless();
        Complex[] ours = [.. s.Chunk(4).Select(matrix => matrix[2] * Complex.Conjugate(matrix[2]))];
        Inputs.Check("The C loop", ours, [.. power.Select(value => (Complex)value)], 1e-10);
    }

    /// <summary>A shared host's speed drifts by a third within seconds, so the times are also taken in turns.</summary>
    [GlobalCleanup(Target = nameof(DesignOfAStudy))]
    public void ReportRatiosInTurns()
    {
        Action[] work = [InC, Lossless, WithLossDispersionAndAnAngle, () => DesignOfAStudy()];
        Stopwatch[] clocks = Array.ConvertAll(work, _ => new Stopwatch());
        for (int turn = 0; turn < 100; turn++)
        {
            foreach ((Action each, Stopwatch clock) in work.Zip(clocks))
            {
                clock.Start();
                for (int call = 0; call < (each == work[^1] ? 1 : Designs); call++)
                    each();
                clock.Stop();
            }
        }

        IEnumerable<string> times = clocks.Select(clock => $"{clock.Elapsed.TotalMicroseconds / 100 / Designs:f0}");
        Console.WriteLine($"// In turns: {string.Join(", ", times)} µs.");
    }

    /// <summary>It gives only the transmitted power.</summary>
    [Benchmark(Baseline = true)]
    public void InC() => CPeer.Stack(Indices, Thicknesses, Substrate, Grid, power);

    [Benchmark]
    public void Lossless() => lossless.Sweep(Grid, s);

    [Benchmark]
    public void WithLossDispersionAndAnAngle() => dispersive.Sweep(Grid, s);

    /// <summary>Drawing 40 thicknesses, solving, and measuring.</summary>
    [Benchmark(OperationsPerInvoke = Designs)]
    public DesignResult[] DesignOfAStudy() => study.Run();

    private static Structure Stack(Func<int, Material> material, double angle) => new(
        Thicknesses.Select((thickness, i) => new Layer(thickness, material(i))),
        new() { LengthUnit = 1e-9, Angle = angle, BackEpsilon = Substrate * Substrate });

    private static DirectSolver Solver(Structure stack) => DirectSolver.ForBand(stack, new(Grid[0], Grid[^1]));

    private static Study ThicknessStudy()
    {
        var subject = StudySubject.OfStructure(Clear, Grid);
        IEnumerable<Variation> spreads = subject.Find("layers[*].thickness").Select(each => Variation.Normal(each, 1));
        var mean = new Measure("mean", Objective.BandAverage(new PortPair(1, 0), Grid, Grid[0], Grid[^1]));
        return new Study(subject, spreads, [mean], samples: Designs);
    }
}
