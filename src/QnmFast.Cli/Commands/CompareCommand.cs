namespace QnmFast.Cli;

internal sealed class CompareCommand : Subcommand
{
    private readonly PlotOptions plot;
    private readonly ModelInput input;
    private readonly Argument<string> dataPath;
    private readonly Option<string> output;

    public CompareCommand()
        : base(
            "compare",
            "Give the error of a model, or of another spectrum, against direct data, entry by entry, "
            + "and overlay the two.",
            "examples/grating.csv direct.csv --lossless --plot both.png")
    {
        output = DeclareOutput("Write the errors here as CSV, not to standard output");
        plot = new PlotOptions(this);
        var range = new RangeOptions(
            this,
            "Compare from this frequency (default: the data's lowest)",
            "Compare up to this one (default: its highest)");
        input = new ModelInput(this, range);
        dataPath = DeclareFile("DATA", "The direct S, some entries of it, or powers");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        var comparison = new Comparison(device, parsed.GetRequiredValue(dataPath));
        plot.Draw(parsed, () =>
        {
            Spectrum data = comparison.Data;
            var chart = Chart.OfSpectrum(device.Title, data.Unit, terminal.Axis, "power fraction |S|²");
            foreach ((int color, int entry) in plot.Entries(parsed, data.Ports).Index())
            {
                string name = $"|{Chart.Subscripted("S", PortLabels.Pairs(data.Ports)[entry])}|²";
                (double[] frequencies, double[] powers) = comparison.Curve(entry);
                IEnumerable<Complex> direct = data.S.ToArray().Chunk(data.Ports * data.Ports).Select(s => s[entry]);
                double[] dots = [.. direct.Select(s => s.Magnitude * s.Magnitude)];
                chart.Line($"{name}, {(comparison.IsOfModel ? "model" : "first")}", frequencies, powers, color);
                chart.Dots($"{name}, direct", [.. data.Frequencies.Span], dots, color);
            }

            return chart;
        });
        terminal.Write(parsed.GetValue(output), comparison.Write);
    }
}
