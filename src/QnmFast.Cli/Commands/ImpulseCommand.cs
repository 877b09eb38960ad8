namespace QnmFast.Cli;

internal sealed class ImpulseCommand : Subcommand
{
    private readonly Option<double?> to;
    private readonly Option<long?> points;
    private readonly Option<string> output;
    private readonly PlotOptions plot;
    private readonly ModelInput input;

    public ImpulseCommand()
        : base(
            "impulse",
            "Compute the impulse response, apart from its instant part C·δ(t).",
            "examples/metasurface.csv --to 60 --plot h.png -o h.csv")
    {
        to = DeclareNumber(
            "--to", "T", "The last time, in 1/unit (default: when the slowest mode is down to a hundredth)");
        points = DeclareCount(
            "--points",
            "The number of times from zero (default: 16 to the shortest period, up to 100000)",
            most: 1_000_000_000);
        output = DeclareOutput("Write here as CSV, not to standard output");
        plot = new PlotOptions(this);
        input = new ModelInput(this, RangeOptions.ForStructure(this, prefix: "--band-"));
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        BuiltModel built = device.Build();
        var response = new ImpulseResponse(built.Model, parsed.GetValue(to), parsed.GetValue(points), terminal);
        string[] pairs = PortLabels.Pairs(built.Model.Ports);
        string? unit = built.Table.Unit;
        string Label(int entry) => Chart.Subscripted(response.IsReal ? "h" : "Re h", pairs[entry]);
        Chart NewChart() =>
            new(device.Title, $"time ({UserText.TimeUnit(unit)})", $"impulse response ({unit ?? "unit of the input"})");

        int[] shown = plot.Entries(parsed, built.Model.Ports);
        StreamedPlot? curves = plot.Path(parsed) is { } image
            ? new StreamedPlot(shown, Label, (0, response.End), NewChart, chart => chart.Save(image))
            : null;
        terminal.Write(parsed.GetValue(output), stream => response.Write(stream, curves));
    }
}
