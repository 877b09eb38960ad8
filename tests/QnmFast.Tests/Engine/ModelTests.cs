namespace QnmFast.Tests;

public class ModelTests
{
    private static readonly Complex W = new(0.5, -0.02), Sigma = new(0.3, 0.4);
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 1, 21);

    [Fact]
    public void ListedMirrorsAndNoisyAxisModesCountOnce()
    {
        var clean = new ModeSet([new(0, -0.07), W], [1, 0.98, 1, Sigma], 2);
        var listed = new ModeSet(
            [new(-0.5, -0.02), new(1e-9, -0.07), W],
            [3, 3 * Complex.Conjugate(Sigma), new(0, 2), new(-2e-7, 1.96), 1, Sigma],
            2);
        var mirroredRows = new ModeSet(
            [new(0, -0.07), W, new(0, -0.07), new(-0.5, -0.02)],
            [1, 0.98, 1, Sigma, 1, 0.98, 1, Complex.Conjugate(Sigma)],
            2);
        var negativeOnly =
            new ModeSet([new(-1e-9, -0.07), new(-0.5, -0.02)], [1, 0.98, 1, Complex.Conjugate(Sigma)], 2);
        foreach (ModeSet modes in new[] { listed, mirroredRows, negativeOnly })
        {
            Assert.Equal((2, 3), (modes.Count, ScatteringModel.Create(modes).Poles.Length));
            Near(clean.Sweep(Grid), modes.Sweep(Grid), 1e-13);
        }
    }

    [Theory]
    [InlineData(double.NaN, 0.1, 1, "not finite")]
    [InlineData(0.7, 0, 1, "must be positive")]
    [InlineData(0.7, 0.1, 0, "no port")]
    [InlineData(0.5, 0.02, 5, "repeats")]
    [InlineData(0, 0.02, 1, "must be real")]
    public void BadModeIsNamed(double frequency, double decay, double scale, string cause)
    {
        var error = Assert.Throws<ModeException>(() =>
            new ModeSet([W, new(frequency, -decay)], [1, Sigma, scale, scale * Sigma], 2));
        Assert.Equal(1, error.Mode);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        var model = ScatteringModel.Create(new ModeSet([W], [1, Sigma], 2));
        Assert.Throws<ArgumentException>(() => new ModeSet([W], [1], 2));
        Assert.Throws<ArgumentException>(() => new ModeSet([W], new Complex[65], 65));
        Assert.Throws<ArgumentException>(() =>
            new ModeSet([W], [1, 1], 2, new() { Direct = new Complex[] { 1, 1, 0, 1 } }));
        Assert.Throws<ArgumentException>(() => model.Sweep([1], new Complex[3]));
        Assert.Throws<ArgumentException>(() => model.At(W));
        Assert.Contains(
            "Frequency 1",
            Assert.Throws<ArgumentException>(() => model.Sweep(0, double.NaN)).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ResidueMethod.Schur)]
    [InlineData(ResidueMethod.Cholesky)]
    public void PolesAndResiduesSumToSAtComplexFrequency(ResidueMethod method)
    {
        var model = ScatteringModel.Create(Data.Modes("high-q"), new() { Residues = method });
        var f = new Complex(1.934e14, 3e5);
        Complex[] sum = [-1, 0, 0, -1], residue = new Complex[4];
        for (int n = 0; n < model.Poles.Length; n++)
        {
            model.GetResidue(n, residue);
            sum = [.. sum.Zip(residue, (s, r) => s + r / (f - model.Poles[n]))];
        }

        Near(sum, model.At(f), 1e-12);
    }

    [Fact]
    public void IllConditionedResiduesAreNeverUsedSilently()
    {
        Assert.NotEmpty(
            ScatteringModel.Create(Data.Modes("overlapping"), new() { Kernel = SweepKernel.PoleSum }).Warnings);
        Assert.Empty(ScatteringModel.Create(Data.Modes("overlapping")).Warnings);
        Assert.Equal(
            SweepKernel.ProductForm,
            ScatteringModel.Create(Data.Modes("coalescing"), new() { Residues = ResidueMethod.Cholesky }).Kernel);
    }

    [Theory]
    [InlineData("metasurface", 1.004)]
    [InlineData("grating", 1.018)]
    public void LossyModelMatchesTheReferenceAndIsNearlyPassive(string name, double gain)
    {
        (double[] f, Complex[] expected) = Data.Spectrum(name + ".lossy");
        Near(expected, Data.Modes(name).Sweep(f), 1e-12);
        double[] fine = FrequencyGrid.Uniform(0, 0.8, 2001);
        Near(
            gain,
            SpectrumChecks.LargestGain(
                fine,
                Reciprocity.Tune(Data.Modes(name), TuningMethod.Angle).Modes.Sweep(fine),
                2).Value,
            3e-3);
    }

    [Fact]
    public void SixtyFourPortsAndTenThousandModesWork()
    {
        Unitary(Data.RandomModes(new Random(1), 70, 64).Sweep(0.3, 0.6), 64);
        Unitary(Data.RandomModes(new Random(1), 10_000, 2).Sweep(Grid), 2);
    }

    [Theory]
    [InlineData("grating")]
    [InlineData("high-q")]
    [InlineData("no-mirror")]
    public void DefaultGridResolvesEveryMode(string name)
    {
        ModeSet modes = Data.Modes(name).Lossless();
        (double from, double to) = FrequencyGrid.Range(modes);
        double[] grid = FrequencyGrid.Resolving(modes, from, to);
        Assert.All(modes.Poles.ToArray(), pole =>
            Assert.True(grid.Count(f => Math.Abs(f - pole.Real) <= -pole.Imaginary) >= 7));
        Assert.InRange(grid.Length, 1000, 3000);
    }
}
