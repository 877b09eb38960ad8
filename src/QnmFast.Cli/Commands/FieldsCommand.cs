namespace QnmFast.Cli;

internal sealed class FieldsCommand : Subcommand
{
    private const string AxisForm = "A:B:N";

    private readonly Argument<string> path;
    private readonly Option<SpectralValue?> at;
    private readonly Option<string> x, y, z, output;
    private readonly Option<long?> port;
    private readonly Option<bool> mode;
    private readonly PlotOptions plot;
    private readonly StructureInput input;

    public FieldsCommand()
        : base(
            "fields",
            "Compute E and H in and around a structure, driven or of a resonance.",
            "examples/notch.json --at 0.64 --mode -o fields.csv --plot fields.png")
    {
        path = DeclareFile("STRUCTURE", "A structure, as JSON");
        at = DeclareSpectral("--at", "F", "The frequency. A unit may follow, as in 1500nm", required: true);
        x = Declare<string>("--x", AxisForm, "N places along x, or one (default: 0, or a period if no axis is given)");
        y = Declare<string>("--y", AxisForm, "The same along y (default: 0)");
        z = Declare<string>("--z", AxisForm, "The same from the front face on (default: across all layers)");
        port = DeclareCount("--port", "The port that a wave with |E| = 1 comes in by (default: 1)", most: 4);
        mode = DeclareFlag("--mode", "Give the resonance nearest to F instead");
        output = DeclareOutput("Write here, not to standard output: .csv, .npy, .png or .svg");
        plot = new PlotOptions(this, choosesEntries: false);
        input = new StructureInput(this, findsModes: false);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string? file = parsed.GetValue(output);
        bool isImage = Chart.IsImage(file);
        string[] images = [.. new[] { isImage ? file : null, plot.Path(parsed) }.OfType<string>()];
        FieldMap.CheckName(isImage ? null : file);
        var device = new Device(parsed.GetRequiredValue(path), input.Of(parsed, range: null), terminal);
        var options = new FieldOptions
        {
            X = parsed.GetValue(x),
            Y = parsed.GetValue(y),
            Z = parsed.GetValue(z),
            Port = (int?)parsed.GetValue(port) - 1,
            OfResonance = parsed.GetValue(mode),
        };
        var map = new FieldMap(device, parsed.GetRequiredValue(at)!.Value, options);
        terminal.IsWritingData = file is null;
        if (!isImage)
            terminal.Write(file, stream => map.Write(stream, file));
        foreach (string image in images)
        {
            using Chart chart = FieldPlot.Of(device.Title, map.Section());
            chart.Save(image);
        }
    }
}
