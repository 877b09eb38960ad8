namespace QnmFast.Cli;

/// <summary>The table argument, and the options that say how to read it.</summary>
internal sealed class TableInput(
    Subcommand command,
    string name = "TABLE",
    string description = "A mode table, a Palace folder, a Meep log, or a structure (.json)")
{
    private readonly Argument<string> path = command.DeclareFile(name, description);
    private readonly Option<string> convention = command.DeclareChoice(
        "--convention",
        "The table's time convention: exp(−iωt) or exp(+jωt)",
        "physics",
        "engineering");
    private readonly Option<string> unit = command.Declare<string>(
        "--unit",
        "UNIT",
        "The frequency unit of a table that states none, such as GHz");
    private readonly Option<string> decimalMark = command.DeclareChoice("--decimal", "The table's decimal mark", "point", "comma");
    private readonly Option<string[]> columns = command.Declare<string[]>(
        "--column",
        "NAME=HEADING",
        "Take a column from another heading, such as d1=V_in");
    private readonly Option<string[]> select = command.Declare<string[]>(
        "--select",
        "HEADING=VALUE",
        "Pick one mode set from a parameter sweep");
    private readonly Option<double?> modesTo = command.DeclareNumber(
        "--modes-to",
        "F",
        "For a structure: find modes up to here (default: some way past the last frequency)");
    private readonly StructureInput structure = new(command);

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public string? Unit(ParseResult parsed) => parsed.GetValue(unit);

    public ModeTable Read(ParseResult parsed, Terminal terminal) => Load(parsed, terminal, null).Table;

    /// <summary>The table and, if it came from a structure, a check of a model against that structure.</summary>
    public (ModeTable Table, Action<ScatteringModel>? Verify) Load(ParseResult parsed, Terminal terminal, Func<double?>? highestFrequency)
    {
        if (!StructureInput.IsStructure(Path(parsed)))
            return (ReadFile(parsed, terminal), null);
        Structure geometry = StructureFile.Read(Path(parsed));
        double? reach = parsed.GetValue(modesTo);
        if ((highestFrequency?.Invoke() ?? 0.8 * reach) is not (> 0 and double highest))
            throw new UsageException("A structure has modes without end; say how far to look with --modes-to, or with --to in a sweep.");
        (ModeTable table, int harmonics) = structure.FindModes(parsed, terminal, geometry, reach ?? ModeFinder.ReachFor(geometry, highest));

        void Verify(ScatteringModel model) => StructureInput.Verify(
            model, model.Modes.LossyPoles.IsEmpty ? geometry.Lossless() : geometry, harmonics, highest, terminal);
        return (table, Verify);
    }

    private ModeTable ReadFile(ParseResult parsed, Terminal terminal)
    {
        var table = ModeTable.Read(Path(parsed), new TableOptions
        {
            Convention = parsed.GetValue(convention) is { } stated ? Enum.Parse<TimeConvention>(stated, ignoreCase: true) : null,
            Unit = parsed.GetValue(unit),
            DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
            Columns = Pairs(parsed, columns),
            Select = Pairs(parsed, select),
        });
        terminal.Note(table.Notes);
        return table;
    }

    private static Dictionary<string, string> Pairs(ParseResult parsed, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } key, { Length: > 0 } value] || !pairs.TryAdd(key, value))
                throw new UsageException($"{option.Name} takes {option.HelpName}, each name once, not {TextFile.Quote(text)}.");
        }

        return pairs;
    }
}
