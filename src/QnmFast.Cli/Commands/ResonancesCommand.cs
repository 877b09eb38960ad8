namespace QnmFast.Cli;

internal sealed class ResonancesCommand : Subcommand
{
    private readonly Argument<string[]> paths = new("DATA")
    {
        Description = "One or more spectra or traces, with phases or as powers alone",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output, resonator;
    private readonly Option<long?> count;
    private readonly PlotOptions plot;
    private readonly RangeOptions range;
    private readonly TraceInput input;

    public ResonancesCommand()
        : base(
            "resonances",
            "List the lines in measured data, with their loaded, internal and coupling Q.",
            "examples/cavity.txt --resonator notch -o q.csv --plot q.png")
    {
        Add(paths);
        output = DeclareOutput("Write the CSV here, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        resonator = DeclareChoice(
            "--resonator",
            "How they were measured; a ring beside one guide acts as a reflection (default: what the data looks like)",
            "reflection",
            "transmission",
            "notch",
            "ring");
        count = DeclareCount("--count", "The number of resonances in each file, if it is known", most: 1_000_000);
        range = new RangeOptions(
            this, "Where the band starts (default: with the data)", "Where it ends (default: with the data)");
        input = new TraceInput(this);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string? image = plot.Path(parsed);
        var options = new SpectrumResonanceOptions
        {
            Reading = input.Of(parsed),
            Range = range.Of(parsed),
            Count = (int?)parsed.GetValue(count),
            Resonator = parsed.GetValue(resonator) == "ring"
                ? ResonatorSetup.Reflection
                : parsed.GetChoice<ResonatorSetup>(resonator),
        };
        var table = new ResonanceTable(parsed.GetRequiredValue(paths), options, terminal);
        terminal.Write(parsed.GetValue(output), table.Write);
        if (image is not null)
            ResonancePlot.Save(table, image, terminal);
    }
}
