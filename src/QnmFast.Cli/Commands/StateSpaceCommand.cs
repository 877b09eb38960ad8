namespace QnmFast.Cli;

internal sealed class StateSpaceCommand : Subcommand
{
    private readonly Option<string> output;
    private readonly ModelInput input;

    public StateSpaceCommand()
        : base(
            "state-space",
            "Write the real system x′ = Ax + Bu, y = Cx + Du as JSON, with time in 1/unit.",
            "examples/metasurface.csv -o system.json")
    {
        output = DeclareOutput("Write here, not to standard output");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        BuiltModel built = input.Open(parsed, terminal).Build();
        terminal.Print(built.Model.ToStateSpace(built.Table.Unit, terminal), parsed.GetValue(output));
    }
}
