namespace QnmFast.Tests;

/// <summary>The ratio form and the delays of even grids, against the product form evaluated point by point.</summary>
[Trait("Category", "Kernel")]
public class RatioFormTests
{
    private static readonly Complex[][] Backgrounds = [[], [0, 1, 1, 0], [0.6, new(0, 0.8), new(0, 0.8), 0.6]];

    [Theory]
    [InlineData(1e-7, 0.8)]
    [InlineData(0.3, 0.8)]
    [InlineData(1, 0.5)]
    public void RandomSymmetricDevicesMatchAtEveryWidth(double overlap, double leastShareTaken)
    {
        const int Devices = 40;
        var random = new Random(7);
        int taken = 0;
        for (int device = 0; device < Devices; device++)
        {
            // Even and odd modes, some on the axis, on backgrounds of either determinant: every parity of the five
            // polynomials.
            int count = random.Next(1, 14), onAxis = device % 4;
            Complex[] poles =
            [
                .. Enumerable.Range(0, count).Select(n => n < onAxis
                    ? new Complex(0, -(n + 0.1 + random.NextDouble()) * (n + 1) / 4)
                    : new Complex(random.NextDouble() + 0.01, -overlap * (0.02 + random.NextDouble()) / count)),
            ];
            Complex[] couplings = [.. poles.SelectMany(_ => new Complex[] { 1, 2 * random.Next(2) - 1 })];
            Complex[] direct = Backgrounds[device % 3];
            var modes = new ModeSet(
                poles,
                couplings,
                2,
                new() { Direct = direct, Mirror = device % 5 > 0 && device % 3 < 2 });

            // A line's centre may be a node itself.
            double[] f =
            [
                0,
                -0.37,
                1e3,
                -1e200,
                .. poles.SelectMany(w => FrequencyGrid.Uniform(w.Real + 2 * w.Imaginary, w.Real - 2 * w.Imaginary, 5)),
            ];
            var exact = ScatteringModel.Create(modes, new() { Kernel = SweepKernel.ProductForm });
            foreach (VectorWidth width in Data.Widths)
            {
                var model = ScatteringModel.Create(modes, new() { Width = width });
                double[] nodes =
                [
                    .. model.Plan.Ratio?.Terms.Where(term => term.Node > 0).Select(term => NodeFrequency(model, term))
                        ?? [],
                ];
                Near(
                    exact.Sweep([.. f, .. nodes]),
                    model.Sweep([.. f, .. nodes]),
                    model.ErrorEstimate + exact.ErrorEstimate);
                AtMost(5e-13, model.ErrorEstimate);
            }

            taken += ScatteringModel.Create(modes).Plan.Ratio is null ? 0 : 1;
        }

        AtMost(taken, leastShareTaken * Devices);
    }

    [Fact]
    public void TheEstimateTurnsItDownPastItsQAndAnExplicitKernelDoes()
    {
        static ModeSet Line(double decay) => new([new(1.0 / 3, -decay)], [1, 1], 2);
        Assert.NotNull(ScatteringModel.Create(Line(1e-7)).Plan.Ratio);
        Assert.Null(ScatteringModel.Create(Line(1e-13)).Plan.Ratio);
        Assert.Null(ScatteringModel.Create(Line(1e-7), new() { Kernel = SweepKernel.PoleSum }).Plan.Ratio);
        Assert.Equal(SweepKernel.PoleSum, ScatteringModel.Create(Line(1e-7)).Kernel);
    }

    [Theory]
    [InlineData("metasurface", true, "even")]
    [InlineData("metasurface", true, "falling")]
    [InlineData("metasurface", true, "rounded")]
    [InlineData("metasurface", true, "kinked")]
    [InlineData("metasurface", false, "even")]
    [InlineData("overlapping", false, "even")]
    [InlineData("four-port", false, "rounded")]
    public void DelaysAreExactOnEvenAndNearlyEvenGrids(string name, bool reciprocal, string grid)
    {
        ModeSet modes = reciprocal ? Reciprocity.Tune(Data.Modes(name).Lossless()).Modes : Data.Modes(name);
        modes = modes.WithPortDelays([.. Enumerable.Range(0, modes.Ports).Select(p => 0.9 - 2.3 * p)]);
        double[] f = FrequencyGrid.Uniform(-0.2, 0.9, 703);
        f = grid switch
        {
            "falling" => [.. f.Reverse()],
            "rounded" => [.. f.Select(x => Math.Round(x, 12))],
            "kinked" => [.. f.Select((x, i) => i == 300 ? x + 1e-6 : x)],
            _ => f,
        };
        foreach (VectorWidth width in Data.Widths)
        {
            var model = ScatteringModel.Create(modes, new() { Width = width });
            Assert.Equal(reciprocal, model.Plan.Ratio is not null);
            Near([.. f.SelectMany(x => model.At(x))], model.Sweep(f), 3e-14);
        }
    }

    [Fact]
    public void ThreadsAndOutputsGiveTheSameBitsWithoutAllocating()
    {
        var model = ScatteringModel.Create(
            Reciprocity.Tune(Data.Modes("metasurface").Lossless()).Modes.WithPortDelays([0.2, 0.5]));
        double[] f = [.. FrequencyGrid.Uniform(0, 1, 20_003), .. FrequencyGrid.Uniform(1, 0, 17_000)];
        Complex[] s = model.Sweep(f), again = new Complex[s.Length], entry = new Complex[f.Length];
        model.Sweep(f, again, new RunOptions { Threads = 3 });
        model.SweepEntries(f, [new(1, 1)], entry);
        Assert.True(s.AsSpan().SequenceEqual(again) && entry.SequenceEqual(s.Where((_, i) => i % 4 == 3)));
        NoAllocation(() => model.Sweep(f, again));
    }

    private static double NodeFrequency(ScatteringModel model, RatioTerm term) =>
        (model.Plan.Ratio!.Odd == OddParts.None ? term.Node : Math.Sqrt(term.Node)) / model.Plan.Scale;
}
