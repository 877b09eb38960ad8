namespace QnmFast.Cli;

internal sealed class TuneCommand : Subcommand
{
    private readonly TableInput input;
    private readonly Option<string> method, samples, output;

    public TuneCommand()
        : base(
            "tune",
            "Make a table's S symmetric, by tuning or completing it, and write the new table.",
            "examples/grating.csv -o tuned.csv")
    {
        method = DeclareChoice(
            "--method",
            "Complete the table, or what to keep small (default: auto, or complete with --samples)",
            OptionValues.Tunings);
        samples = Declare<string>(
            "--samples",
            "DATA",
            "Complete the table against a few direct samples: S, some entries of it, or powers");
        output = DeclareOutput("Write the table here, not to standard output");
        input = new TableInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        DeviceOptions options = input.Of(parsed) with
        {
            Preparation = new PreparationOptions().With(parsed.GetValue(method)),
            SamplesPath = parsed.GetValue(samples),
        };
        terminal.WriteTable(new Device(input.Path(parsed), options, terminal).Tune(), parsed.GetValue(output));
    }
}
