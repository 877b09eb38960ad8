namespace QnmFast.Cli;

/// <summary>The table argument, and the options that say how to read it.</summary>
internal sealed class TableInput(
    Subcommand command,
    RangeOptions? sharedRange = null,
    string name = "TABLE",
    string description = "A mode table, a Palace folder, a Meep log, or a structure (.json)")
{
    private readonly Argument<string> path = command.DeclareFile(name, description);
    private readonly Option<string> convention = command.DeclareChoice(
        "--convention", "The table's time convention: exp(−iωt) or exp(+jωt)", "physics", "engineering");
    private readonly Option<string> unit =
        command.Declare<string>("--unit", "UNIT", "The frequency unit of a table that states none, such as GHz");
    private readonly Option<string> decimalMark =
        command.DeclareChoice("--decimal", "The table's decimal mark", "point", "comma");
    private readonly Option<string[]> columns =
        command.Declare<string[]>("--column", "NAME=HEADING", "Take a column from another heading, such as d1=V_in");
    private readonly Option<string[]> select = command.Declare<string[]>(
        "--select",
        "HEADING=VALUE",
        "Pick one mode set from a parameter sweep, or a run or simulation from a Meep log");
    private readonly Option<SpectralValue?> modesTo = command.DeclareSpectral(
        "--modes-to", "F", "For a structure: search for modes by the contour method, up to here");
    private readonly RangeOptions range = sharedRange ?? RangeOptions.ForStructure(command);
    private readonly Option<string> direct = command.Declare<string>(
        "--direct",
        "through|mirror|C11,C12,…",
        "What the device does away from its lines: pass, reflect, or this unitary matrix, row by row "
        + "(default: the table's, or mirror)");
    private readonly StructureInput structure = new(command);

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public DeviceOptions Of(ParseResult parsed) => structure.Of(parsed, range) with
    {
        Reading = new TableOptions
        {
            Convention = parsed.GetChoice<TimeConvention>(convention),
            Unit = parsed.GetValue(unit),
            DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
            Columns = Pairs(parsed, columns),
            Select = Pairs(parsed, select),
        },
        Background = parsed.GetValue(direct),
        ModesTo = parsed.GetValue(modesTo),
    };

    private static Dictionary<string, string> Pairs(ParseResult parsed, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } key, { Length: > 0 } value] || !pairs.TryAdd(key, value))
                throw new UsageException(
                    $"{option.Name} takes {option.HelpName}, each name once, not {UserText.Quote(text)}.");
        }

        return pairs;
    }
}
