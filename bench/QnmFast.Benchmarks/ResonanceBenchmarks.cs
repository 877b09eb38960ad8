namespace QnmFast.Benchmarks;

/// <summary>Notches with their errors, beside SciPy's least squares on one line at a time.</summary>
[WarmupCount(20)]
public class ResonanceBenchmarks
{
    private (double[] Frequencies, Complex[] S)[] traces = [];
    private NumPyPeer? peer;

    /// <summary>Traces of one line at 401 points; or one comb, with 100 points to a line.</summary>
    [Params("50 traces", "comb")]
    public string Data { get; set; } = "";

    /// <summary>Lines of Q 10⁵ or more behind a cable, with a noise of 0.4% of the level.</summary>
    public static (double[] Frequencies, Complex[] S) Notches(int lines, int points, int seed)
    {
        const double Spacing = 1e-4;
        const int Tails = 20;
        var random = new Random(seed);
        double width = Spacing / (lines == 1 ? 10 : 20);
        Complex Notch(double f, int k) =>
            1 - new Complex(0.6, 0.1) / new Complex(1, -2 * (f - 1 - (k + 0.5 + 0.2 * Math.Sin(k)) * Spacing) / width);
        Complex At(double f) => Enumerable.Range((int)((f - 1) / Spacing) - Tails, 2 * Tails + 1)
            .Where(k => k >= 0 && k < lines)
            .Aggregate(Complex.FromPolarCoordinates(0.5, 2e4 * f), (s, k) => s * Notch(f, k));
        double[] frequencies = FrequencyGrid.Uniform(1, 1 + lines * Spacing, points);
        Complex Noise() => 0.005 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        return (frequencies, Array.ConvertAll(frequencies, f => At(f) + Noise()));
    }

    [GlobalSetup]
    public void Setup()
    {
        traces = Data == "comb"
            ? [Notches(100, 10_000, 0)]
            : [.. Enumerable.Range(0, 50).Select(i => Notches(1, 401, i))];
        peer = StartPeer();
        Complex[] ours = [.. OneThread().SelectMany(list => list.Resonances, (_, line) => line.LoadedQ)];
        Inputs.Check("SciPy's Qs", [.. ours.Select(_ => 1)], [.. peer.Answer().Zip(ours, Complex.Divide)], 0.05);
    }

    [GlobalCleanup]
    public void StopPython() => peer!.Dispose();

    [Benchmark(Baseline = true)]
    public ResonanceList[] OneThread() =>
        Array.ConvertAll(traces, each => ResonanceList.Of(each.Frequencies, each.S, 1));

    /// <summary>As the command line runs: files side by side, or else a comb's lines.</summary>
    [Benchmark]
    public ResonanceList[] EveryCore() =>
        [.. traces.AsParallel().Select(each => ResonanceList.Of(each.Frequencies, each.S, 1, run: new()))];

    [Benchmark]
    public void SciPy() => peer!.Repeat(1);

    private NumPyPeer StartPeer() =>
        new("lines", ("frequencies", [.. traces[0].Frequencies]), ("traces", [.. traces.SelectMany(each => each.S)]));
}

/// <summary>A comb's time and memory against its length, on one thread.</summary>
[WarmupCount(2)]
[IterationCount(3)]
public class CombBenchmarks
{
    private (double[] Frequencies, Complex[] S) comb;

    [Params(10_000, 100_000, 1_000_000)]
    public int Points { get; set; }

    /// <summary>The JIT has optimized the search only after some million points.</summary>
    [GlobalSetup]
    public void Setup()
    {
        comb = ResonanceBenchmarks.Notches(Points / 100, Points, seed: 0);
        for (int done = 0; done < 5_000_000; done += Points)
            List();
    }

    [Benchmark]
    public ResonanceList List() => ResonanceList.Of(comb.Frequencies, comb.S, 1);
}
