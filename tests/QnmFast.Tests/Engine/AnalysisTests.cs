using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class AnalysisTests
{
    private static readonly double[] Fine = FrequencyGrid.Uniform(0, 0.7, 14_001);

    [Theory]
    [InlineData("metasurface", 2, 0.40)]
    [InlineData("four-port", 1, 0.52)]
    [InlineData("grating", 2, 0.46)]
    public void NonUnitaryFormulaMissesEnergyAsThePaperSays(string name, int inputs, double miss)
    {
        ModeSet modes = Data.Modes(name).Lossless();
        double[] lost = new double[Fine.Length * modes.Ports];
        SpectrumMath.Absorption(NonUnitaryModel.Create(modes).Sweep(Fine), modes.Ports, lost);
        Near(miss, Largest(lost.Where((_, i) => i % modes.Ports < inputs).Select(Math.Abs)), 0.005);

        // Either λ is symmetric, and exact once the modes are reciprocal.
        ModeSet tuned = Reciprocity.Tune(modes).Modes;
        foreach (LambdaFit fit in Enum.GetValues<LambdaFit>())
        {
            Assert.True(NonUnitaryModel.Create(modes, fit).IsSymmetric);
            Near(tuned.Sweep(0.4, 0.6), NonUnitaryModel.Create(tuned, fit).Sweep(0.4, 0.6), 1e-13);
        }
    }

    [Theory]
    [InlineData("metasurface", 0.078)]
    [InlineData("grating", 0.243)]
    public void UntunedModesMissReciprocityAsThePaperSays(string name, double miss) =>
        Near(
            miss,
            Math.Pow(SpectrumChecks.Asymmetry(Fine, Data.Modes(name).Lossless().Sweep(Fine), 2).Value, 2),
            0.0005);

    [Theory]
    [InlineData(0.01, 0.5)]
    [InlineData(-0.005, -4)]
    public void OneModeAbsorbsOrAmplifiesAsCoupledModeTheorySays(double loss, double absorbed)
    {
        // On resonance a symmetric two-port absorbs 2γ·loss/(γ + loss)².
        var modes = new ModeSet(
            [new(1, -0.01)],
            [1, 1],
            2,
            new() { Mirror = false, LossyPoles = new Complex[] { new(1, -0.01 - loss) } });
        double[] shares = new double[2];
        SpectrumMath.Absorption(modes.Sweep(1), 2, shares);
        Near([absorbed, absorbed], [shares[0], shares[1]], 1e-13);
    }

    [Fact]
    public void LossyOverlappingModesDrawAWarning()
    {
        ModeSet modes = Data.Modes("overlapping");
        var options = new ModeSetOptions
        {
            LossyPoles = modes.Poles.ToArray().Select(pole => pole - new Complex(0, 1e-3)).ToArray(),
        };
        Assert.Contains(
            "ill-conditioned",
            ScatteringModel.Create(new(modes.Poles, modes.Couplings, 2, options)).Warnings[0],
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("metasurface")]
    [InlineData("grating")]
    public void ZerosOfATunedTwoPortPairUp(string name)
    {
        var model = ScatteringModel.Create(Reciprocity.Tune(Data.Modes(name).Lossless()).Modes);
        Complex[] Of(int p, int q) => [.. Zeros.Find(model, new(p, q)).Select(zero => zero.Frequency)];
        static void SameSet(Complex[] a, IEnumerable<Complex> b) =>
            AtMost(1e-10, Largest(b.Select(z => a.Min(other => (z - other).Magnitude))));

        (Complex[] z11, Complex[] z22, Complex[] z21) = (Of(0, 0), Of(1, 1), Of(1, 0));
        Assert.Equal(
            (model.Poles.Length, model.Poles.Length, model.Poles.Length - 1),
            (z11.Length, z22.Length, z21.Length));
        SameSet(z22, z11.Select(Complex.Conjugate));
        SameSet(z21, z21.Select(Complex.Conjugate));
        SameSet(z21, z21.Select(Complex.Negate));
    }

    [Theory]
    [InlineData("one-port")]
    [InlineData("high-q")]
    [InlineData("no-mirror")]
    public void ZerosOfAOnePortAreItsConjugatePoles(string name)
    {
        ModeSet modes = Data.Modes(name);
        var model = ScatteringModel.Create(
            new(
                modes.Poles,
                [.. modes.Poles.ToArray().Select(_ => Complex.One)],
                1,
                modes.Options with { PortDelays = default }));
        Near([.. model.Poles.ToArray().OrderBy(pole => pole.Real).Select(Complex.Conjugate)],
            [.. Zeros.Find(model, new(0, 0)).Select(zero => zero.Frequency)], 1e-14 * model.Poles[^1].Magnitude);
    }

    [Fact]
    public void CancelledAndInfiniteZerosAreLeftOutAndLossyOnesFound()
    {
        var apart =
            ScatteringModel.Create(new([new(1, -0.1), new(2, -0.1)], [1, 0, 0, 1], 2, new() { Mirror = false }));
        Near(new Complex(1, 0.1), Assert.Single(Zeros.Find(apart, new(0, 0))).Frequency, 1e-14);
        Assert.Empty(Zeros.Find(apart, new(1, 0)));

        // An even and an odd mode of one width: S₂₁ is a constant over the two poles.
        Assert.Empty(
            Zeros.Find(
                ScatteringModel.Create(new([new(1, -0.1), new(1.3, -0.1)], [1, 1, 1, -1], 2, new() { Mirror = false })),
                new(1, 0)));

        var lossy = ScatteringModel.Create(Data.Modes("metasurface"));
        Zero[] zeros = Zeros.Find(lossy, new(0, 0));
        Assert.Equal(19, zeros.Length);
        AtMost(1e-12, Largest(zeros.Select(zero => lossy.At(zero.Frequency)[0].Magnitude)));
    }

    [Fact]
    public void ImpulseResponseIsRealAndTransformsToS()
    {
        var model = ScatteringModel.Create(Data.Modes("metasurface").WithPortDelays([0.5, 0.5]));
        const double Step = 0.005, F = 0.31;
        double[] times = [.. Enumerable.Range(-1, 140_002).Select(i => 1 + Step * i)];
        var h = new Complex[4 * times.Length];
        TimeDomain.ImpulseResponse(model, times, h);
        AtMost(1e-14, Largest(h.Select(value => Math.Abs(value.Imaginary))));
        Assert.Equal(new Complex[4], h[..4]);

        // Simpson's rule from the arrival at t = 1.
        Complex Transform(int entry) =>
            (entry is 0 or 3 ? -Complex.FromPolarCoordinates(1, Math.Tau * F) : 0)
            + Enumerable
                .Range(1, times.Length - 1)
                .Aggregate(
                    Complex.Zero,
                    (sum, i) =>
                        sum
                        + (
                            i == 1 ? 1
                            : i % 2 == 0 ? 4
                            : 2)
                            * Step
                            / 3
                            * h[4 * i + entry].Real
                            * Complex.FromPolarCoordinates(1, Math.Tau * F * times[i]));
        Near(model.Sweep(F), [Transform(0), Transform(1), Transform(2), Transform(3)], 1e-8);
    }

    [Theory]
    [InlineData("grating")]
    [InlineData("seven-port")]
    public void StateSpaceHasTheTransferFunctionS(string name)
    {
        var model = ScatteringModel.Create(Data.Modes(name));
        StateSpace system = TimeDomain.ToStateSpace(model);
        (int n, int ports) = (system.States, system.Ports);
        Matrix<Complex> x = Matrix.From(n, ports, (i, q) => (Complex)system.B.Span[i * ports + q]);
        Matrix.From(n, n, (i, j) => new Complex(-system.A.Span[i * n + j], i == j ? -Math.Tau * 0.43 : 0)).TrySolve(x);
        Matrix<Complex> y =
            Matrix.From(ports, n, (p, j) => (Complex)system.C.Span[p * n + j]).Times(x);
        Near(model.Sweep(0.43), [.. y.Transpose().Data.Zip(system.D.ToArray(), (a, d) => a + d)], 1e-12);
        Assert.Throws<ArgumentException>(() =>
            TimeDomain.ToStateSpace(ScatteringModel.Create(Data.Modes("no-mirror"))));
    }

    [Fact]
    public void OverlapPicksOutThePortsOwnOutgoingWave()
    {
        // A waveguide's first profile, with some of its second; the midpoint rule is exact for both.
        double[] x = [.. Enumerable.Range(0, 16).Select(i => (i + 0.5) / 16)], weights = [.. x.Select(_ => 1.0 / 16)];
        var amplitude = new Complex(0.3, -2);
        Complex[] port = [.. x.Select(at => new Complex(0, 5 * double.SinPi(at)))],
            mode = [.. x.Select((at, i) => amplitude * port[i] + double.SinPi(2 * at))];
        Near(amplitude * 5 / Math.Sqrt(2), Overlap.Scalar(port, mode, weights), 1e-14);

        static Complex[] E(Complex[] profile) => [.. profile.SelectMany(value => new[] { value, 0 })];
        static Complex[] H(Complex[] profile, double admittance) =>
            [.. profile.SelectMany(value => new[] { 0, value * admittance })];
        Near(amplitude * 5, Overlap.Electromagnetic(E(port), H(port, 4), E(mode), H(mode, 4), weights), 1e-14);
        Near(0, Overlap.Electromagnetic(E(port), H(port, 4), E(mode), H(mode, -4), weights), 1e-14);
        Assert.Throws<ArgumentException>(() =>
            Overlap.Electromagnetic(E(port), H(port, -4), E(mode), H(mode, 4), weights));
    }
}
