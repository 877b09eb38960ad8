namespace QnmFast.Cli;

/// <summary>A structure, measured so that its frequencies are in the given unit.</summary>
internal sealed record Device(Structure Structure, string Unit);

/// <summary>The options for solving a structure, and the two ways from it to modes.</summary>
internal sealed class StructureInput(Subcommand command, bool findsModes = true, bool takesSettings = true)
{
    private readonly SetOption? settings = takesSettings ? command.Parameters : null;

    private readonly Option<double?> tolerance = command.DeclareNumber(
        "--tolerance",
        "T",
        "For a periodic structure: add harmonics until S and its lines have settled to this (default: 0.001)");
    private readonly Option<long?> harmonics = command.DeclareCount(
        "--harmonics",
        "For a periodic structure: a fixed, odd number of harmonics along a period",
        most: 2001);

    private readonly Option<double?>? accuracy = findsModes
        ? command.DeclareNumber(
            "--accuracy", "E",
            "For a structure: the largest error in S on the band (default: 1e-6, or 1e-5 with tabulated materials)")
        : null;

    private readonly Option<SpectralValue?>? maxDecay = findsModes
        ? command.DeclareSpectral(
            "--max-decay",
            "G",
            "For a structure: search for modes by the contour method, down to this decay")
        : null;

    public static bool IsStructure(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Reads a structure. One that states its unit of length is put in the frequency unit that suits the user's.
    /// </summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">Receives doubts about the range.</param>
    /// <param name="path">The file.</param>
    /// <param name="range">The command's range.</param>
    /// <param name="unit">The frequency unit that is wanted; null for c/length.</param>
    public Device Read(ParseResult parsed, Terminal terminal, string path, RangeOptions range, string? unit)
    {
        Structure structure = settings?.Read(parsed, path) ?? StructureFile.Read(path);
        command.Protect(parsed, StructureFile.FilesOf(structure));
        if (structure.Options.LengthUnit is not null && FrequencyUnit.InHertz(unit) is { } hertz)
            return new Device(structure.InUnit(FrequencyUnit.SpeedOfLight / hertz), unit!);
        if (range.Bare(parsed) is { } bare)
            terminal.Warn(BareNumbers.Warnings(structure, bare));
        return new Device(structure, StructureFile.UnitOf(structure));
    }

    /// <summary>The same, in the unit that goes with the range as it was typed.</summary>
    public Device Read(ParseResult parsed, Terminal terminal, string path, RangeOptions range) =>
        Read(parsed, terminal, path, range, range.Unit(parsed) is { } typed ? FrequencyUnit.ForPoles(typed) : null);

    public bool AsksForContour(ParseResult parsed) => parsed.GetValue(maxDecay!) is not null;

    public DirectSolver SolverFor(ParseResult parsed, Terminal terminal, Structure structure, FrequencyBand band) =>
        terminal.WithProgress("Refining", run => DirectSolver.ForBand(structure, band, Options(parsed), run));

    /// <summary>A table for each piece of a band, fitted to direct solves.</summary>
    public LoadedTables Fit(
        ParseResult parsed,
        Terminal terminal,
        Device device,
        FrequencyBand band,
        BandOptions options)
    {
        // A sweep may ask for a single frequency.
        double slack = Math.Max(1e-7 * Math.Abs(band.To), band.To == 0 ? 1e-7 : 0);
        if (band.To - band.From < slack)
            band = new FrequencyBand(band.From == 0 ? 0 : band.From - slack, band.To + slack);
        options = options with { Solver = Options(parsed) };
        if (parsed.GetValue(accuracy!) is { } wanted)
            options = options with { Accuracy = wanted };

        BandModes found = terminal.WithProgress("Solving", run => BandModes.Find(device.Structure, band, options, run));
        string solves =
            $"{found.Solves} direct solves" + (found.Harmonics > 1 ? $" with {found.Harmonics} harmonics" : "");
        terminal.Note([.. FitReport.Notes(found.Fit, solves), .. found.Notes]);
        terminal.Warn(found.Warnings);
        return new LoadedTables(FitReport.Tables(found.Fit, device.Unit))
        {
            Error = found.Fit.Error.Value,
            Solver = found.Solver,
        };
    }

    /// <summary>
    /// Every mode from zero frequency to <paramref name="reach"/>, for a model that is wanted on a band.
    /// </summary>
    public LoadedTables Search(ParseResult parsed, Terminal terminal, Device device, FrequencyBand band, double reach)
    {
        Structure structure = device.Structure;
        ModeFinder.CheckSearchable(structure);
        if (parsed.GetValue(accuracy!) is not null)
            throw new UsageException(
                "--accuracy is for a band's fitted modes, and the contour search cannot promise one.");
        DirectSolver direct = SolverFor(parsed, terminal, structure.Lossless(), band);
        var options = new SolverOptions { Harmonics = direct.Harmonics };
        double? depth = command.Scale.Width(parsed, parsed.GetValue(maxDecay!), device.Unit, band.To);
        FoundModes found =
            terminal.WithProgress("Finding modes", run => ModeFinder.Find(structure, reach, depth, options, run));
        string summary = $"Found {found.Modes.Count} modes up to {SpectralAxis.Say(reach)}"
            + (found.Harmonics > 1 ? $" with {found.Harmonics} harmonics" : "")
            + (found.IsCountConfirmed ? "; a second count of that region agrees." : ".");
        terminal.Note([summary, .. found.Notes]);
        terminal.Warn(Diagnostic.Of(direct.Warnings).UnionBy(Diagnostic.Of(found.Warnings), each => each.Message));
        if (found.Modes.Count == 0)
            throw new UsageException(
                "Without its loss the structure has no modes there; search further or deeper, or fit a band with "
                + "--from.");

        var table = new ModeTable(found.Modes)
        {
            Unit = device.Unit,
            Axis = SpectralAxis.Spoken,
            IsReciprocal = found.IsReciprocal,
        };
        return new LoadedTables([table])
        {
            Verify = model => ContourCheck.Run(model, structure, found.Harmonics, band, terminal),
        };
    }

    private SolverOptions Options(ParseResult parsed) =>
        new()
        {
            Tolerance = parsed.GetValue(tolerance) ?? new SolverOptions().Tolerance,
            Harmonics = (int?)parsed.GetValue(harmonics),
        };
}
