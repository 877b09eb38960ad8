using QnmFast.Studies;

namespace QnmFast.Cli;

internal sealed class DesignCommand : Subcommand
{
    /// <summary>Of the start, the result, and the target's one or two curves.</summary>
    private static readonly int[] CurveColors = [2, 0, 1, 3];

    private readonly Argument<string> startPath;
    private readonly TableInput target;
    private readonly Option<string[]> vary;
    private readonly Option<double?> within;
    private readonly Option<long?> maxSolves, starts, seed;
    private readonly Option<bool> robust;
    private readonly Option<SpectralValue?> thinnest, thickest;
    private readonly Option<string> output;
    private readonly PlotOptions plot;

    public DesignCommand()
        : base(
            "design",
            "Find the values that give a structure a table's modes, a spectrum, or a study's measures.",
            "examples/edge-filter.json examples/edge-mask.json --vary layers[*].thickness=5:200 -o edge.json")
    {
        startPath = DeclareFile("STRUCTURE", "The structure or the family to start from");
        vary = Declare<string[]>(
            "--vary",
            "NAME=FROM:TO",
            "A parameter, or a path such as layers[*].thickness, and its bounds (default: a stack's thicknesses)");
        output = DeclareOutput("Write the new structure here, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        robust = DeclareFlag("--robust", "Centre it for yield, with the tolerances under the target's \"vary\"");
        within = DeclareNumber("--within", "E", "The miss in |S|² that counts as reached (default: 0.01)");
        maxSolves = DeclareCount(
            "--max-solves", "Stop after this many solves (default: 10000; no limit for a stack)", most: 1L << 53);
        starts = DeclareCount("--starts", "The most random starts to add (default: 16)", most: 100_000, least: 0);
        seed = DeclareCount("--seed", "Picks those starts (default: 0)", most: int.MaxValue, least: 0);
        thinnest = DeclareSpectral("--min-thickness", "D", "Without --vary: the least thickness (default: 0)");
        thickest = DeclareSpectral("--max-thickness", "D", "The greatest (default: three times each layer's own)");
        var range = new RangeOptions(this, "Where the part of the target that counts starts", "Where it ends");
        target = new TableInput(this, range, "TARGET", "A mode table, a spectrum, or a study's measures (.json)");
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var device = new Device(parsed.GetRequiredValue(startPath), target.Of(parsed), terminal);
        bool searches = parsed.GetValue(vary) is [_, ..];
        Option[] others = searches ? [thinnest, thickest] : [robust, within, maxSolves, starts, seed];
        if (Array.Find(others, option => parsed.GetResult(option) is { Implicit: false }) is { } stray)
            throw new UsageException($"{stray.Name} goes {(searches ? "without" : "with")} --vary.");
        _ = plot.Path(parsed);
        if (searches)
            Search(device, parsed, terminal);
        else
            FitThicknesses(device, parsed, terminal);
    }

    private static double[] Decibels(IEnumerable<double> power) => [.. power.Select(value => 10 * Math.Log10(value))];

    private void Search(Device device, ParseResult parsed, Terminal terminal)
    {
        var usual = new DesignOptions();
        var options = new DesignOptions
        {
            Within = parsed.GetValue(within) ?? usual.Within,
            MaxSolves = parsed.GetValue(maxSolves),
            Starts = (int?)parsed.GetValue(starts) ?? usual.Starts,
            Seed = (int?)parsed.GetValue(seed) ?? usual.Seed,
        };
        string[] bounds = parsed.GetRequiredValue(vary);
        DeviceDesign design = terminal.UntilInterrupted(() =>
            new DeviceDesign(device, target.Path(parsed), bounds, options, parsed.GetValue(robust)));
        string? path = parsed.GetValue(output);
        terminal.Write(path, stream => design.Write(stream, path));
        plot.Draw(parsed, () =>
        {
            string entry = Chart.Subscripted("S", $"{design.Entry.Output + 1}{design.Entry.Input + 1}");
            var chart = Chart.OfSpectrum(device.Title, design.Unit, terminal.Axis, $"|{entry}| (dB)");
            double[] f = [.. design.Target.Frequencies];
            foreach ((int i, PowerCurve curve) in design.Curves().Index())
                chart.Line(curve.Name, f, Decibels(curve.Power), CurveColors[i], dashed: i > 1);
            return chart;
        });
    }

    private void FitThicknesses(Device device, ParseResult parsed, Terminal terminal)
    {
        // The settings are the stack's, and not the target's.
        Structure start = device.ReadStructure();
        var wanted = new Device(target.Path(parsed), target.Of(parsed) with { Settings = [] }, terminal);
        var design = new ThicknessDesign(start, wanted, parsed.GetValue(thinnest), parsed.GetValue(thickest));
        plot.Draw(parsed, () =>
        {
            string title = $"{start.Layers.Count} layers fitted to {design.Target.Count} modes";
            var chart = Chart.OfSpectrum(title, StructureFile.UnitOf(start), terminal.Axis, "|S₂₁| (dB)");
            double[] f = [.. design.Frequencies];
            chart.Line("before", f, Decibels(design.Transmission(start)), 2);
            chart.Line("after", f, Decibels(design.Reached), 0);
            chart.Line("target", f, Decibels(design.Wanted), 1, dashed: true);
            return chart;
        });
        string? path = parsed.GetValue(output);
        terminal.Write(path, stream => design.Write(stream, path));
    }
}
