using QnmFast.IO;

namespace QnmFast.Benchmarks;

/// <summary>
/// A whole fit of measured data beside NumPy's vector fit of the same order. <c>QNMFAST_BENCH_MEASURED</c> names the
/// file; without it the data is a made-up four-port.
/// </summary>
[WarmupCount(40)]
public class FitBenchmarks
{
    private Spectrum data = null!;
    private NumPyPeer? peer;
    private int order;

    [GlobalSetup]
    public void Setup()
    {
        data = Environment.GetEnvironmentVariable("QNMFAST_BENCH_MEASURED") is { } path
            ? Spectrum.Read(path)
            : FitSizeBenchmarks.Noisy(60, 4, 205);
        MeasuredFit fit = Fit();
        order = fit.Order;
        int ports = data.Ports;
        Complex Entry(int i) => data.S.Span[i];
        Complex Mean(int i) => (Entry(i) + Entry(i - i % (ports * ports) + i % ports * ports + i / ports % ports)) / 2;
        Complex[] traces =
        [
            .. Enumerable.Range(0, data.S.Length)
                .Where(i => !fit.IsReciprocal || i / ports % ports <= i % ports)
                .Select(i => Complex.Conjugate(fit.IsReciprocal ? Mean(i) : Entry(i))),
        ];
        Complex[] frequencies = [.. data.Frequencies.ToArray().Select(f => new Complex(f, 0))];
        peer = StartPeer(frequencies, traces);
        double peerError = Math.Sqrt(peer.Answer().Zip(traces, (a, b) => Math.Pow((a - b).Magnitude, 2)).Average());
        Console.WriteLine(
            $"// Order {order}: our rms error is {fit.RmsError:g3}, and NumPy's on its traces {peerError:g3}.");
    }

    [GlobalCleanup]
    public void StopPython() => peer!.Dispose();

    /// <summary>
    /// With the choice of order, the delays, passivity and its proof, and the errors of the resonances.
    /// </summary>
    [Benchmark(Baseline = true)]
    public MeasuredFit Fit() => MeasuredFit.Of(data.Frequencies.Span, data.S.Span, data.Ports);

    /// <summary>The job that the peer does; and the list of resonances, which every fit makes.</summary>
    [Benchmark]
    public MeasuredFit PolesAndResiduesOnly() =>
        MeasuredFit.Of(
            data.Frequencies.Span,
            data.S.Span,
            data.Ports,
            new() { Order = order, Passive = false, FitDelays = false });

    [Benchmark]
    public ResonanceList TheListAlone() => ResonanceList.Of(data.Frequencies.Span, data.S.Span, data.Ports);

    [Benchmark]
    public void NumPy() => peer!.Repeat(1);

    private NumPyPeer StartPeer(Complex[] frequencies, Complex[] traces) =>
        new("vector_fitting", ("frequencies", frequencies), ("traces", traces), ("order", [order]));
}

/// <summary>The time of a whole fit against order, ports and points.</summary>
public class FitSizeBenchmarks
{
    private Spectrum data = null!;

    [Params("20 2 500", "100 2 500", "20 8 500", "20 2 10000", "100 4 2000")]
    public string OrderPortsPoints { get; set; } = "";

    /// <summary>Modes spread over an octave, with a twentieth of the power lost and noise of 1e-3.</summary>
    public static Spectrum Noisy(int order, int ports, int points)
    {
        var random = new Random(1);
        int count = order / 2;
        Complex[] poles =
            [
                .. Enumerable.Range(0, count)
                    .Select(n => new Complex(1 + (n + 0.5) / count, -(0.1 + 0.2 * random.NextDouble()) / count)),
            ];
        Complex[] couplings =
            [.. Enumerable.Range(0, count * ports).Select(_ => new Complex(2 * random.NextDouble() - 1, 0))];
        double[] frequencies = FrequencyGrid.Uniform(1, 2, points);
        var s = new Complex[points * ports * ports];
        ScatteringModel.Create(Reciprocity.Tune(new ModeSet(poles, couplings, ports), TuningMethod.Angle).Modes)
            .Sweep(frequencies, s);
        Complex Noise() =>
            Complex.FromPolarCoordinates(
                1e-3 * Math.Sqrt(-Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
        return new Spectrum(frequencies, Array.ConvertAll(s, value => 0.975 * value + Noise()), ports);
    }

    [GlobalSetup]
    public void Setup()
    {
        int[] size = Array.ConvertAll(OrderPortsPoints.Split(' '), int.Parse);
        data = Noisy(size[0], size[1], size[2]);
        MeasuredFit fit = Fit();
        Console.WriteLine($"// Order {fit.Order}, rms error {fit.RmsError:g3}.");
    }

    [Benchmark]
    public MeasuredFit Fit() => MeasuredFit.Of(data.Frequencies.Span, data.S.Span, data.Ports);
}
