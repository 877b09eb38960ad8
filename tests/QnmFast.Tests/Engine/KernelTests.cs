using QnmFast.Simd;

namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class KernelTests
{
    [Fact]
    public void RunsOnTheInstructionSetThatTheEnvironmentAskedFor()
    {
        string? expected = Environment.GetEnvironmentVariable("QNMFAST_TEST_ISA");
        Assert.Equal(expected ?? Hardware.InstructionSet, Hardware.InstructionSet);
        Assert.Equal(Hardware.Width, ScatteringModel.Create(Data.Modes("metasurface")).Width);
    }

    [Theory]
    [InlineData("metasurface", 1e-12)]
    [InlineData("four-port", 1e-12)]
    [InlineData("grating", 1e-12)]
    [InlineData("one-port", 1e-12)]
    [InlineData("seven-port", 1e-12)]
    [InlineData("no-mirror", 1e-12)]
    [InlineData("high-q", 1e-12)]
    [InlineData("degenerate", 1e-12)]
    [InlineData("unused-ports", 1e-12)]
    [InlineData("overlapping", 1e-12)]
    [InlineData("coalescing", 1e-9)]
    public void MatchesTheReferenceAtEveryWidth(string name, double tolerance)
    {
        (double[] f, Complex[] expected) = Data.Spectrum(name + ".s");
        foreach (VectorWidth width in Data.Widths)
        {
            foreach (SweepKernel kernel in new[] { SweepKernel.Auto, SweepKernel.ProductForm })
            {
                var model = ScatteringModel.Create(
                    Data.Modes(name).Lossless(),
                    new() { Width = width, Kernel = kernel });
                Assert.Equal(
                    kernel != SweepKernel.Auto || name is "overlapping" or "coalescing",
                    model.Kernel == SweepKernel.ProductForm);
                Near(expected, model.Sweep(f), tolerance);
                Unitary(model.Sweep(f), model.Ports);
            }
        }
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(2, false)]
    [InlineData(3, true)]
    [InlineData(8, false)]
    public void EveryLengthOfUnsortedGridMatchesScalarCodeAndWritesNothingElse(int ports, bool mirror)
    {
        var random = new Random(ports);
        ModeSet modes = Data.RandomModes(random, 35, ports, mirror: mirror)
            .WithPortDelays([.. Enumerable.Range(0, ports).Select(p => 0.7 * p)]);
        double[] f = [.. Enumerable.Range(0, 131).Select(_ => 2.4 * random.NextDouble() - 1.2)];
        Complex[] expected = [.. f.SelectMany(x => ScatteringModel.Create(modes).At(x))];
        foreach (
            var options in from width in Data.Widths
                           from kernel in new[] { SweepKernel.PoleSum, SweepKernel.ProductForm }
                           select new ModelOptions { Width = width, Kernel = kernel })
        {
            var model = ScatteringModel.Create(modes, options);
            Complex[] whole = model.Sweep(f);
            Near(expected, whole, 1e-13);
            foreach (int length in Enumerable.Range(0, 20).Concat([63, 64, 65, 127, 128, 129]))
            {
                Complex[] guarded = [.. Enumerable.Repeat(new Complex(7, 7), length * ports * ports + 2)];
                model.Sweep(f.AsSpan(1, length), guarded.AsSpan(1..^1));
                Assert.True(
                    guarded.SequenceEqual(
                        [new(7, 7), .. whole.AsSpan(ports * ports, length * ports * ports), new(7, 7)]));
            }
        }
    }

    [Theory]
    [InlineData("metasurface")]
    [InlineData("seven-port")]
    [InlineData("overlapping")]
    public void SweepAllocatesNothing(string name)
    {
        ModeSet modes = Data.Modes(name);
        var model = ScatteringModel.Create(modes.WithPortDelays([.. Enumerable.Repeat(0.5, modes.Ports)]));
        double[] f = FrequencyGrid.Uniform(0, 1, 3000);
        Complex[] s = model.Sweep(f);
        NoAllocation(() => model.Sweep(f, s));
    }

    [Fact]
    public void OneModeIsTheClosedFormAtAnyFrequency()
    {
        var w = new Complex(3, -0.25);
        double[] f = [-1e300, -7, 0, 1e-300, 3, 3.25, 1e80, 1e300];
        Near(
            [.. f.Select(x => -(x - Complex.Conjugate(w)) / (x - w))],
            new ModeSet([w], [2], 1, new() { Mirror = false }).Sweep(f),
            1e-15);
        Near([-1, -1], new ModeSet([w], [2], 1).Sweep(1e300, 0), 1e-15);
    }

    [Fact]
    public void NearlyDegenerateModesKeepThePoleSumAccurate()
    {
        var modes = new ModeSet([new(0.5, -0.02), new(0.5 + 1e-13, -0.02)], [1, new(0.3, 0.4), new(0.2, -1), 0.7], 2);
        var model = ScatteringModel.Create(modes);
        Assert.Equal(SweepKernel.PoleSum, model.Kernel);
        Near(model.At(0.51), model.Sweep(0.51), 1e-14);
    }

    [Fact]
    public void HundredsOfOverlappingModesDoNotUnderflow()
    {
        // With one port, S is the product of each pole's all-pass factor.
        ModeSet modes = Data.RandomModes(new Random(3), 600, 1, overlap: 2000, mirror: false);
        Near(
            [modes.Poles.ToArray().Aggregate(-Complex.One, (s, w) => s * (0.4 - Complex.Conjugate(w)) / (0.4 - w))],
            modes.Sweep(0.4),
            1e-12);
    }

    [Fact]
    public unsafe void PhasorIsTheComplexExponential()
    {
        foreach (double turns in FrequencyGrid.Uniform(-3, 3, 1001))
        {
            var phasor = Phasor.Of(Lanes1.Of(turns));
            Near(new Complex(double.CosPi(2 * turns), double.SinPi(2 * turns)), Lanes.Get(&phasor, 0), 1.5e-15);
        }
    }
}
