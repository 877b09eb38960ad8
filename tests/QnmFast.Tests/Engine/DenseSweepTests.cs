namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class DenseSweepTests
{
    [Theory]
    [InlineData("uniform", 2, true)]
    [InlineData("falling", 2, false)]
    [InlineData("logarithmic", 1, true)]
    [InlineData("clustered", 3, true)]
    [InlineData("high-q", 2, true)]
    [InlineData("unsorted", 2, true)]
    public void PanelsMatchTheDirectSum(string grid, int ports, bool mirror)
    {
        var random = new Random(5);
        ModeSet modes = Data.RandomModes(random, 150, ports, mirror: mirror);
        double[] f = FrequencyGrid.Uniform(-0.3, 1.1, 17_001);
        f = grid switch
        {
            "falling" => [.. f.Reverse()],
            "logarithmic" => [.. f.Select(x => Math.Pow(10, 12 * x - 9))],
            "clustered" => [.. f.Select(x => 0.5 + Math.Pow(x - 0.4, 9))],
            "high-q" => [.. f.Select(x => 1.934e14 + 1e6 * x)],
            "unsorted" => [.. f.Select((x, i) => i == 9000 ? 0.9 : x)],
            _ => f,
        };
        if (grid == "high-q")
            modes = new ModeSet([.. modes.Poles.ToArray().Select(pole => 1.934e14 + 1e6 * pole)], modes.Couplings, ports);

        Complex[] direct = ScatteringModel.Create(modes, new() { InterpolateFarPoles = false }).Sweep(f);
        foreach (VectorWidth width in Data.Widths)
        {
            var model = ScatteringModel.Create(modes, new() { Width = width });
            Assert.True(model.Plan.UsesPanels);
            Near(direct, model.Sweep(f), 1e-13);
        }
    }

    [Fact]
    public void ThreadsGiveTheSameBitsAndReportProgress()
    {
        var model = ScatteringModel.Create(Data.RandomModes(new Random(1), 40, 2));
        double[] f = FrequencyGrid.Uniform(0, 1, 50_000);
        Complex[] one = model.Sweep(f), many = new Complex[one.Length];
        var progress = new Recorder();
        model.Sweep(f, many, new RunOptions { Threads = 3, Progress = progress });
        Assert.True(one.SequenceEqual(many));
        Assert.Equal([0.25, 0.5, 0.75, 1], progress);
        NoAllocation(() => model.Sweep(f, many));

        using var stop = new CancellationTokenSource();
        progress = new Recorder { AfterReport = stop.Cancel };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            model.Sweep(
                f,
                many,
                new()
                {
                    Threads = 1,
                    Progress = progress,
                    Cancellation = stop.Token,
                }));
        Assert.Single(progress);
    }

    [Theory]
    [InlineData("metasurface", false)]
    [InlineData("metasurface", true)]
    [InlineData("four-port", true)]
    [InlineData("seven-port", false)]
    [InlineData("overlapping", false)]
    public void PlanarAndChosenEntriesAreTheSameNumbers(string name, bool tuned)
    {
        var model = ScatteringModel.Create(tuned ? Reciprocity.Tune(Data.Modes(name)).Modes : Data.Modes(name));
        double[] f = FrequencyGrid.Uniform(0, 1, 77);
        Complex[] s = model.Sweep(f), chosen = new Complex[s.Length];
        int ports = model.Ports, entries = ports * ports;
        double[] re = new double[s.Length], im = new double[s.Length];
        model.SweepPlanar(f, re, im);
        Assert.Equal(s, s.Select((_, i) => new Complex(re[i % entries * 77 + i / entries], im[i % entries * 77 + i / entries])));

        model.SweepEntries(f, [.. Enumerable.Range(0, entries).Select(i => new PortPair(i % ports, i / ports))], chosen);
        Assert.Equal(Transposed(s, ports), chosen);
        model.SweepEntries(f, [new(1, 0)], chosen.AsSpan(0, 77));
        Assert.Equal(s.Chunk(entries).Select(matrix => matrix[ports]), chosen[..77]);
        Assert.Throws<ArgumentException>(() => model.SweepEntries(f, [new(ports, 0)], new Complex[77]));
    }

    private sealed class Recorder : List<double>, IProgress<double>
    {
        public Action? AfterReport { get; init; }

        public void Report(double value)
        {
            Add(value);
            AfterReport?.Invoke();
        }
    }
}
