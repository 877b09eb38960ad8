namespace QnmFast.Tests;

/// <summary>Calls that would give a wrong number, and hosts that have little to spare.</summary>
public class MisuseTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(0.1, 0.9, 9);
    private static readonly PortPair Through = new(1, 0);
    private static readonly ModeSet Modes = Data.RandomModes(new Random(1), 2, 2);

    [Fact]
    public void ObjectiveIsRefusedOnAnotherGrid()
    {
        static double Evaluate(Objective objective, double[] grid)
        {
            double[] value = new double[1];
            new DesignBatch(2, 2, grid).Evaluate(Modes.Poles, Modes.Couplings, objective, value, new SolveStatus[1]);
            return value[0];
        }

        Objective[] objectives =
        [
            Objective.BandAverage(Through, Grid, 0.2, 0.5),
            Objective.MaskMargin(Through, Grid, [new(0.2, 0.5, MinDecibels: -3)]),
            Objective.PowerLeastSquares([Through], new double[9]).OnGrid(Grid),
        ];
        foreach (Objective objective in objectives)
        {
            Near(
                Evaluate(objective, Grid),
                Evaluate(objective, [.. Enumerable.Range(1, 9).Select(i => i * 0.1)]),
                1e-12);
            var error = Assert.Throws<ArgumentException>(() => Evaluate(objective, FrequencyGrid.Uniform(0.1, 1, 9)));
            Assert.Contains("another grid", error.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void BandMustNotReachPastTheGrid()
    {
        Assert.Throws<ArgumentException>(() => Objective.MaskMargin(Through, Grid, [new(0.5, 2, MaxDecibels: -20)]));
        Assert.Throws<ArgumentException>(() => Objective.BandAverage(Through, Grid, -0.5, 0.5));
        Complex[] s = Modes.Sweep(Grid);
        double expected = s.Chunk(4).Skip(4).Average(matrix => matrix[2].Magnitude * matrix[2].Magnitude);
        Near(expected, Objective.BandAverage(Through, Grid, 0.5, double.PositiveInfinity).Evaluate(s, 2), 1e-15);
        Near(expected, Objective.BandAverage(Through, Grid, 0.5, 0.95).Evaluate(s, 2), 1e-15);
    }

    [Fact]
    public void OutputsMustNotOverlap()
    {
        var batch = new DesignBatch(2, 2, Grid);
        var objective = Objective.BandAverage(Through, Grid, 0.2, 0.5);
        var memory = new Complex[8];
        void Gradient(int value, int byPole, int byCoupling, int status) => batch.Gradient(
            Modes.Poles,
            Modes.Couplings,
            objective,
            System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(memory.AsSpan(value))[1..2],
            memory.AsSpan(byPole, 2),
            memory.AsSpan(byCoupling, 4),
            System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, SolveStatus>(memory.AsSpan(status))[2..3]);

        Gradient(0, 1, 3, 7);
        Assert.Throws<ArgumentException>(() => Gradient(0, 1, 2, 7));
        Assert.Throws<ArgumentException>(() => Gradient(1, 1, 3, 7));
        Assert.Throws<ArgumentException>(() => Gradient(6, 1, 3, 7));
        Assert.Throws<ArgumentException>(() => Gradient(0, 1, 3, 0));
        Assert.Throws<ArgumentException>(() => Gradient(0, 1, 3, 4));
    }

    [Fact]
    public void SixtyFourPortsAreSweptOnASmallStack()
    {
        ModeSet bare = Data.RandomModes(new Random(2), 40, 64);
        var modes =
            new ModeSet(
                bare.Poles,
                bare.Couplings,
                64,
                new() { PortDelays = Enumerable.Range(0, 64).Select(p => 0.01 * p).ToArray() });
        var model = ScatteringModel.Create(modes);
        double[] grid = FrequencyGrid.Uniform(0, 1, 600), delays = new double[8 * 4096];
        PortPair[] pairs = [.. Enumerable.Range(0, 4096).Select(e => new PortPair(e / 64, e % 64))];
        Complex[] s = new Complex[600 * 4096], entries = new Complex[s.Length];
        var thread = new Thread(
            () =>
            {
                model.Sweep(grid, s);
                model.SweepEntries(grid, pairs, entries);
                GroupDelay.Sweep(model, grid.AsSpan(0, 8), delays);
            },
            maxStackSize: 128 << 10)
        { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(TimeSpan.FromMinutes(2)));
        Near(model.At(grid[599]), s[^4096..], 1e-12);
        Assert.Equal(s[^4096..], entries[^4096..]);
    }

    [Fact]
    public void RunningOutOfMemoryIsSaidInWords() =>
        Assert.Contains(
            "not enough memory", Record.Exception(() => new byte[int.MaxValue])!.ForUser().ToString(), StringComparison.Ordinal);
}
