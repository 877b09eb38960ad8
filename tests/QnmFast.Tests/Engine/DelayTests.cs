namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class DelayTests
{
    internal static double[] Delays(ScatteringModel model, params double[] f)
    {
        double[] delays = new double[f.Length * model.Ports * model.Ports];
        GroupDelay.Sweep(model, f, delays);
        return delays;
    }

    [Theory]
    [InlineData("metasurface")]
    [InlineData("grating")]
    public void DelaysMatchTheReferenceByBothForms(string name)
    {
        double[][] rows = Data.Rows(File.ReadAllText(Data.PathOf(name + ".delay.csv")));
        ModeSet lossless = Data.Modes(name).Lossless();

        // Lossy poles equal to the lossless ones force the pole sum.
        ModeSet summed = new(lossless.Poles, lossless.Couplings, 2, new() { LossyPoles = lossless.Poles.ToArray() });
        foreach (
            var model in from modes in new[] { lossless, summed }
                         from width in Data.Widths
                         select ScatteringModel.Create(modes, new() { Width = width }))
            AtMost(
                1e-8,
                Largest(
                    Delays(model, [.. rows.Select(row => row[0])])
                        .Zip(rows.SelectMany(row => row[1..]), (a, b) => Math.Abs(a / b - 1))));
    }

    [Fact]
    public void OverlappingModesObeyTheSumRuleForDelays()
    {
        // For a unitary two-port τ₁₂ + τ₂₁ is the delay of det S: a Lorentzian for each pole.
        var model = ScatteringModel.Create(Data.Modes("overlapping").WithPortDelays([0.25, 0.5]));
        double[] tau = Delays(model, 0.4);
        Near(
            1.5 + model.Poles.ToArray().Sum(w => -w.Imaginary / Math.PI / Math.Pow((0.4 - w).Magnitude, 2)),
            tau[1] + tau[2],
            1e-11);
    }

    [Fact]
    public void DelayIsNaNAtAZeroButAPulseGetsThrough()
    {
        // One even mode: S₁₁ = −(f − Ω)/(f − w), whose delay is γ/2π|f − w|² on either side of its zero.
        var model = ScatteringModel.Create(new ModeSet([new(1, -0.01)], [1, 1], 2, new() { Mirror = false }));
        Assert.True(double.IsNaN(Delays(model, 1)[0]));
        Near(1 / (Math.Tau * 0.01), Delays(model, 1 + 1e-7)[0], 1e-3);

        double[] pulse = new double[8], x = FrequencyGrid.Uniform(-0.2, 0.2, 4001);
        GroupDelay.OfPulse(model, [7, 1], 0.02, pulse);
        double Weight(double d) => d * d / (d * d + 1e-4) * Math.Exp(-d * d / (2 * 0.02 * 0.02));
        Near(x.Sum(d => Weight(d) * 0.01 / Math.Tau / (d * d + 1e-4)) / x.Sum(Weight), pulse[4], 1e-8);
    }

    [Fact]
    public void FittingRecoversShiftedPlanes()
    {
        ModeSet modes = Data.Modes("four-port"), shifted = ReferencePlanes.Shift(modes, [0.9, 0.2, -0.3, 1.4]);
        double[] f = [0.53, 0.1, 0.38, 0.67];
        Complex[] samples = shifted.Sweep(f);
        Near(modes.Sweep(0.53)[1] * Complex.FromPolarCoordinates(1, Math.Tau * 0.53 * 1.1), samples[1], 1e-14);
        samples[5] = Complex.NaN;
        Near(shifted.Sweep(0.8), ReferencePlanes.FitDelays(modes, f, samples).Sweep(0.8), 1e-10);
    }

    [Fact]
    public void CouplingsTakenOutsideTheDeviceAreCorrected()
    {
        ModeSet modes = Data.Modes("metasurface").Lossless();
        Complex[] far =
        [
            .. modes
                .Couplings.ToArray()
                .Select((d, i) =>
                    i % 2 == 0 ? d : d * Complex.Exp(new Complex(0, Math.Tau * 0.7) * modes.Poles[i / 2])),
        ];
        Near(
            modes.WithPortDelays([0, 0.7]).Sweep(0.3),
            ReferencePlanes.CorrectCouplings(new ModeSet(modes.Poles, far, 2), [0, 0.7]).Sweep(0.3),
            1e-13);
    }
}
