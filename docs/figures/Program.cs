// Redraws the manual's figures, in docs/images or in a given folder. Run it from the repository's root.
using QnmFast;
using QnmFast.Cli;
using QnmFast.IO;
using QnmFast.Structures;

const int Blue = 0, Red = 1, Green = 2;
const string Frequency = "frequency (c/a)", Transmission = "transmitted power |S₂₁|²";
string folder = Directory.CreateDirectory(args.FirstOrDefault() ?? "docs/images").FullName;
double[] f = FrequencyGrid.Uniform(0.0005, 0.7, 7000);

foreach (string name in new[] { "metasurface", "grating" })
{
    ModeSet tuned = Reciprocity.Tune(Table(name)).Modes;
    Draw(
        $"{name}-transmission",
        $"The {name}: transmission from {tuned.Count} modes",
        Transmission,
        chart =>
        {
            chart.Line("lossless", f, Power(tuned.Lossless(), 2), Blue);
            chart.Line("lossy", f, Power(tuned, 2), Red);
            foreach (
                (string file, string label, int color) in name == "grating"
                    ? new[] { ("grating", "direct, lossless", Blue), ("grating-lossy", "direct, lossy", Red) }
                    : [])
            {
                var direct = Spectrum.Read($"tests/reference/{file}.direct.csv");
                chart.Dots(label, [.. direct.Frequencies.Span], Entry(direct.S.ToArray(), 2, 2, Squared), color);
            }
        });

    BackgroundSplit split = Background.Split(tuned.Lossless(), SplitMethod.Symmetrized);
    Draw($"{name}-background", $"The {name}: {split.Background.Count} low-Q modes as the background",
        "transmitted power", chart =>
    {
        chart.Line("|S₂₁|²", f, Power(tuned.Lossless(), 2), Chart.Black);
        chart.Line("background C", f, Power(split.Background, 2), Green, dashed: true);
        chart.Line("resonances × C", f, Power(split.Product, 2), Red);
    });
}

ModeSet metasurface = Reciprocity.Tune(Table("metasurface")).Modes;
ModeSet grating = Reciprocity.Tune(Table("grating").Lossless()).Modes;
Draw("metasurface-delay", "The metasurface: group delay in transmission", "group delay τ₂₁ (a/c)", chart =>
{
    chart.Line("lossless", f, Delay(metasurface.Lossless(), 2), Blue);
    chart.Line("lossy", f, Delay(metasurface, 2), Red);
    chart.Frame(0, 0.7, -40, 70);
});

ModeSet product = Background.Split(grating, SplitMethod.Symmetrized).Product;
Draw("grating-pulse", "The grating: a pulse smooths the delay errors of the background split", "delay τ₂₁ (a/c)",
    chart =>
{
    chart.Line("split, group delay", f, Delay(product, 2), Green);
    chart.Line("split, pulse", f, Delay(product, 2, pulseWidth: 0.01), Red);
    chart.Line("full model, pulse", f, Delay(grating, 2, pulseWidth: 0.01), Chart.Black, dashed: true);
    chart.Frame(0, 0.7, -20, 50);
});

var lossless = ScatteringModel.Create(metasurface.Lossless());
(string, PortPair)[] entries = [("11", new(0, 0)), ("22", new(1, 1)), ("21", new(1, 0))];
using (
    Chart chart = PoleZeroPlot.Draw(
        "The metasurface: poles and zeros",
        new ModeTable(lossless.Modes) { Unit = "c/a" },
        lossless,
        entries.Select(entry => (entry.Item1, Zeros.Find(lossless, entry.Item2)))))
    chart.Save($"{folder}/metasurface-zeros.png");

Draw("four-port-transmission", "The four-port: transmission of each polarization", "transmitted power", chart =>
{
    ModeSet tuned = Reciprocity.Tune(Table("four-port")).Modes;
    chart.Line("|S₂₁|², same", f, Power(tuned, 4), Blue);
    chart.Line("|S₄₁|², crossed", f, Power(tuned, 12), Red);
    chart.Frame(0.3, 0.7, -0.02, 1);
});

foreach (string name in new[] { "metasurface", "four-port", "grating" })
{
    ModeSet modes = Table(name).Lossless();
    int ports = modes.Ports;
    double[] lost = new double[f.Length * ports];
    SpectrumMath.Absorption(Sweep(NonUnitaryModel.Create(modes)), ports, lost);
    double[] asymmetry =
    [
        .. Sweep(ScatteringModel.Create(modes))
            .Chunk(ports * ports)
            .Select(s => Math.Pow(SpectrumChecks.Asymmetry([0], s, ports).Value, 2)),
    ];
    Draw(
        $"{name}-errors",
        $"The {name}: errors without unitarity, and without tuning",
        "power lost by the non-unitary formula; asymmetry",
        chart =>
        {
            chart.Line("energy, port 1", f, [.. lost.Where((_, i) => i % ports == 0)], Blue);
            chart.Line("energy, port 2", f, [.. lost.Where((_, i) => i % ports == 1)], Green, dashed: true);
            chart.Line("|S − Sᵗ|², untuned", f, asymmetry, Red);
        });
}

// The thin layer's own modes have Q near 1. Without them the model misses the time that a wave takes to cross it.
Structure slabs = StructureFile.Read("examples/two-slabs.json");
Draw(
    "two-slabs-delay",
    "Two slabs: the low-Q modes carry a delay",
    "group delay τ₂₁ (a/c)",
    chart =>
    {
        var direct = new Complex[4 * f.Length];
        new DirectSolver(slabs, f[^1]).Sweep(f, direct);
        Complex[] s21 = [.. direct.Chunk(4).Select(s => s[2])];
        int[] marks = [.. Enumerable.Range(0, f.Length / 100).Select(i => 100 * i + 1)];
        chart.Dots(
            "direct",
            [.. marks.Select(i => f[i])],
            [.. marks.Select(i => (s21[i + 1] / s21[i - 1]).Phase / (f[i + 1] - f[i - 1]) / Math.Tau)],
            Chart.Black);
        chart.Line("all modes", f, Delay(ModeFinder.Find(slabs, 40, 1).Modes, 2), Blue);
        chart.Line("high-Q modes only", f, Delay(ModeFinder.Find(slabs, 40, 0.1).Modes, 2), Red);
    });

// The paper's tables have their ports by polarization first, so the four-port's two transmissions are other entries.
foreach ((string name, double from, int[] ours, int[] papers) in new[]
{
    ("metasurface", 0.005, new[] { 2 }, new[] { 2 }),
    ("four-port", 0.2, [8, 12], [4, 12]),
})
{
    var options = new BandOptions { OneTable = true, Solver = new() { Harmonics = name == "metasurface" ? 19 : 17 } };
    Structure cell = StructureFile.Read($"examples/{name}.json");
    ModeSet solved = BandModes.Find(cell, new FrequencyBand(from, f[^1]), options, new RunOptions()).Fit.Tables[0];
    ModeSet published = Reciprocity.Tune(Table(name).Lossless()).Modes;
    Draw($"{name}-geometry", $"The {name}: from its geometry, and from the paper's modes", "transmitted power", chart =>
    {
        for (int i = 0; i < ours.Length; i++)
        {
            string polarization = i == 0 ? "x to x" : "x to y";
            chart.Line($"{polarization}, geometry", f, Power(solved, ours[i]), i);
            chart.Line($"{polarization}, paper", f, Power(published, papers[i]), Green + i, dashed: true);
        }

        chart.Frame(from, 0.7, -0.02, 1.02);
    });
}

// The README's four routes, and a drawing, as their commands make them.
foreach ((string image, string command) in new[]
{
    ("route-geometry", "sweep examples/guided-mode-filter.json --from 1500nm --to 1600nm"),
    ("route-data", "fit examples/filter.s2p"),
    ("route-modes", "sweep examples/metasurface.csv"),
    ("route-design", "design examples/edge-filter.json examples/edge-mask.json --vary layers[*].thickness=5:200"),
    ("metasurface-cell", "check examples/metasurface.json"),
})
{
    string[] arguments = [.. command.Split(' '), "--plot", $"{folder}/{image}.png"];
    if (App.Run(arguments, new Terminal(Stream.Null, TextWriter.Null)) != App.Success)
        throw new InvalidOperationException($"qnmfast {command} failed.");
}

static ModeSet Table(string name) => ModeTable.Read($"examples/{name}.csv").Modes;

static double Squared(Complex z) => z.Magnitude * z.Magnitude;

static double[] Entry<T>(T[] values, int ports, int entry, Func<T, double> map) =>
    [.. values.Chunk(ports * ports).Select(matrix => map(matrix[entry]))];

void Draw(string file, string title, string vertical, Action<Chart> draw)
{
    using var chart = new Chart(title, Frequency, vertical);
    draw(chart);
    chart.Save($"{folder}/{file}.png");
}

Complex[] Sweep(ScatteringModel model)
{
    var s = new Complex[f.Length * model.Ports * model.Ports];
    model.Sweep(f, s);
    return s;
}

double[] Power(ModeSet modes, int entry) => Entry(Sweep(ScatteringModel.Create(modes)), modes.Ports, entry, Squared);

double[] Delay(ModeSet modes, int entry, double? pulseWidth = null)
{
    double[] delays = new double[4 * f.Length];
    var model = ScatteringModel.Create(modes);
    if (pulseWidth is { } width)
        GroupDelay.OfPulse(model, f, width, delays);
    else
        GroupDelay.Sweep(model, f, delays);
    return Entry(delays, 2, entry, delay => delay);
}
