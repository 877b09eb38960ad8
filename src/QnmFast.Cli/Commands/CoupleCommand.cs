namespace QnmFast.Cli;

internal sealed class CoupleCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly Option<string> output;

    public CoupleCommand()
        : base("couple", "Compute a mode table from fields sampled on the ports.", "fields.csv -o modes.csv")
    {
        path = DeclareFile(
            "FIELDS", "Rows of mode, frequency, decay, port, weight, then port_field, field or port_ex … hy");
        output = DeclareOutput("Write the table here, not to standard output");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        ModeTable table = FieldSamples.Read(parsed.GetRequiredValue(path));
        terminal.Report(table.Notes);
        terminal.WriteTable(table, parsed.GetValue(output));
    }
}
