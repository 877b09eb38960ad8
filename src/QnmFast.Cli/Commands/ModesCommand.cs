namespace QnmFast.Cli;

internal sealed class ModesCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly Option<double?> to;
    private readonly Option<string> output;
    private readonly StructureInput input;

    public ModesCommand()
        : base(
            "modes",
            "Find every mode of a stack or grating in a region, and write them as a table.",
            "examples/grating.json --to 0.73 --max-decay 0.1 -o modes.csv")
    {
        path = DeclareFile("STRUCTURE", "A structure, as JSON");
        to = DeclareNumber("--to", "F", "The highest frequency, in c/length", required: true);
        output = DeclareOutput("Write the table here, not to standard output");
        input = new StructureInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal) =>
        terminal.WriteTable(
            input.FindModes(parsed, terminal, StructureFile.Read(parsed.GetRequiredValue(path)), parsed.GetRequiredValue(to)!.Value).Table,
            parsed.GetValue(output));
}
