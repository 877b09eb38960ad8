namespace QnmFast.Cli;

internal sealed class ModesCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly RangeOptions range;
    private readonly Option<string> output;
    private readonly StructureInput input;

    public ModesCommand()
        : base(
            "modes",
            "Write a table that gives a structure's S on a band; or, without --from, every mode in a region.",
            "examples/grating.json --from 0.005 --to 0.66 -o modes.csv")
    {
        path = DeclareFile("STRUCTURE", "A structure or a family, as JSON");
        range = new RangeOptions(
            this, "Where the band starts", "Where it ends; a bare number is a frequency in c/length");
        output = DeclareOutput("Write the table here, not to standard output");
        input = new StructureInput(this);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var device = new Device(parsed.GetRequiredValue(path), input.Of(parsed, range), terminal);
        device.FindModes(table => terminal.WriteTable(table, parsed.GetValue(output)));
    }
}
