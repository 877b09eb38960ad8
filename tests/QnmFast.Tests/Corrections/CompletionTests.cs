using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class CompletionTests
{
    internal static double RmsInTransmission(Complex[] s, Complex[] direct) =>
        Math.Sqrt(
            Enumerable
                .Range(0, s.Length / 4)
                .Average(i => Math.Pow(s[4 * i + 2].SquaredMagnitude() - direct[4 * i + 2].SquaredMagnitude(), 2)));

    [Theory]
    [InlineData("grating", 0.004)]
    [InlineData("two-slabs", 0.0025)]
    public void CompletedTablesFollowTheDirectSolution(string name, double limit)
    {
        (double[] f, Complex[] direct) = Data.Spectrum(name + ".direct");
        ModeSet modes = Data.Modes(name + ".modes");
        CompletionResult result = Completion.Complete(modes);
        var model = ScatteringModel.Create(result.Modes);
        Complex[] s = [.. f.SelectMany(frequency => model.At(frequency))];
        AtMost(limit, RmsInTransmission(s, direct));
        Unitary(s, 2);
        Near(s, Transposed(s, 2), 1e-12);
        Assert.Equal((2, null), (result.AddedModes, result.Fallback));
        Assert.Equal(modes.Poles.ToArray(), result.Modes.Poles[..modes.Count].ToArray());
        Assert.Equal([.. new bool[modes.Count], true, true], result.Modes.Background.ToArray());
    }

    [Fact]
    public void OnRandomStacksItGainsEightfoldAndNoiseDoesNoHarm()
    {
        double[] Gains(double noise) =>
            [
                .. Enumerable
                    .Range(0, 24)
                    .Select(seed =>
                    {
                        (Structure stack, ModeSet modes) = RandomStack(seed, noise);
                        double[] f = FrequencyGrid.Uniform(0, 0.85 * modes.Poles[^1].Real, 300);
                        Complex[] direct = DirectTests.Solve(stack, null, f);
                        return RmsInTransmission(Reciprocity.Tune(modes).Modes.Sweep(f), direct)
                            / RmsInTransmission(Completion.Complete(modes).Modes.Sweep(f), direct);
                    })
                    .Order(),
            ];
        AtMost(Gains(0)[11], 8);
        AtMost(1.5, 1 / Gains(0.02)[0]);
    }

    [Fact]
    public void EightSamplesGiveSItself() => Parallel.For(0, 12, seed =>
    {
        (Structure stack, ModeSet modes) = RandomStack(seed, 0);
        double[] sampled = FrequencyGrid.Uniform(0.05 * modes.Poles[^1].Real, 0.85 * modes.Poles[^1].Real, 8);
        CompletionResult result =
            Completion.Complete(modes, new(sampled) { S = DirectTests.Solve(stack, null, sampled) });
        double[] f = FrequencyGrid.Uniform(sampled[0], sampled[^1], 300);
        Near(DirectTests.Solve(stack, null, f), result.Modes.Sweep(f), 0.005);
        Assert.Empty(result.Warnings);
    });

    [Fact]
    public void AFourPortIsCompletedToo()
    {
        // Two stacks side by side, seen through ports that mix them.
        (Structure first, Structure second) = (new([new(1, 9), new(0.4, 3)]), new([new(0.3, 2), new(0.9, 7)]));
        (ModeSet a, ModeSet b) = (ModeFinder.Find(first, 1.6, 1).Modes, ModeFinder.Find(second, 1.6, 1).Modes);
        const double Cos = 0.8, Sin = 0.6;
        IEnumerable<Complex> Mixed(ModeSet modes, double x, double y) =>
            modes.Couplings.ToArray().SelectMany(d => new[] { x * d, y * d });
        var modes = new ModeSet([.. a.Poles, .. b.Poles], [.. Mixed(a, Cos, Sin), .. Mixed(b, -Sin, Cos)], 4);

        double[] f = FrequencyGrid.Uniform(0, 1.2, 200);
        IEnumerable<Complex> exact = DirectTests
            .Solve(first, null, f)
            .Zip(DirectTests.Solve(second, null, f), (x, y) => Cos * Cos * x + Sin * Sin * y);
        double Error(ModeSet set) =>
            RmsInTransmission(
                [.. set.Sweep(f).Chunk(16).SelectMany(s => new[] { s[0], s[2], s[8], s[10] })],
                [.. exact]);
        CompletionResult result = Completion.Complete(modes);
        Assert.True(result.AddedModes > 0 && Reciprocity.IsReciprocal(result.Modes));
        AtMost(Error(Reciprocity.Tune(modes).Modes) / 2, Error(result.Modes));
    }

    [Fact]
    public void WhatCannotGainIsTunedAndSaysWhy()
    {
        ModeSet noisy = RandomStack(3, 0.02).Modes;
        CompletionResult result = Completion.Complete(noisy);
        Assert.Contains("noise", result.Fallback, StringComparison.Ordinal);
        Assert.Equal(Reciprocity.Tune(noisy).Modes.Couplings.ToArray(), result.Modes.Couplings.ToArray());
        Assert.Contains(
            "too few",
            Completion.Complete(new(noisy.Poles[..3], noisy.Couplings[..6], 2)).Fallback,
            StringComparison.Ordinal);
        Assert.Contains(
            "too large", Completion.Complete(Data.Modes("faults/ports16")).Fallback, StringComparison.Ordinal);

        ModeSet slab = FabryPerot.Modes(3, 0.5, 10);
        Assert.Same(slab, Completion.Complete(slab).Modes);
    }

    [Fact]
    public void SamplesOfAnotherDeviceDrawAWarning()
    {
        ModeSet modes = RandomStack(1, 0).Modes;
        double[] f = FrequencyGrid.Uniform(0.1, modes.Poles[^1].Real, 12);
        CompletionResult result = Completion.Complete(modes, new(f) { S = new Complex[4 * f.Length] });
        Assert.Contains(result.Warnings, warning => warning.Contains("misses the samples", StringComparison.Ordinal));
        Assert.Throws<ArgumentException>(() => Completion.Complete(modes, new(f)));
    }

    [Fact]
    public void AShortTableThatLacksTwoNeighboursGetsBoth()
    {
        (double[] f, Complex[] direct) = Data.Spectrum("faults/uncompleted.direct");
        CompletionResult result = Completion.Complete(Data.Modes("faults/uncompleted"));
        Assert.Equal((2, 0), (result.AddedModes, result.Warnings.Count));
        AtMost(0.002, RmsInTransmission(result.Modes.Sweep(f), direct));
    }

    [Fact]
    public void GivingUpWarnsOfTheErrorToExpect() =>
        Says(Completion.Complete(RandomStack(3, 0.02).Modes).Warnings, "Expect an error of about");

    [Fact]
    public void ASampleThatIsLeftOutShowsAMissingMode()
    {
        (double[] f, Complex[] s) = Data.Spectrum("faults/missing-mode.samples");
        CompletionResult result = Completion.Complete(Data.Modes("faults/missing-mode"), new(f) { S = s });
        Says(result.Warnings, "without the sample at 0.10");
    }

    private static (Structure Stack, ModeSet Modes) RandomStack(int seed, double noise)
    {
        var random = new Random(seed);
        var stack = new Structure([
            .. Enumerable
                .Range(0, random.Next(2, 6))
                .Select(_ => new Layer(0.2 + 0.8 * random.NextDouble(), 1.5 + 10 * random.NextDouble())),
        ]);
        ModeSet modes = ModeFinder.Find(stack, random.Next(8, 17) / (2 * stack.OpticalThickness), 1).Modes;

        // Each part of the factor has the standard deviation asked for; on the axis it is real.
        Complex Factor(int mode) =>
            1 + Math.Sqrt(3) * noise * (modes.Poles[mode].Real == 0 ? random.NextComplex().Real : random.NextComplex());
        return (
            stack,
            new ModeSet(
                modes.Poles,
                [.. modes.Couplings.ToArray().Select((d, i) => i % 2 == 0 ? d : d * Factor(i / 2))],
                2,
                modes.Options));
    }
}
