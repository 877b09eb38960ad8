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
            modes =
                new ModeSet([.. modes.Poles.ToArray().Select(pole => 1.934e14 + 1e6 * pole)], modes.Couplings, ports);

        Complex[] direct = ScatteringModel.Create(modes, new() { InterpolateFarPoles = false }).Sweep(f);
        foreach (VectorWidth width in Data.Widths)
        {
            var model = ScatteringModel.Create(modes, new() { Width = width });
            Assert.True(model.Plan.UsesPanels);
            Near(direct, model.Sweep(f), 1e-13);
        }
    }

    /// <summary>The narrower the band, the shorter the series: from 16 coefficients down to one.</summary>
    [Theory]
    [InlineData(1, 2)]
    [InlineData(1e-2, 2)]
    [InlineData(1e-4, 3)]
    [InlineData(1e-8, 1)]
    [InlineData(0, 2)]
    public void ShortSeriesOfAFewModesMatchTheDirectSum(double band, int ports)
    {
        ModeSet modes = Data.RandomModes(new Random(8), band == 0 ? 20 : 9, ports);
        double center = modes.Poles[4].Real;
        double[] f = FrequencyGrid.Uniform(center - band / 2, center + band / 2, 20_001);
        Complex[] direct = ScatteringModel.Create(modes, new() { InterpolateFarPoles = false }).Sweep(f);
        foreach (VectorWidth width in Data.Widths)
        {
            var model = ScatteringModel.Create(modes, new() { Width = width });
            Assert.True(Panels.Pay(model.Plan, f.AsSpan(0, model.Plan.BlockLength)));
            Near(direct, model.Sweep(f), 2e-14);
        }
    }

    /// <summary>Whole squares of entries, ragged edges, and a last point that fills no vector.</summary>
    [Theory]
    [InlineData(2, 40, 9001)]
    [InlineData(4, 12, 203)]
    [InlineData(14, 30, 203)]
    [InlineData(33, 40, 19)]
    public void ASymmetricSumMatchesTheProductForm(int ports, int count, int points)
    {
        var random = new Random(ports);
        Complex Pole(int n) => new Complex(n + 0.5, -random.Between(0.02, 0.3)) / count;
        Complex Cosine(int i) => double.CosPi(i / ports % ports * (i % ports + 0.5) / ports);
        Complex[] poles = [.. Enumerable.Range(0, count).Select(Pole)];
        var modes = new ModeSet(poles, [.. Enumerable.Range(0, count * ports).Select(Cosine)], ports);
        double[] f = FrequencyGrid.Uniform(0, 1, points);
        Complex[] expected = ScatteringModel.Create(modes, new() { Kernel = SweepKernel.ProductForm }).Sweep(f);
        foreach (VectorWidth width in Data.Widths)
        {
            var model = ScatteringModel.Create(modes, new() { Width = width, Kernel = SweepKernel.PoleSum });
            Assert.True(model.IsSymmetric);
            Near(expected, model.Sweep(f), 1e-13);
        }
    }

    [Fact]
    public void ASortedGridIsStillCheckedForNaN()
    {
        var model = ScatteringModel.Create(Data.Modes("metasurface"));
        foreach (int at in new[] { 0, 17, 298, 299 })
            Assert.Throws<ArgumentException>(
                () => model.Sweep([.. FrequencyGrid.Uniform(0, 1, 300).Select((x, i) => i == at ? double.NaN : x)]));
        Assert.Throws<ArgumentException>(() => model.Sweep(0, 1, double.PositiveInfinity));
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
        Assert.Equal(
            s,
            s.Select((_, i) => new Complex(re[i % entries * 77 + i / entries], im[i % entries * 77 + i / entries])));

        model.SweepEntries(
            f,
            [.. Enumerable.Range(0, entries).Select(i => new PortPair(i % ports, i / ports))],
            chosen);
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
