namespace QnmFast.Cli;

/// <summary>What a command needs of a structure's model.</summary>
internal sealed record ModelRequest
{
    /// <summary>
    /// The band, if the command has one of its own, in a given unit; asked for only when the input is a structure.
    /// </summary>
    public Func<string, FrequencyBand?>? Band { get; init; }

    /// <summary>The data that the model will be held against, whose unit a structure then takes.</summary>
    public DirectData? Data { get; init; }

    public bool InPieces { get; init; }

    public bool Lossless { get; init; }

    public bool NeedsContour { get; init; }

    /// <summary>Whether direct samples will settle the table's background.</summary>
    public bool HasSamples { get; init; }
}

/// <summary>A file's table, or a structure's: one, or one for each piece of its band.</summary>
internal sealed record LoadedTables(ModeTable[] Tables)
{
    /// <summary>After a contour search, holds a model against the structure.</summary>
    public Action<ScatteringModel>? Verify { get; init; }

    /// <summary>After a fit, its error in S; otherwise zero.</summary>
    public double Error { get; init; }

    /// <summary>After a fit, the solver that it was made from.</summary>
    public DirectSolver? Solver { get; init; }

    public bool IsFitted => Error > 0;
}

/// <summary>The table argument, and the options that say how to read it.</summary>
internal sealed class TableInput(
    Subcommand command,
    RangeOptions? sharedRange = null,
    string name = "TABLE",
    string description = "A mode table, a Palace folder, a Meep log, or a structure (.json)",
    bool takesSettings = true)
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
    private readonly Option<string> decimalMark =
        command.DeclareChoice("--decimal", "The table's decimal mark", "point", "comma");
    private readonly Option<string[]> columns = command.Declare<string[]>(
        "--column",
        "NAME=HEADING",
        "Take a column from another heading, such as d1=V_in");
    private readonly Option<string[]> select = command.Declare<string[]>(
        "--select",
        "HEADING=VALUE",
        "Pick one mode set from a parameter sweep, or a run or simulation from a Meep log");
    private readonly Option<SpectralValue?> modesTo = command.DeclareSpectral(
        "--modes-to",
        "F",
        "For a structure: search for modes by the contour method, up to here");
    private readonly RangeOptions range = sharedRange ?? RangeOptions.ForStructure(command);
    private readonly BackgroundOption background = new(command);
    private readonly StructureInput structure = new(command, takesSettings: takesSettings);
    private TextFile? alreadyRead;

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    /// <summary>
    /// A spectrum, if the file holds one; otherwise null, and <see cref="Load"/> goes on with it. A pipe is read only
    /// once.
    /// </summary>
    public Spectrum? TryReadSpectrum(ParseResult parsed, Terminal terminal)
    {
        string file = Path(parsed);
        if (Spectrum.IsNumPy(file))
            return terminal.Report(Spectrum.Read(file, Settings(parsed)));
        if (StructureInput.IsStructure(file) || PalaceFolder.Of(file) is not null)
            return null;
        using var text = TextStream.Open(file);
        bool namesColumnsOfModes = parsed.GetValue(columns) is [_, ..] && LoneTrace.Recognizes(text.Head);
        if (namesColumnsOfModes || !Spectrum.Recognizes(text.Head))
        {
            alreadyRead = text.Whole();
            return null;
        }

        return terminal.Report(Spectrum.Read(text, Settings(parsed)));
    }

    public ModeTable Read(ParseResult parsed, Terminal terminal, bool hasSamples = false) =>
        Load(parsed, terminal, new ModelRequest { HasSamples = hasSamples }).Tables[0];

    public LoadedTables Load(ParseResult parsed, Terminal terminal, ModelRequest request)
    {
        if (!StructureInput.IsStructure(Path(parsed)))
        {
            RefuseStructureOptions(parsed);
            ModeTable table = background.Apply(parsed, ReadFile(parsed));
            SpeakOf(parsed, terminal, table);
            terminal.Note(table.Notes);
            terminal.Warn((request.HasSamples ? table.WithKnownBackground() : table).Warnings);
            return new LoadedTables([table]);
        }

        if (background.IsGiven(parsed))
            throw new UsageException("--direct is for tables; a structure's background follows from its layers.");

        return FromStructure(parsed, terminal, request);
    }

    /// <summary>Whether the options say where a structure's modes are wanted.</summary>
    public bool AsksForModes(ParseResult parsed) => range.IsGiven(parsed) || parsed.GetValue(modesTo) is not null;

    /// <summary>A band or a setting that is only for structures would be ignored with any other input.</summary>
    public void RefuseStructureOptions(ParseResult parsed)
    {
        if (takesSettings)
            command.Parameters.Refuse(parsed, Path(parsed));
        if (range.IsForStructures && range.IsGiven(parsed))
            throw new UsageException(
                $"Here {range.Names} give a structure's band, and {Path(parsed)} is no structure.");
    }

    private LoadedTables FromStructure(ParseResult parsed, Terminal terminal, ModelRequest request)
    {
        string? typed = range.Unit(parsed) ?? parsed.GetValue(modesTo)?.Unit;
        string? forTyped = typed is null ? null : FrequencyUnit.ForPoles(typed);
        string? wanted = request.Data is { } data ? data.Unit : forTyped;
        Device device = structure.Read(parsed, terminal, Path(parsed), range, wanted);

        double? reach = command.Scale.Frequency(parsed, parsed.GetValue(modesTo), device.Unit);
        FrequencyBand? stated = request.Band is { } own ? own(device.Unit) : range.Stated(parsed, device.Unit);
        if (stated is null && reach > 0)
        {
            SpectralRange ends = range.In(parsed, device.Unit);
            double highest = Math.Max(
                0.8 * reach.Value, ends.Axis?.IsWavelength == true ? 0 : ends.Band(new(0, double.MaxValue)).From);
            stated = ends.Band(new FrequencyBand(0, highest));
        }

        if (stated is not { } band)
            throw new UsageException(
                $"A structure has modes without end; give a band with {range.Names}, or search up to --modes-to.");
        if (reach is not null || request.NeedsContour || structure.AsksForContour(parsed))
            return structure.Search(
                parsed, terminal, device, band, reach ?? ModeFinder.ReachFor(device.Structure, band.To));
        if (request.Lossless)
            device = device with { Structure = device.Structure.Lossless() };
        return structure.Fit(parsed, terminal, device, band, new BandOptions { OneTable = !request.InPieces });
    }

    private void SpeakOf(ParseResult parsed, Terminal terminal, ModeTable table)
    {
        SpectralAxis.Spoken = table.Axis;
        range.In(parsed, table.Unit);
        if (table.Axis is { } axis && range.Bare(parsed) is > 0 and double bare)
            terminal.Warn(
                Doubt.BareNumber,
                $"The table is in wavelengths, but a bare number is a frequency in {table.Unit}; {bare}{axis.Unit} is "
                + $"a wavelength.");
    }

    private ModeTable ReadFile(ParseResult parsed) =>
        alreadyRead is null
            ? ModeTable.Read(Path(parsed), Settings(parsed))
            : ModeTableReader.Read(alreadyRead, Settings(parsed));

    private TableOptions Settings(ParseResult parsed) => new()
    {
        Convention = parsed.GetValue(convention) is { } stated
            ? Enum.Parse<TimeConvention>(stated, ignoreCase: true)
            : null,
        Unit = parsed.GetValue(unit),
        DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
        Columns = Pairs(parsed, columns),
        Select = Pairs(parsed, select),
    };

    private static Dictionary<string, string> Pairs(ParseResult parsed, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } key, { Length: > 0 } value] || !pairs.TryAdd(key, value))
                throw new UsageException(
                    $"{option.Name} takes {option.HelpName}, each name once, not {TextFile.Quote(text)}.");
        }

        return pairs;
    }
}
