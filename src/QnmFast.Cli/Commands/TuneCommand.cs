namespace QnmFast.Cli;

internal sealed class TuneCommand : Subcommand
{
    private readonly TableInput input;
    private readonly ScaleOptions scale;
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
            Tuner.Methods);
        samples = Declare<string>(
            "--samples",
            "DATA",
            "Complete the table against a few direct samples: S, some entries of it, or powers");
        output = DeclareOutput("Write the table here, not to standard output");
        input = new TableInput(this);
        scale = Scale;
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(samples);
        ModeTable table = input.Read(parsed, terminal, hasSamples: path is not null);
        if (!table.IsReciprocal && parsed.GetValue(method) is null)
            throw new UsageException("The table says 'reciprocal: false'. To tune it all the same, name a --method.");
        DirectSamples? data = path is null ? null : new DirectData(path, parsed, scale).AsSamples(ref table, terminal);
        string chosen = parsed.GetValue(method) ?? (data is null ? "auto" : Tuner.Complete);
        PreparationOptions options = PreparationOptions.AsWritten.With(chosen) with { Samples = data };
        ModeSet tuned = Tuner.Prepare(table.Modes, options, terminal).Modes;
        terminal.WriteTable(table with { Modes = tuned, IsReciprocal = true }, parsed.GetValue(output));
    }
}
