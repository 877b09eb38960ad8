namespace QnmFast.Tests;

public class MeasuredFitTests
{
    private static readonly double[] Band = FrequencyGrid.Uniform(1, 2, 601);

    [Theory]
    [InlineData(1, 4, 0.5, 0, 1e-2)]
    [InlineData(2, 6, 0.1, 0, 1e-3)]
    [InlineData(2, 5, 0.0, 3, 1e-2)]
    [InlineData(3, 8, 0.2, 6, 3e-3)]
    public void TheModelIsNearerTheTruthThanTheDataIs(int ports, int count, double loss, double cable, double noise)
    {
        var random = new Random(count);
        Complex[] truth = Networks.Resonators(random, Band, count, ports, loss, cable);
        var fit = MeasuredFit.Of(Band, truth.Noisy(random, noise), ports);

        Complex[] s = fit.Modes.Sweep(Band);
        Expect.AtMost(noise / 3, s.RmsFrom(truth));
        Expect.Near(noise, fit.Noise, 0.1 * noise);
        Expect.Near(s, Expect.Transposed(s, ports), 1e-13);
        Expect.AtMost(1, Networks.GainOnGrid(fit.Modes));
        Assert.Equal((count, true, 0), (fit.Resonances.Count, fit.IsPassive, fit.Warnings.Count));
    }

    [Fact]
    public void CleanDataOnAnUnsortedUnevenGridIsMetAndPassive()
    {
        var random = new Random(1);
        double[] f = [.. Enumerable.Range(0, 300).Select(_ => 0.7 * Math.Pow(2, random.NextDouble()))];
        var fit = MeasuredFit.Of(f, Networks.BandPass(f), 2);
        double[] between = FrequencyGrid.Uniform(0.71, 1.39, 777);
        Expect.Near(Networks.BandPass(between), fit.Modes.Sweep(between), 5e-6);
        Expect.AtMost(1, Networks.GainOnGrid(fit.Modes));
        Assert.Equal(10, fit.Order);
    }

    [Fact]
    public void ALowPassFromZeroFrequencyGetsItsRealPole()
    {
        double[] f = FrequencyGrid.Uniform(0, 4, 201);
        var fit =
            MeasuredFit.Of(
                f,
                Networks.Ladder(f, s => s, s => 2 * s, s => s),
                2,
                new() { Order = 3, FitDelays = false, Passive = false });
        Complex[] poles = [.. fit.Modes.Poles.ToArray().Distinct()];
        Expect.Near([new(0, -1), new(Math.Sqrt(0.75), -0.5)], poles, 1e-6);
    }

    [Fact]
    public void RelativeWeightsFitAStopBandInDecibels()
    {
        var random = new Random(2);
        double[] f = FrequencyGrid.Uniform(0.75, 1.3, 401);
        Complex[] truth = Networks.BandPass(f);
        Complex[] data = [.. truth.Zip(new Complex[truth.Length].Noisy(random, 3e-3), (s, noise) => s * (1 + noise))];
        double WorstDecibels(FitWeighting weighting) => Expect.Largest(
            MeasuredFit.Of(f, data, 2, new() { Weighting = weighting })
                .Modes.Sweep(f)
                .Zip(truth, (a, b) => Math.Abs(20 * Math.Log10((a / b).Magnitude)))
                .Where((_, i) => i % 4 == 2));
        Expect.AtMost(0.05, WorstDecibels(FitWeighting.Relative));
        Expect.AtMost(WorstDecibels(FitWeighting.Uniform), 0.1);
    }

    [Fact]
    public void AnAmplifierIsFittedAsItIs()
    {
        var random = new Random(3);
        double[] f = FrequencyGrid.Uniform(0.7, 1.4, 301);
        Complex[] truth =
            [.. Networks.BandPass(f).Select((s, i) => s * (i % 4) switch { 1 => 0.01, 2 => 5, _ => 0.5 })];
        var fit = MeasuredFit.Of(f, truth.Noisy(random, 1e-3), 2);
        Assert.Equal((false, false), (fit.IsPassive, fit.IsReciprocal));
        Assert.Contains(fit.Notes, note => note.Contains("amplifier", StringComparison.Ordinal));
        Expect.AtMost(1e-3 / 3, fit.Modes.Sweep(f).RmsFrom(truth));
    }

    [Fact]
    public void DataWithAHalfPercentOfGainGivesAPassiveModelNearIt()
    {
        var random = new Random(4);
        double[] f = FrequencyGrid.Uniform(0.7, 1.4, 301);
        Complex[] data = [.. Networks.BandPass(f).Noisy(random, 1e-4).Select(s => 1.005 * s)];
        var fit = MeasuredFit.Of(f, data, 2);
        Expect.AtMost(1, Networks.GainOnGrid(fit.Modes));
        Expect.AtMost(0.005, fit.RmsError);
        Assert.Contains(fit.Notes, note => note.Contains("cannot follow", StringComparison.Ordinal));
    }

    [Fact]
    public void ACirculatorStaysNonReciprocalAndIsPassive()
    {
        var random = new Random(5);
        Complex[] plain = Networks.Resonators(random, Band, 3, 3, loss: 0);
        Complex[] truth = [.. plain.Select((_, i) => plain[i - i % 9 + (i + 3) % 9])];
        var fit = MeasuredFit.Of(Band, truth.Noisy(random, 3e-3), 3);
        Assert.Equal((true, false), (fit.IsPassive, fit.IsReciprocal));
        Expect.AtMost(1e-3, fit.Modes.Sweep(Band).RmsFrom(truth));
        Expect.AtMost(1, Networks.GainOnGrid(fit.Modes));
    }

    [Fact]
    public void EntriesThatWereNotMeasuredAreLeftOut()
    {
        var random = new Random(6);
        Complex[] truth = Networks.Resonators(random, Band, 3, 2);
        var fit =
            MeasuredFit.Of(Band, [.. truth.Noisy(random, 1e-3).Select((s, i) => i % 2 == 0 ? s : Complex.NaN)], 2);
        Expect.AtMost(1e-3 / 3, fit.Modes.Sweep(Band).RmsFrom([.. truth.Select((s, i) => i % 2 == 0 ? s : 0)]));
        Assert.All(fit.Resonances, line =>
            Assert.Equal((true, true), (line.PortQ[0] > 0, double.IsNaN(line.PortQ[1]))));
    }

    [Fact]
    public void TheTrueQLiesWithinTwoStandardErrors()
    {
        double[] misses = [.. Enumerable.Range(0, 200).Select(seed =>
        {
            var random = new Random(seed);
            double q = 300 * Math.Pow(300, random.NextDouble()), delay = 0.3 * q * random.NextDouble();
            double[] f = FrequencyGrid.Uniform(1 - 4 / q, 1 + 5 / q, 201);
            Complex turn = Complex.FromPolarCoordinates(0.9, Math.Tau * random.NextDouble());
            Complex Line(double x) => 0.7 / new Complex(1, -2 * q * (x - 1));
            Complex[] trace =
                [.. f.Select(x => turn * Networks.Delay(x, delay) * (seed % 2 == 0 ? 1 - Line(x) : Line(x)))];
            Resonance line = Assert.Single(MeasuredFit.Of(f, trace.Noisy(random, 0.01), 1).Resonances);
            return Math.Abs(line.LoadedQ - q) / line.LoadedQError;
        })];

        // Errors that are too large would pass the first test, and fail the second.
        Expect.AtMost(20, misses.Count(miss => !(miss <= 2)));
        Assert.InRange(misses.Count(miss => miss <= 1), 115, 155);
    }

    [Theory]
    [InlineData(ResonatorSetup.Reflection)]
    [InlineData(ResonatorSetup.Transmission)]
    [InlineData(ResonatorSetup.Notch)]
    public void ALumpedResonatorGivesItsInternalAndCouplingQ(ResonatorSetup setup)
    {
        // A series resonator of reactance X and resistance r has the internal Q X/r, and X/R for the resistance R of
        // its ports.
        const double Reactance = 2000, Resistance = 0.4;
        static Complex Impedance(Complex s) => Resistance + Reactance * (s + 1 / s);
        double[] f = FrequencyGrid.Uniform(0.997, 1.003, 401);
        (Complex[] s, int ports, double load) = setup switch
        {
            ResonatorSetup.Reflection => (Array.ConvertAll(f, x => 1 - 2 / (Impedance(new(0, -x)) + 1)), 1, 1),
            ResonatorSetup.Transmission => (Networks.Ladder(f, Impedance), 2, 2),
            _ => (Networks.Ladder(f, _ => 0, x => 1 / Impedance(x)), 2, 0.5),
        };

        Complex[] trace = ports == 1 ? s : [.. s.Where((_, i) => i % 4 == 2)];
        Resonance whole = Assert.Single(MeasuredFit.Of(f, s.Noisy(new(7), 1e-3), ports).Resonances);
        Resonance alone = Assert.Single(MeasuredFit.Of(f, trace.Noisy(new(8), 1e-3), 1).Resonances);
        Assert.Equal(setup, whole.LikelySetup);
        foreach (QualityFactors split in (QualityFactors[])[whole.Split(), whole.Split(setup), alone.Split(setup)])
        {
            Expect.Near(1, split.Internal * Resistance / Reactance, 0.01);
            Expect.Near(1, split.Coupling * load / Reactance, 0.01);
        }
    }

    [Fact]
    public void PureNoiseHasNoResonance()
    {
        foreach (int seed in Enumerable.Range(0, 40))
        {
            int ports = 1 + seed % 2;
            double[] f = FrequencyGrid.Uniform(seed % 4 < 2 ? 1 : 1.99, 2, 201);
            var fit = MeasuredFit.Of(f, new Complex[f.Length * ports * ports].Noisy(new(seed), 0.01), ports);
            Assert.Empty(fit.Resonances);
            Assert.DoesNotContain(false, fit.Modes.Background.ToArray());
        }
    }

    [Fact]
    public void DataInTheWrongConventionWarns()
    {
        Complex[] s = Networks.Resonators(new(9), Band, 4, 1, loss: 0.5);
        var fit = MeasuredFit.Of(Band, Array.ConvertAll(s.Noisy(new(9), 1e-3), Complex.Conjugate), 1);
        Assert.Contains(fit.Warnings, warning => warning.Contains("time convention", StringComparison.Ordinal));
    }

    [Fact]
    public void AFitReportsProgressAndCanBeCancelled()
    {
        Complex[] s = Networks.Resonators(new(10), Band, 6, 2).Noisy(new(10), 1e-3);
        var recorder = new Recorder();
        MeasuredFit.Of(Band, s, 2, run: new() { Progress = recorder });
        recorder.RisesToOne();
        Assert.Throws<OperationCanceledException>(() =>
            MeasuredFit.Of(Band, s, 2, run: new() { Cancellation = new(canceled: true) }));
    }

    [Fact]
    public void BadDataIsRefusedWithItsCause()
    {
        static void Refused(string cause, double[] f, Complex[] s, MeasuredFitOptions? options = null) =>
            Assert.Contains(
                cause,
                Assert.Throws<ArgumentException>(() => MeasuredFit.Of(f, s, 1, options)).Message,
                StringComparison.Ordinal);
        Complex[] ramp = [.. Band.Select(f => new Complex(f / 4, 0))];
        Refused("too few points: 5", Band[..5], ramp[..5]);
        Refused("Samples 1 and 602 repeat", [.. Band, 1], [.. ramp, 0]);
        Refused("S[1,1] is not finite at 3", [.. Band, 3], [.. ramp, Complex.NaN]);
        Refused("limit of the order", Band[..30], ramp[..30], new() { Order = 40 });
        Refused("limit of a fit", FrequencyGrid.Uniform(1, 2, 200_000), new Complex[200_000]);
        Refused("nothing to fit", Band, new Complex[Band.Length]);
    }
}
