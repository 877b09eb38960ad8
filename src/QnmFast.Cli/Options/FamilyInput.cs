namespace QnmFast.Cli;

/// <summary>The argument and the options of a command that works on a family.</summary>
internal sealed class FamilyInput(Subcommand command, string name, string description, bool hasSteps = true)
{
    private readonly Argument<string> path = command.DeclareFile(name, description);
    private readonly Option<string[]> vary = command.Declare<string[]>(
        "--vary",
        hasSteps ? "NAME=FROM:TO:STEPS" : "NAME=FROM:TO",
        "A parameter, or a path such as angle or layers[0].thickness, and its range. Lengths may have units",
        required: true);
    private readonly RangeOptions range = new(command, "Where the band starts", "Where it ends");
    private readonly Option<double?> accuracy =
        command.DeclareNumber("--accuracy", "E", "The largest error in S (default: 1e-4)");
    private readonly StructureInput structure = new(command, findsModes: false);

    public string[] Vary(ParseResult parsed) => parsed.GetRequiredValue(vary);

    public Device Open(ParseResult parsed, Terminal terminal, TableOptions? reading = null)
    {
        DeviceOptions options = structure.Of(parsed, range) with
        {
            Accuracy = parsed.GetValue(accuracy),
            Reading = reading ?? new TableOptions(),
        };
        return new Device(parsed.GetRequiredValue(path), options, terminal);
    }
}
