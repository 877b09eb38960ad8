namespace QnmFast.Tests;

/// <summary>Samples with no noise, whose lines may lie between them, and data down to direct current.</summary>
public class CleanSampleTests : Workspace
{
    [Fact]
    public void ALineBetweenTheSamplesIsFoundByItsTails()
    {
        Says(Command("fit data/faults/clean-narrow.csv -o", PathOf("m.csv")).Warnings, "known only from their tails");
        Complex pole = Assert.Single(ModeTable.Read(PathOf("m.csv")).Modes.Resonances());
        Near(1.15669042, pole.Real, 5e-9);
        Near(1.0969e-6, -pole.Imaginary, 5e-11);
    }

    [Fact]
    public void ThreeCoupledCavitiesBetweenTwoSamplesAreFound() =>
        Says(Command("fit data/faults/clean-stack.csv").Messages, "gave 9 resonance(s)");

    [Fact]
    public void LeastSquaresKeepsTheDoubtsOfTheInterpolant()
    {
        Outcome outcome = Command("fit data/faults/clean-narrow.csv --method least-squares");
        Says(outcome.Warnings, "Between the samples");
        Says(outcome.Warnings, "known only from their tails");
    }

    [Fact]
    public void SamplesOfStacksAreRightBetweenThemOrWarn() => Parallel.For(0, 12, seed =>
    {
        var random = new Random(seed);
        double high = random.Between(1.8, 3.5), loss = seed % 2 * random.Decades(1e-7, 1e-2);
        Layer dense = new(0.25 / high, new Complex(high * high, loss));
        Layer Quarter(int i) => i % 2 == 0 ? dense : new(0.25 / 1.45, 2.1025);
        Layer[] mirror = [.. Enumerable.Range(0, 2 * random.Next(1, 7) + 1).Select(Quarter)];
        Structure cavity = new([.. mirror, new(random.Between(0.3, 1.5), 2.1025), .. mirror]);
        double from = random.Between(0.75, 0.95);
        double[] f = FrequencyGrid.Uniform(from, from + random.Between(0.15, 0.3), random.Next(30, 160));
        BandFit adaptive = BandModes.Find(cavity, new(f[0], f[^1])).Fit;
        Complex[] poles = [.. adaptive.Tables.SelectMany(table => table.Resonances())];
        HoldsOrWarns(f, poles, grid => DirectTests.Solve(cavity, null, grid));
    });

    [Fact]
    public void SamplesOfNarrowLinesAreRightBetweenThemOrWarn() => Parallel.For(0, 24, seed =>
    {
        var random = new Random(seed);
        Complex Pole(int _) => new(random.Between(1.01, 1.19), -random.Decades(1e-8, 1e-3));
        Complex[] poles = [.. Enumerable.Range(0, random.Next(1, 4)).Select(Pole)];
        Complex[] lossy = Array.ConvertAll(poles, pole => pole + new Complex(0, seed % 2 * pole.Imaginary));
        Complex[] couplings = [.. poles.SelectMany(_ => new Complex[] { 1, random.Between(-2, 2) })];
        ModeSet lines = new(poles, couplings, 2, new() { LossyPoles = lossy });
        HoldsOrWarns(FrequencyGrid.Uniform(1, 1.2, random.Next(20, 200)), lossy, grid => lines.Sweep(grid));
    });

    [Fact]
    public void ASettingOfLeastSquaresIsHonouredOnCleanData()
    {
        double[] f = FrequencyGrid.Uniform(0.1, 2, 60);
        Complex[] s = Networks.Ladder(f, x => x, x => 2 * x, x => x);
        Assert.NotNull(DataFit.Of(f, s, 2).Interpolated);
        Assert.Equal(2, DataFit.Of(f, s, 2, new() { LeastSquares = new() { Order = 2 } }).Measured!.Order);
        Assert.True(DataFit.Of(f, s, 2, new() { LeastSquares = new() { Passive = true } }).Measured!.IsPassive);
    }

    [Fact]
    public void ADecouplingNetworkIsRealAndKeepsItsMilliohm()
    {
        Assert.Empty(Command("fit data/faults/decoupling.s2p -o", PathOf("m.csv")).Warnings);
        Assert.Empty(Command("spice", PathOf("m.csv")).Warnings);
        ModeSet modes = ModeTable.Read(PathOf("m.csv")).Modes;
        Assert.True(modes.Mirror);

        // An impedance Z across a line of 50 Ω passes 2Z/(2Z + 50).
        Complex passed = modes.Sweep(0)[2];
        Near(1e-3, 25 * passed / (1 - passed), 1e-6);
    }

    [Fact]
    public void CapacitorsAcrossALineAreRealAndKeepTheirResistance() => Parallel.For(0, 8, seed =>
    {
        var random = new Random(seed);
        double[] f = [.. FrequencyGrid.Uniform(3, 9, 150).Select(power => Math.Pow(10, power))];
        double resistance = random.Decades(2e-4, 1e-2);
        (double C, double R, double L)[] capacitors =
        [
            .. Enumerable.Range(0, random.Next(2, 4))
                .Select(_ => (random.Decades(1e-8, 1e-4), random.Decades(3e-3, 3e-2), random.Decades(2e-10, 1e-9))),
        ];
        Complex Admittance(Complex s) => capacitors.Aggregate(
            1 / (resistance + s * 1e-8), (sum, each) => sum + 1 / (each.R + s * each.L + 1 / (s * each.C)));
        Complex[] exact = Networks.Ladder(f, _ => 0, x => 50 * Admittance(Math.Tau * x));
        ModeSet modes = DataFit.Of(f, exact, 2, new() { ForCircuit = true }).Modes;
        Assert.True(modes.Mirror, Invariant($"seed {seed}"));
        Near(1, modes.Sweep(f[0])[2] / exact[2], 2e-3);
    });

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(0, 1e-3, 1)]
    [InlineData(0.02, 1e-2, 1)]
    [InlineData(0.02, 1e-3, 3)]
    public void ASampleAtZeroFrequencyIsKept(double resistance, double noise, double gain)
    {
        double[] f = FrequencyGrid.Uniform(0, 3, 201);
        Complex[] ladder = Networks.Ladder(f, x => resistance + x, x => 0.8 * x, x => 1.3 * x);
        Complex[] exact = Array.ConvertAll(ladder, s => gain * s);
        MeasuredFit fit = MeasuredFit.Of(f, [.. exact[..4], .. exact[4..].Noisy(new(3), noise)], 2);
        Near(exact[..4], fit.Modes.Sweep(0), 1e-8);
        AtMost(1.1 * noise + 1e-6, fit.RmsError);
        Assert.Equal((gain == 1, 0), (fit.IsPassive, fit.Warnings.Count));
        if (fit.IsPassive)
            AtMost(1, Networks.GainOnGrid(fit.Modes));
    }

    [Fact]
    public void ASampleAtZeroFrequencyThatHasGainIsSaidToBeMissed()
    {
        double[] f = FrequencyGrid.Uniform(0, 3, 201);
        Complex[] s = Networks.Ladder(f, x => x, x => 0.8 * x).Noisy(new(3), 1e-3);
        s[1] = s[2] = 1.008;
        Says(MeasuredFit.Of(f, s, 2).Warnings, "zero frequency is missed");
    }

    private static void HoldsOrWarns(double[] f, Complex[] poles, Func<double[], Complex[]> solve)
    {
        DataFit fit = DataFit.Of(f, solve(f), 2);
        if ((fit.Measured?.Warnings ?? fit.Interpolated!.Warnings).Count > 0)
            return;
        double stated = fit.Measured?.LargestError.Value ?? fit.Interpolated!.Error.Value;
        IEnumerable<double> inLines = FrequencyGrid.InLines(poles).Where(new FrequencyBand(f[0], f[^1]).Contains);
        double[] between = [.. FrequencyGrid.Uniform(f[0], f[^1], 7 * f.Length), .. inLines];
        Near(solve(between), fit.Modes.Sweep(between), 10 * stated);
    }
}
