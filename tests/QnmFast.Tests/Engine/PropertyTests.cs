using CsCheck;

namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class PropertyTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(-0.2, 1.2, 57);

    private static Gen<ModeSet> AnyModes(int fewestPorts = 1, int mostPorts = 5, bool mirror = true) =>
        Gen.Select(Gen.Int[0, 1 << 30], Gen.Int[1, 40], Gen.Int[fewestPorts, mostPorts], Gen.Int[-20, 6],
            (seed, count, ports, overlap) =>
                Data.RandomModes(new Random(seed), count, ports, Math.Pow(10, overlap / 10.0), mirror));

    [Fact]
    public void SIsUnitaryAndWithinTheErrorEstimate() =>
        Data.ForAll(
            AnyModes(),
            200,
            modes =>
            {
                double[] f = [.. Grid, .. modes.Poles.ToArray().Select(pole => pole.Real)];
                Unitary(modes.Sweep(f), modes.Ports);
                ScatteringModel sum = ScatteringModel.Create(modes, new() { Kernel = SweepKernel.PoleSum }),
                    product = ScatteringModel.Create(modes, new() { Kernel = SweepKernel.ProductForm });
                Near(product.Sweep(f), sum.Sweep(f), sum.ErrorEstimate + product.ErrorEstimate);
            });

    [Fact]
    public void SIsReal() => Data.ForAll(AnyModes(), 60, modes =>
        Near([.. modes.Sweep(Grid).Select(Complex.Conjugate)], modes.Sweep([.. Grid.Select(f => -f)]), 1e-12));

    [Fact]
    public void ScalesOrderAndUnitDoNotMatter() =>
        Data.ForAll(
            AnyModes(),
            60,
            modes =>
            {
                var random = new Random(modes.Count);
                int[] order = [.. Enumerable.Range(0, modes.Count)];
                random.Shuffle(order);
                double unit = Math.Pow(10, random.Next(-20, 20));
                Complex[] scales = [.. order.Select(_ => random.NextComplex() * Math.Pow(10, random.Next(-30, 31)))];
                var other = new ModeSet(
                    [.. order.Select(n => modes.Poles[n] * unit)],
                    [.. order.SelectMany(n => modes.CouplingsOf(n).ToArray().Select(d => d * scales[n]))],
                    modes.Ports);
                Near(modes.Sweep(Grid), other.Sweep([.. Grid.Select(f => f * unit)]), 1e-11);
            });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TwoPortIdentitiesHold(bool mirror) => Data.ForAll(AnyModes(2, 2, mirror), 40, modes =>
    {
        Complex[] Mapped(Func<Complex[], Complex[]> map) =>
            new ModeSet(modes.Poles, [.. modes.Couplings.ToArray().Chunk(2).SelectMany(map)], 2, modes.Options)
                .Sweep(Grid);
        Complex[][] s = [.. modes.Sweep(Grid).Chunk(4)];
        Complex gamma = mirror ? -1 : Complex.FromPolarCoordinates(1, 0.7);

        // σ → γσ turns the transmission phases; σ → 1/σ swaps the ports; σ = ±1 is reciprocal; |S₁₂| = |S₂₁| always.
        Near(
            [.. s.SelectMany(m => new[] { m[0], m[1] / gamma, m[2] * gamma, m[3] })],
            Mapped(d => [d[0], gamma * d[1]]),
            1e-12);
        Near([.. s.SelectMany(m => new[] { m[3], m[2], m[1], m[0] })], Mapped(d => [d[1], d[0]]), 1e-12);
        Complex[] symmetric = Mapped(d => [1, d[1].Real < 0 ? -1 : 1]);
        Near(symmetric, [.. symmetric.Chunk(4).SelectMany(m => m.Reverse())], 1e-12);
        AtMost(1e-12, Largest(s.Select(m => Math.Abs(m[1].Magnitude - m[2].Magnitude))));
    });
}
