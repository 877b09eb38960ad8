namespace QnmFast.Tests;

public class PassivityTests
{
    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, false)]
    public void TheEigenvaluesFindEveryStretchOverALevel(bool mirror, bool symmetric)
    {
        foreach (int seed in Enumerable.Range(0, 8))
        {
            var random = new Random(seed);
            ModeSet modes = RandomGeneral(random, mirror, symmetric);
            var model = ScatteringModel.Create(modes);
            double onGrid = Networks.GainOnGrid(modes), found = Passivity.LargestGain(model).Value;
            Expect.AtMost(found * (1 + 1e-9), onGrid);
            Expect.AtMost(1.02 * onGrid, found);

            // With no grid to help, the eigenvalues alone must see a level that is passed by a millionth.
            Assert.NotEmpty(Passivity.PeaksOver(found * (1 - 1e-6), model));
            Assert.Empty(Passivity.PeaksOver(found * (1 + 1e-6), model));
        }
    }

    [Fact]
    public void ALineOfHighQFarFromTheBandIsFound()
    {
        // The line adds 0.51 to a constant of 0.5 at its centre.
        Complex pole = new(37, -1e-6);
        var options = new ModeSetOptions
        {
            Direct = new Complex[] { 0.5 },
            InputCouplings = new Complex[] { 0.51e-6 },
            Band = new(1, 2),
        };
        Peak gain = Passivity.LargestGain(ScatteringModel.Create(new ModeSet([pole], [1], 1, options)));
        Expect.Near(1.01, gain.Value, 1e-7);
        Expect.Near(37, gain.Frequency, 1e-8);
    }

    private static ModeSet RandomGeneral(Random random, bool mirror, bool symmetric)
    {
        const int Count = 6, Ports = 3;
        Complex[] poles =
            [
                .. Enumerable.Range(1, Count)
                    .Select(n => new Complex(n + random.NextDouble(), -0.01 - 0.5 * random.NextDouble())),
            ];
        Complex[] Couplings() =>
            [
                .. Enumerable.Range(0, Count * Ports)
                    .Select(i => random.NextComplex() * Math.Sqrt(-poles[i / Ports].Imaginary)),
            ];
        Complex[] outputs = Couplings();
        Complex[] direct =
            [
                .. Enumerable.Range(0, Ports * Ports)
                    .Select(i => symmetric ? 0.1 * (i / Ports + i % Ports) : 0.3 * random.NextDouble()),
            ];
        return new ModeSet(
            poles,
            outputs,
            Ports,
            new() { Mirror = mirror, Direct = direct, InputCouplings = symmetric ? outputs : Couplings() });
    }
}
