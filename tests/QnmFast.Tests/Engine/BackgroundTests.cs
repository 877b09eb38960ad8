namespace QnmFast.Tests;

public class BackgroundTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 0.7, 351);

    [Theory]
    [InlineData("metasurface", null)]
    [InlineData("grating", null)]
    [InlineData("four-port", 60.0)]
    public void ExactSplitIsSAndTheApproximateOneIsAProduct(string name, double? maxQ)
    {
        ModeSet modes = Data.Modes(name).Lossless();
        int ports = modes.Ports, entries = ports * ports;
        Complex[] Product(BackgroundSplit split) =>
            [
                .. split
                    .Resonant.Sweep(Grid)
                    .Chunk(entries)
                    .Zip(split.Background.Sweep(Grid).Chunk(entries))
                    .SelectMany(pair =>
                        Enumerable
                            .Range(0, entries)
                            .Select(i =>
                                Enumerable
                                    .Range(0, ports)
                                    .Aggregate(
                                        Complex.Zero,
                                        (sum, r) => sum
                                            + pair.First[i / ports * ports + r] * pair.Second[r * ports + i % ports]))),
            ];

        BackgroundSplit exact = Background.Split(modes, SplitMethod.Exact, maxQ),
            paper = Background.Split(modes, SplitMethod.Symmetrized, maxQ);
        Assert.InRange(exact.Background.Count, 2, modes.Count - 2);
        Near(modes.Sweep(Grid), Product(exact), 1e-12);
        Near(Product(paper), paper.Product.Sweep(Grid), 1e-12);
        Assert.True(Reciprocity.IsReciprocal(paper.Background));

        var c = new Complex[Grid.Length * entries];
        modes = modes.WithPortDelays([.. Enumerable.Range(0, ports).Select(p => 0.3 * p)]);
        Background.FromSamples(modes, Grid, modes.Sweep(Grid), c, maxQ);
        Near(exact.Background.Sweep(Grid), c, 1e-12);
    }

    [Fact]
    public void ConstantBackgroundMultipliesSAndIsTunedUnderItsOwnCondition()
    {
        ModeSet bare = Data.Modes("metasurface").Lossless(),
            modes = new(bare.Poles, bare.Couplings, 2, new() { Direct = Background.OfAxisMode(0.5) });
        Complex[] s = bare.Sweep(0.3);
        Near(
            [-0.6 * s[0] - 0.8 * s[1], -0.8 * s[0] + 0.6 * s[1], -0.6 * s[2] - 0.8 * s[3], -0.8 * s[2] + 0.6 * s[3]],
            modes.Sweep(0.3),
            1e-14);

        modes = new([new(0.4, -0.01), new(0.43, -0.02)], [1, new(0.1, 0.9), 1, new(0.7, -0.2)], 2, modes.Options);
        s = ScatteringModel.Create(Reciprocity.Tune(modes).Modes).At(0.41);
        Near(s[1], s[2], 1e-12);
    }

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(1, 0, 1)]
    [InlineData(-1, 0, -1)]
    [InlineData(0.5, 0.6, 0.8)]
    [InlineData(1e15, -1, 0)]
    public void ModeOnTheAxisGivesAReflectionMatrix(double sigma, double r, double t)
    {
        Near([r, t, t, -r], Background.OfAxisMode(sigma), 1e-14);
        Near([r, t, t, -r], new ModeSet([new(0, -1e12)], [1, sigma], 2).Sweep(1), 1e-11);
        (double small, double large) = Background.SigmaForTransmission(t);
        Near([Math.Abs(r), t, t, -Math.Abs(r)], Background.OfAxisMode(small), 1e-14);
        Near([-Math.Abs(r), t, t, Math.Abs(r)], Background.OfAxisMode(large), 1e-14);
    }

    [Fact]
    public void ModePairHasItsClosedFormAndBothLimits()
    {
        static Complex[] Pair(double decay) => new ModeSet([new(1, -decay)], [1, 0.5], 2).Sweep(1);
        Near(Background.OfModePair(new(1, -0.7), 0.5), Pair(0.7), 1e-14);
        Near(Background.OfAxisMode(0.5), Pair(1e-6), 1e-6);
        Near([-1, 0, 0, -1], Pair(5e3), 1e-3);
    }

    [Theory]
    [InlineData(1e-6, 1)]
    [InlineData(5e3, -1)]
    public void TwoUncoupledModesGivePlusOrMinusIdentity(double decay, double sign) =>
        Near(
            [sign, 0, 0, sign],
            new ModeSet([new(1, -decay), new(1, -1.1 * decay)], [1, 0.5, 1, -2], 2).Sweep(1),
            1e-3);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 0)]
    public void EquispacedModesBecomeADelay(int stride, int entry)
    {
        // A slab of index 1.001 and thickness 1; or, from every other mode, half of it on a mirror. Either delays by
        // d/c.
        const double Index = 1.001;
        int[] orders = [.. Enumerable.Range(0, 1500).Select(n => n * stride)];
        var model = ScatteringModel.Create(new ModeSet(
            [.. orders.Select(n => new Complex(n / 2.0, -Math.Atanh(1 / Index) / Math.PI) / Index)],
            [.. orders.SelectMany(n => new Complex[] { 1, stride == 2 ? 0 : 1 - n % 2 * 2 })], 2));
        Near(1, model.At(0.3)[entry].Magnitude, 1e-5);
        Near(1, DelayTests.Delays(model, 0.3)[entry], 4e-3);
    }
}
