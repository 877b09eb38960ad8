namespace QnmFast.Tests;

public class GeneralFormTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(-0.2, 1.1, 53);

    /// <summary>Modes that obey nothing: any couplings, any constant, and a pole that two of them share.</summary>
    internal static ModeSet Arbitrary(int count, int ports, bool mirror)
    {
        var random = new Random(count + ports);
        ModeSet bare = Data.RandomModes(random, count, ports);
        var options = new ModeSetOptions
        {
            Mirror = mirror,
            InputCouplings = bare.Couplings.ToArray().Select(_ => random.NextComplex() * 0.1 / count).ToArray(),
            Direct = Enumerable.Range(0, ports * ports)
                .Select(_ => random.NextComplex())
                .Select(z => mirror ? z.Real : z)
                .ToArray(),
            PortDelays = Enumerable.Range(0, ports).Select(p => 0.3 * p).ToArray(),
        };
        return new ModeSet([.. bare.Poles[..^1], bare.Poles[0]], bare.Couplings, ports, options);
    }

    /// <summary>Eq. 5 of the paper, term by term.</summary>
    internal static Complex[] Plain(ModeSet modes, params double[] frequencies)
    {
        int ports = modes.Ports;
        Complex Entry(double f, int p, int q)
        {
            Complex sum = modes.Direct[p * ports + q];
            for (int n = 0; n < modes.Count; n++)
            {
                Complex product = modes.Couplings[n * ports + p] * modes.InputCouplings[n * ports + q];
                sum -= product / (Complex.ImaginaryOne * (f - modes.Poles[n]));
                if (modes.Mirror && modes.Poles[n].Real != 0)
                    sum -= Complex.Conjugate(product)
                        / (Complex.ImaginaryOne * (f + Complex.Conjugate(modes.Poles[n])));
            }

            return sum * Complex.FromPolarCoordinates(1, Math.Tau * f * (modes.PortDelays[p] + modes.PortDelays[q]));
        }

        return
        [
            .. from f in frequencies from e in Enumerable.Range(0, ports * ports) select Entry(f, e / ports, e % ports),
        ];
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(5, 1, true)]
    [InlineData(6, 2, true)]
    [InlineData(6, 2, false)]
    [InlineData(7, 5, false)]
    public void SweepsFollowTheDefinitionAtEveryWidth(int count, int ports, bool mirror)
    {
        ModeSet modes = Arbitrary(count, ports, mirror);
        foreach (VectorWidth width in Data.Widths)
            Near(Plain(modes, Grid), ScatteringModel.Create(modes, new() { Width = width }).Sweep(Grid), 1e-13);
        Near(Plain(modes, 0.37), ScatteringModel.Create(modes).At(0.37), 1e-13);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void PanelsFollowItToo(bool mirror)
    {
        ModeSet modes = Arbitrary(120, 2, mirror);
        var model = ScatteringModel.Create(modes);
        double[] dense = FrequencyGrid.Uniform(0, 1, 5000);
        Assert.True(model.Plan.UsesPanels);
        Near(Plain(modes, dense), model.Sweep(dense), 1e-12);
    }

    [Fact]
    public void AModeOnTheAxisCountsOnceWhateverItsPhase()
    {
        Complex turn = Complex.FromPolarCoordinates(1, 0.7);
        var options = new ModeSetOptions
        {
            InputCouplings = new[] { 0.3 / turn, -0.1 / turn },
            Direct = new Complex[] { 0.1, 0.2, 0.3, 0.4 },
        };
        Complex[] couplings = [turn, 2 * turn];
        ModeSet unmirrored = new([new(0, -0.2)], couplings, 2, options with { Mirror = false });
        Near(Plain(unmirrored, Grid), new ModeSet(unmirrored.Poles, couplings, 2, options).Sweep(Grid), 1e-14);
        Assert.Throws<ModeException>(() => new ModeSet(unmirrored.Poles, [1, 2], 2, options));
        Assert.Throws<ModeException>(() => new ModeSet([new(-1, -0.2)], couplings, 2, options));
    }

    [Fact]
    public void DelaysAreTheSlopeOfThePhase()
    {
        ModeSet modes = Arbitrary(6, 2, mirror: false);
        const double Step = 1e-7;
        IEnumerable<double> slopes = Plain(modes, [.. Grid.Select(f => f + Step)])
            .Zip(Plain(modes, [.. Grid.Select(f => f - Step)]), (above, below) =>
                (above / below).Phase / (2 * Step * Math.Tau));
        Near([.. slopes], [.. DelayTests.Delays(ScatteringModel.Create(modes), Grid)], 1e-6);
    }

    [Fact]
    public void ZerosOfOneModeHaveTheirClosedForm()
    {
        // c − d·k/(i(f − w)) vanishes at w − i·d·k/c.
        (Complex pole, Complex d, Complex k, Complex c) = (new(1, -0.1), new(2, 1), new(0.03, -0.02), new(0.4, 0.3));
        var modes = new ModeSet(
            [pole],
            [d],
            1,
            new() { Mirror = false, InputCouplings = new[] { k }, Direct = new[] { c } });
        Near(
            pole - Complex.ImaginaryOne * d * k / c,
            Assert.Single(Zeros.Find(ScatteringModel.Create(modes), new(0, 0))).Frequency,
            1e-13);

        // Two of the six modes share a pole, so each entry has five.
        var model = ScatteringModel.Create(Arbitrary(6, 2, mirror: false).WithPortDelays([]));
        Zero[] zeros = Zeros.Find(model, new(1, 0));
        Assert.Equal(5, zeros.Length);
        AtMost(1e-11, Largest(zeros.Select(zero => model.At(zero.Frequency)[2].Magnitude)));
    }

    [Fact]
    public void TheImpulseResponseTransformsBackToS()
    {
        ModeSet modes = Arbitrary(3, 2, mirror: true).WithPortDelays([]);
        const double Step = 0.002, F = 0.31;
        double[] times = [.. Enumerable.Range(0, 200_000).Select(i => (i + 0.5) * Step)];
        var h = new Complex[4 * times.Length];
        TimeDomain.ImpulseResponse(ScatteringModel.Create(modes), times, h);
        Complex[] s = [.. modes.Direct];
        for (int i = 0; i < h.Length; i++)
            s[i % 4] += h[i] * Complex.FromPolarCoordinates(Step, Math.Tau * F * times[i / 4]);
        Near(Plain(modes, F), s, 1e-5);
    }

    [Fact]
    public void WhatRestsOnUnitaritySaysSo()
    {
        ModeSet modes = Arbitrary(4, 2, mirror: true);
        Action[] tasks =
        [
            () => Reciprocity.Tune(modes),
            () => Background.Split(modes, maxQ: 5),
            () => Background.FromSamples(modes, [0.1], new Complex[4], new Complex[4]),
            () => NonUnitaryModel.Create(modes),
            () => ReferencePlanes.CorrectCouplings(modes, [0, 1]),
            () => StackDesign.Fit(new([new(1, 4)]), modes),
        ];
        Assert.All(tasks, task =>
            Assert.Contains("unitarity", Assert.Throws<ArgumentException>(task).Message, StringComparison.Ordinal));
        Assert.Throws<ArgumentException>(() =>
            ScatteringModel.Create(modes, new() { Kernel = SweepKernel.ProductForm }));
        Assert.Throws<ArgumentException>(() => new DesignBatch(4, 2, Grid, modes.Options));
        Assert.Throws<ArgumentException>(() =>
            new ModeSet(modes.Poles, modes.Couplings, 2, modes.Options with { LossyPoles = modes.Poles.ToArray() }));
        Assert.Throws<ModeException>(() =>
            new ModeSet([new(1, -1)], [1], 1, new() { InputCouplings = new[] { Complex.NaN } }));
    }
}
