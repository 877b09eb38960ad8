namespace QnmFast.Cli;

internal sealed class TuneCommand : Subcommand
{
    private readonly TableInput input;
    private readonly Option<string> method, output;

    public TuneCommand()
        : base("tune", "Move a table's couplings until S is symmetric, and write the tuned table.", "examples/grating.csv -o tuned.csv")
    {
        method = DeclareChoice("--method", "What to keep small (default: auto)", Tuner.Methods);
        output = DeclareOutput("Write the table here, not to standard output");
        input = new TableInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        ModeTable table = input.Read(parsed, terminal);
        if (!table.IsReciprocal && parsed.GetValue(method) is null)
            throw new UsageException("The table says 'reciprocal: false'. To tune it all the same, name a --method.");
        ModeSet tuned = Tuner.Tune(table.Modes, parsed.GetValue(method) ?? "auto", terminal).Modes;
        terminal.WriteTable(table with { Modes = tuned, IsReciprocal = true }, parsed.GetValue(output));
    }
}
