namespace QnmFast.Tests;

/// <summary>Lists of resonances, on traces whose lines are known.</summary>
public class ResonanceListTests
{
    [Fact]
    public void RoughTracesHaveTheirCountsAndHonestErrors()
    {
        const int Traces = 200;
        int miscounted = 0;
        List<double[]> misses = [];
        for (int seed = 0; seed < Traces; seed++)
        {
            var trace = new RoughTrace(seed);
            IReadOnlyList<Resonance> found = ResonanceList.Of(trace.Frequencies, trace.S, 1).Resonances;
            bool isCounted = found.Count == trace.Lines.Length;
            miscounted += isCounted ? 0 : 1;
            foreach ((TrueLine truth, Resonance line) in trace.Lines.Zip(found).Where(_ => isCounted))
            {
                QualityFactors q = line.Split(trace.Setup);
                misses.Add(
                [
                    Math.Abs(line.LoadedQ - truth.Q) / line.LoadedQError,
                    Math.Abs(q.Internal - truth.Q / (1 - truth.Coupled)) / q.InternalError,
                    Math.Abs(q.Coupling - truth.Q / truth.Coupled) / q.CouplingError,
                ]);
            }
        }

        AtMost(0.02 * Traces, miscounted);
        for (int kind = 0; kind < 3; kind++)
        {
            // Errors that are far too large would pass the first test, and fail the second.
            AtMost(0.1 * misses.Count, misses.Count(miss => !(miss[kind] <= 2)));
            AtMost(0.6 * misses.Count, misses.Count(miss => miss[kind] <= 0.25));
        }
    }

    [Theory]
    [InlineData(300, 20, 1e-2)]
    [InlineData(10, 7, 1e-5)]
    public void ACombLosesAndInventsNoLine(int count, double widthsApart, double noise)
    {
        const double Width = 1e-5;
        double[] centers =
            [.. Enumerable.Range(0, count).Select(k => 1 + Width * widthsApart * (k + 0.2 * Math.Sin(k)))];
        double[] f = FrequencyGrid.Uniform(1 - 10 * Width, centers[^1] + 10 * Width, 150 * count);
        Complex At(double x) => centers.Aggregate(
            Networks.Delay(x, 3000), (s, center) => s * (1 - 0.5 / new Complex(1, -2 * (x - center) / Width)));
        Complex[] trace = Array.ConvertAll(f, At).Noisy(new(1), noise);
        IReadOnlyList<Resonance> found = ResonanceList.Of(f, trace, 1, run: new()).Resonances;
        Near([.. centers], [.. found.Select(line => line.Frequency)], Width / 20);
        Assert.All(found, line =>
            Near(1, line.Split(ResonatorSetup.Notch).Internal * Width / 2 / line.Frequency, 0.07));
    }

    [Fact]
    public void ASplitLineIsTwoAndAKerrLineIsOne()
    {
        double[] f = FrequencyGrid.Uniform(0.999, 1.001, 801);
        static Complex Dip(double x, double center) => 0.4 / new Complex(1, -(x - center) / 5e-5);
        Complex[] doublet = [.. f.Select(x => 1 - Dip(x, 0.99996) - Dip(x, 1.00004))];
        Assert.Equal(2, ResonanceList.Of(f, doublet.Noisy(new(1), 3e-3), 1).Resonances.Count);

        Complex[] kerr = [.. f.Select(x => 1 - 0.8 * RoughTrace.Nonlinear((x - 1) / 5e-5, 1.2, 0))];
        var list = ResonanceList.Of(f, kerr.Noisy(new(2), 3e-3), 1);
        Near(1e4, Assert.Single(list.Resonances).LoadedQ, 100);
        Assert.Equal("distorted-line", Assert.Single(list.Diagnostics).Code);
    }

    [Fact]
    public void ALongLossyLineWithMismatchedEndsHasNone()
    {
        double[] f = FrequencyGrid.Uniform(1, 3, 801);
        Complex[] At(double x)
        {
            Complex passage = Networks.Delay(x, 6) * Math.Exp(-0.3 * Math.Sqrt(x));
            Complex echoes = 1 - 0.01 * passage * passage;
            Complex reflected = 0.1 * (1 - passage * passage) / echoes, transmitted = 0.99 * passage / echoes;
            return [reflected, transmitted, transmitted, reflected];
        }

        Assert.Empty(ResonanceList.Of(f, f.SelectMany(At).ToArray().Noisy(new(1), 1e-3), 2).Resonances);
    }

    /// <summary>An under-coupled resonator, in a sweep of only four of its widths.</summary>
    [Fact]
    public void AShallowDipIsFoundAndNotCalledDistorted()
    {
        double[] f = FrequencyGrid.Uniform(0.998, 1.002, 1201);
        for (int seed = 0; seed < 20; seed++)
        {
            Complex[] s = [.. f.Select(x => Networks.Delay(x, 40) * (1 - 0.07 / new Complex(1, -2000 * (x - 1))))];
            var list = ResonanceList.Of(f, s.Noisy(new(seed), 3e-3), 1);
            Near(1000, Assert.Single(list.Resonances).LoadedQ, 50);
            Assert.Empty(list.Diagnostics);
        }
    }

    [Fact]
    public void AFilterInTheOtherConventionWarns()
    {
        Spectrum filter = Spectrum.Read(Data.PathOf("faults/traces/detuned.s2p"));
        var list = ResonanceList.Of(filter.Frequencies.Span, Array.ConvertAll(filter.S.ToArray(), Complex.Conjugate), 2);
        Assert.Contains(list.Diagnostics, each => each.Code == "no-stable-model");
    }

    [Fact]
    public void OverlappingModesShareOutTheirLoss()
    {
        Spectrum filter = Spectrum.Read(Data.PathOf("faults/traces/detuned.s2p"));
        IReadOnlyList<Resonance> modes = ResonanceList.Of(filter.Frequencies.Span, filter.S.Span, 2).Resonances;
        Near([3000, 3000, 3000, 3000], [.. modes.Select(mode => mode.Split().Internal)], 15);
    }

    [Fact]
    public void AStatedCountKeepsTheBestLines()
    {
        Spectrum comb = Spectrum.Read(Data.PathOf("faults/traces/comb.csv"));
        ResonanceList With(int count) =>
            ResonanceList.Of(comb.Frequencies.Span, comb.S.Span, 1, new() { Count = count });
        Assert.Equal((2, 3), (With(2).Resonances.Count, With(3).Resonances.Count));
        Assert.Throws<ArgumentException>(() => With(-1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASegmentedSweepHasALineInEachSegment(bool isReversed)
    {
        const double Q = 2e5;
        var random = new Random(5);
        double[] centers = [.. Enumerable.Range(0, 30).Select(k => 4 + 0.13 * k + 0.1 * random.NextDouble())];
        double[] f = [.. centers.SelectMany(center => FrequencyGrid.Uniform(center * (1 - 5 / Q), center * (1 + 5 / Q), 101))];
        Complex At(double x) => centers.Aggregate(
            Networks.Delay(x, 61) * (1 + 0.3 * Math.Sin(10 * x)),
            (s, center) => s * (1 - 0.6 / new Complex(1, -2 * Q * (x / center - 1))));
        Complex[] trace = [.. f.Select(x => isReversed ? Complex.Conjugate(At(x)) : At(x))];
        var list = ResonanceList.Of(f, trace.Noisy(random, 3e-3), 1, new() { FindsConvention = true });
        Near([.. centers], [.. list.Resonances.Select(line => line.Frequency)], 0.1 / Q);
        Assert.All(list.Resonances, line => Near(Q, line.LoadedQ, 0.02 * Q));
        Assert.All(list.Diagnostics, each => Assert.StartsWith("note", each.Code, StringComparison.Ordinal));
    }

    /// <summary>The poles are those of a rational fit that meets this network to 2e-9.</summary>
    [Fact]
    public void ALogarithmicGridShowsNoCableAndInventsNoLine()
    {
        Spectrum network = Spectrum.Read(Data.PathOf("faults/decoupling.s2p"));
        IReadOnlyList<Resonance> lines = ResonanceList.Of(network.Frequencies.Span, network.S.Span, 2).Resonances;
        Near([1, 1, 1], [.. lines.Zip([44440.48, 1038882.4, 24053769], (line, f) => line.Frequency / f)], 1e-5);
    }

    private sealed record TrueLine(
        double Center, double Q, double Coupled, double Tilt, double Kerr, double Saturation);

    /// <summary>None to five lines, with noise, a cable, a tilt, a ripple and a mild nonlinearity.</summary>
    private sealed class RoughTrace
    {
        public RoughTrace(int seed)
        {
            var random = new Random(seed);
            int count = seed % 20 == 0 ? 0 : seed % 4 == 3 ? random.Next(2, 6) : 1, room = Math.Max(count, 1);
            double q = random.Decades(1e3, 1e6), span = room * random.Decades(6, 40) / q;
            Setup = count > 1 ? ResonatorSetup.Notch : (ResonatorSetup)(seed % 3);
            int points = random.Next(200, 800) * Math.Max(1, count / 2);
            Frequencies = FrequencyGrid.Uniform(1 - span / 2, 1 + span / 2, points);
            TrueLine Line(int k) => new(
                1 + span * ((k + 0.5 + random.Between(-0.15, 0.15)) / count - 0.5),
                q * random.Between(0.8, 1.3),
                random.Between(0.15, 0.9),
                random.Between(-0.5, 0.5),
                random.Next(2) * random.Between(-0.3, 0.3),
                random.Next(3) == 0 ? random.Between(0, 0.05) : 0);
            Lines = [.. Enumerable.Range(0, count).Select(Line)];

            (double turns, double slope) = (random.Between(0, 3), random.Between(-0.1, 0.1));
            double ripple = random.Next(3) > 0 ? random.Decades(0.002, 0.03) : 0;
            double periods = room * random.Decades(0.3, 3);
            Complex At(double f)
            {
                double u = (f - 1) / span;
                Complex cable = Complex.FromPolarCoordinates(1 + slope * u, Math.Tau * turns * u + seed);
                double rippled = 1 + ripple * Math.Sin(Math.Tau * periods * u + seed);
                return Lines.Aggregate(cable * rippled, (s, line) => s * Of(line, f));
            }

            S = Array.ConvertAll(Frequencies, At).Noisy(random, random.Decades(3e-4, 2e-2));
        }

        public ResonatorSetup Setup { get; }

        public double[] Frequencies { get; }

        public TrueLine[] Lines { get; }

        public Complex[] S { get; }

        /// <summary>By plain iteration, which the library does not use.</summary>
        public static Complex Nonlinear(double detuning, double kerr, double saturation)
        {
            (Complex line, double energy) = (0, 0);
            for (int step = 0; step < 100; step++)
            {
                line = 1 / new Complex(1 + saturation * (1 - energy), -(detuning + kerr * energy));
                energy = (energy + line.Magnitude * line.Magnitude) / 2;
            }

            return line;
        }

        private Complex Of(TrueLine line, double f)
        {
            Complex own = line.Coupled * Nonlinear(2 * line.Q * (f / line.Center - 1), line.Kerr, line.Saturation);
            return Setup switch
            {
                ResonatorSetup.Transmission => own,
                ResonatorSetup.Reflection => 1 - 2 * own,
                _ => 1 - own * new Complex(1, line.Tilt),
            };
        }
    }
}
