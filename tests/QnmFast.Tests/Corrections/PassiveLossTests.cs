using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class PassiveLossTests
{
    [Theory]
    [InlineData(0.12, 0.1)]
    [InlineData(0.2, 0.5)]
    public void OverlappingOscillatorsShowNoGainAndBeatThePapersFormula(double coupling, double loss)
    {
        double[] f = FrequencyGrid.Uniform(0.9, 2.1, 301), wide = FrequencyGrid.Uniform(-3, 6, 2001);
        var ratios = new List<double>();
        for (int seed = 0; seed < 24; seed++)
        {
            (ModeSet modes, Complex[] exact) = Oscillators(new Random(seed), coupling, loss, f);
            ModeSet passive = PassiveLoss.Apply(modes).Modes;
            Complex[] s = passive.Sweep(wide);
            AtMost(1 + 1e-9, SpectrumChecks.LargestGain(wide, s, 2).Value);
            Near(s, Transposed(s, 2), 1e-12);

            double Error(ModeSet set) =>
                Math.Sqrt(
                    set.Sweep(f)
                        .Zip(exact, (a, b) => Math.Pow(a.SquaredMagnitude() - b.SquaredMagnitude(), 2))
                        .Average());
            ratios.Add(Error(passive) / Error(modes));
        }

        AtMost(0.75, ratios.Order().ElementAt(12));
    }

    [Theory]
    [InlineData("metasurface")]
    [InlineData("four-port")]
    [InlineData("degenerate")]
    [InlineData("no-mirror")]
    public void AUniformLossShiftsTheFrequency(string name)
    {
        ModeSet lossless = Data.Modes(name).Lossless();
        var shift = new Complex(0, -0.5 * lossless.Poles[1].Imaginary);
        ModeSet lossy = new(lossless.Poles, lossless.Couplings, lossless.Ports, lossless.Options with
        {
            LossyPoles = lossless.Poles.ToArray().Select(pole => pole - shift).ToArray(),
        });
        PassiveResult result = PassiveLoss.Apply(lossy);
        double[] f = FrequencyGrid.InLines(lossless.Poles);
        Near([.. f.SelectMany(x => ScatteringModel.Create(lossless).At(x + shift))], result.Modes.Sweep(f), 1e-10);
        Assert.Equal((lossless.Mirror, true), (result.Modes.Mirror, result.LargestShift < 1e-9));
    }

    [Theory]
    [InlineData("faults/lossy")]
    [InlineData("faults/lossy-physical")]
    public void ThePapersFormulaWarnsOfAGainThatPassiveLossLacks(string name)
    {
        ModeSet modes = Reciprocity.Tune(Data.Modes(name)).Modes;
        Assert.Contains(ScatteringModel.Create(modes).Warnings, warning =>
            warning.Contains("shows a gain", StringComparison.Ordinal));
        ModeSet passive = PassiveLoss.Apply(modes).Modes;
        double[] f = FrequencyGrid.Resolving(passive, -30, 30);
        AtMost(1 + 1e-9, SpectrumChecks.LargestGain(f, passive.Sweep(f), 2).Value);
        Assert.True(ScatteringModel.Create(passive) is { IsSymmetric: true, Warnings: [] });
    }

    [Fact]
    public void TrueGainIsNoFault()
    {
        ModeSet laser = new([new(1, -0.1)], [1, 1], 2, new() { LossyPoles = new Complex[] { new(1, -0.02) } });
        Assert.True(PassiveLoss.HasGain(laser));
        Assert.Empty(ScatteringModel.Create(laser).Warnings);
        Near(laser.Lossless().Sweep(0.9, 1), PassiveLoss.Apply(laser).Modes.Sweep(0.9, 1), 0.02);
    }

    /// <summary>
    /// Sites coupled to each other and to two ports, each with a damping of its own: the modes with and without it, and
    /// the true S.
    /// </summary>
    private static (ModeSet Modes, Complex[] S) Oscillators(
        Random random,
        double coupling,
        double loss,
        double[] frequencies)
    {
        const int Sites = 8;
        ILapack lapack = Lapack.Provider;
        Matrix<Complex> w = Matrix.From(2, Sites, (_, _) => new Complex(2 * coupling * random.NextComplex().Real, 0));
        Matrix<double> bonds = Matrix.From(Sites, Sites, (_, _) => 0.04 * random.NextComplex().Real);
        double[] centers = [.. Enumerable.Range(0, Sites).Select(n => 1 + (n + random.NextDouble()) / Sites)];
        Matrix<Complex> radiation = w.Transpose().Times(w);
        double typical = Enumerable.Range(0, Sites).Average(n => radiation[n, n].Real);
        double[] damping = [.. centers.Select(_ => 2 * loss * typical * random.NextDouble())];
        Matrix<Complex> System(double share) => Matrix.From(Sites, Sites, (n, l) =>
            (n == l ? new Complex(centers[n], -share * damping[n]) : bonds[n, l] + bonds[l, n])
                - Complex.ImaginaryOne * radiation[n, l]);

        // Each pole is followed as the damping is turned on.
        var shapes = new Matrix<Complex>(Sites, Sites);
        Complex[] poles = lapack.Eigen(System(0), shapes), lossy = poles;
        for (int step = 1; step <= 100; step++)
        {
            Complex[] moved = lapack.Eigen(System(step / 100.0), null);
            lossy = [.. lossy.Select(pole => moved.MinBy(other => (other - pole).Magnitude))];
        }

        IEnumerable<Complex> At(double f)
        {
            Matrix<Complex> system = System(1), states = w.Transpose();
            Matrix.From(Sites, Sites, (n, l) => (n == l ? f : 0) - system[n, l]).TrySolve(states);
            return w.Times(states).Data.Select((entry, e) =>
                new Complex(0, 2) * entry - (e % 3 == 0 ? 1 : 0));
        }

        var modes = new ModeSet(
            poles,
            w.Times(shapes).Data,
            2,
            new() { Mirror = false, LossyPoles = lossy });
        return (modes, [.. frequencies.SelectMany(At)]);
    }
}
