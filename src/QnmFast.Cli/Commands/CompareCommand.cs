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
            "Give a model's error against direct data, entry by entry, and overlay the two.",
            "examples/grating.csv direct.csv --lossless --plot both.png")
    {
        output = DeclareOutput("Write the errors here as CSV, not to standard output");
        plot = new PlotOptions(this);
        input = new ModelInput(this);
        dataPath = DeclareFile("DATA", "The direct S");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var direct = new DirectData(parsed.GetRequiredValue(dataPath), parsed, Scale);
        BuiltModel built = input.Build(parsed, terminal, () => direct.HighestForStructure());
        Spectrum data = direct.For(built.Table, terminal);
        var s = new Complex[data.S.Length];
        built.Model.Sweep(data.Frequencies.Span, s, new RunOptions());
        string[] pairs = PortLabels.Pairs(data.Ports);
        plot.Draw(parsed, () => Overlay(built, data, plot.Entries(parsed, data.Ports)));
        terminal.WriteCsv(
            parsed.GetValue(output),
            "entry,rms,largest,largest_at,rms_power,largest_power,largest_power_at",
            SpectrumChecks
                .Compare(data.Frequencies.Span, s, data.S.Span, data.Ports)
                .Select(error =>
                    $"s{pairs[error.Entry.Output * data.Ports + error.Entry.Input]},{error.Rms},{error.Largest.Value},{error.Largest.Frequency},"
                    + $"{error.RmsPower},{error.LargestPower.Value},{error.LargestPower.Frequency}"));
    }

    private static Chart Overlay(BuiltModel built, Spectrum data, int[] shown)
    {
        double[] sampled = [.. data.Frequencies.Span], fine = FrequencyGrid.Resolving(built.Model.Modes, sampled.Min(), sampled.Max());
        var chart = new Chart(built.Title, Chart.FrequencyLabel(built.Table.Unit), "power fraction |S|²");
        foreach ((int color, int entry) in shown.Index())
        {
            var s = new Complex[fine.Length];
            built.Model.SweepEntries(fine, [new(entry / data.Ports, entry % data.Ports)], s);
            string name = $"|{Chart.Subscripted("S", PortLabels.Pairs(data.Ports)[entry])}|²";
            chart.Line($"{name}, model", fine, [.. s.Select(z => Math.Pow(z.Magnitude, 2))], color);
            chart.Dots(
                $"{name}, direct",
                sampled,
                [.. sampled.Select((_, i) => Math.Pow(data.S.Span[i * data.Ports * data.Ports + entry].Magnitude, 2))],
                color);
        }

        return chart;
    }
}
