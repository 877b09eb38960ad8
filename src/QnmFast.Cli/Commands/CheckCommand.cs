namespace QnmFast.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly Option<bool> json;
    private readonly ModelInput input;

    public CheckCommand()
        : base("check", "Report unitarity, symmetry, passivity, conditioning and how far tuning moves each mode.", "examples/grating.csv")
    {
        json = DeclareFlag("--json", "Write the report as JSON");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var report = new HealthReport(input.Build(parsed, terminal, mayStayUntuned: true));
        if (parsed.GetValue(json))
            terminal.WriteJson(null, report.ToJson());
        else
            terminal.Print(string.Join('\n', report.Lines()));
    }
}
