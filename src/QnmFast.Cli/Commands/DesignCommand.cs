namespace QnmFast.Cli;

internal sealed class DesignCommand : Subcommand
{
    private readonly Argument<string> startPath;
    private readonly TableInput target;
    private readonly Option<SpectralValue?> thinnest, thickest;
    private readonly Option<string> output;
    private readonly PlotOptions plot;

    public DesignCommand()
        : base(
            "design",
            "Find the thicknesses that give a stack a table's modes.",
            "examples/quarter-wave.json examples/chebyshev.csv -o filter.json --plot design.png")
    {
        startPath = DeclareFile("STRUCTURE", "The stack to start from");
        thinnest = DeclareSpectral("--min-thickness", "D", "The least thickness of a layer (default: 0)");
        thickest = DeclareSpectral("--max-thickness", "D", "The greatest (default: three times each layer's own)");
        output = DeclareOutput("Write the new structure here, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        target = new TableInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        // The settings are the stack's, and not the target's.
        DeviceOptions options = target.Of(parsed);
        Structure start = new Device(parsed.GetRequiredValue(startPath), options, terminal).ReadStructure();
        var wanted = new Device(target.Path(parsed), options with { Settings = [] }, terminal);
        var design = new ThicknessDesign(start, wanted, parsed.GetValue(thinnest), parsed.GetValue(thickest));
        plot.Draw(parsed, () =>
        {
            static double[] Decibels(IEnumerable<double> power) => [.. power.Select(value => 10 * Math.Log10(value))];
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
