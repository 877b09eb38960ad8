namespace QnmFast.Cli;

/// <summary>The options for solving a structure, and the two ways from it to modes.</summary>
internal sealed class StructureInput(Subcommand command, bool findsModes = true)
{
    private readonly Option<double?> tolerance = command.DeclareNumber(
        "--tolerance",
        "T",
        "For a grating: add harmonics until S changes by less than this, and no line moves by ten times this share of its width "
            + "(default: 0.001)");
    private readonly Option<long?> harmonics = command.DeclareCount(
        "--harmonics",
        "For a grating: a fixed, odd number of harmonics",
        most: 2001);

    private readonly Option<double?>? accuracy = findsModes
        ? command.DeclareNumber("--accuracy", "E", "For a structure: the largest error in S on the band (default: 1e-6)")
        : null;

    private readonly Option<double?>? maxDecay = findsModes
        ? command.DeclareNumber("--max-decay", "G", "For a structure: search for modes by the contour method, down to this decay")
        : null;

    public static bool IsStructure(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public bool AsksForContour(ParseResult parsed) => parsed.GetValue(maxDecay!) is not null;

    public DirectSolver SolverFor(ParseResult parsed, Structure structure, FrequencyBand band) =>
        DirectSolver.ForBand(structure, band, Options(parsed), new RunOptions());

    /// <summary>A table for each piece of a band, fitted to direct solves.</summary>
    public LoadedTables Fit(ParseResult parsed, Terminal terminal, Structure structure, FrequencyBand band, BandOptions options)
    {
        // A sweep may ask for a single frequency.
        double slack = Math.Max(1e-7 * Math.Abs(band.To), band.To == 0 ? 1e-7 : 0);
        if (band.To - band.From < slack)
            band = new FrequencyBand(band.From == 0 ? 0 : band.From - slack, band.To + slack);
        options = options with { Accuracy = parsed.GetValue(accuracy!) ?? options.Accuracy, Solver = Options(parsed) };

        BandModes found = null!;
        terminal.WithProgress("Solving", writesData: false, progress =>
            found = BandModes.Find(structure, band, options, new RunOptions { Progress = progress }));
        string solves = $"{found.Solves} direct solves" + (found.Harmonics > 1 ? $" with {found.Harmonics} harmonics" : "");
        terminal.Note([.. FitReport.Notes(found.Fit, solves), .. found.Notes]);
        terminal.Warn(found.Warnings);
        return new LoadedTables(FitReport.Tables(found.Fit, StructureFile.Unit)) { Error = found.Fit.Error.Value };
    }

    /// <summary>Every mode from zero frequency to <paramref name="reach"/>, for a model that is wanted on a band.</summary>
    public LoadedTables Search(ParseResult parsed, Terminal terminal, Structure structure, FrequencyBand band, double reach)
    {
        if (parsed.GetValue(accuracy!) is not null)
            throw new UsageException("--accuracy is for a band's fitted modes, and the contour search cannot promise one.");
        DirectSolver direct = SolverFor(parsed, structure.Lossless(), band);
        var options = new SolverOptions { Harmonics = direct.Harmonics };
        FoundModes found = null!;
        terminal.WithProgress("Finding modes", writesData: false, progress =>
            found = ModeFinder.Find(structure, reach, parsed.GetValue(maxDecay!), options, new RunOptions { Progress = progress }));
        string summary = $"Found {found.Modes.Count} modes up to {reach:g6}"
            + (found.Harmonics > 1 ? $" with {found.Harmonics} harmonics" : "")
            + (found.IsCountConfirmed ? "; a second count of that region agrees." : ".");
        terminal.Note([summary, .. found.Notes]);
        terminal.Warn(direct.Warnings.Union(found.Warnings));
        if (found.Modes.Count == 0)
            throw new UsageException(
                "Without its loss the structure has no modes there; search further or deeper, or fit a band with --from.");

        var table = new ModeTable(found.Modes) { Unit = StructureFile.Unit, IsReciprocal = found.IsReciprocal };
        return new LoadedTables([table]) { Verify = model => ContourCheck.Run(model, structure, found.Harmonics, band, terminal) };
    }

    private SolverOptions Options(ParseResult parsed) =>
        new() { Tolerance = parsed.GetValue(tolerance) ?? new SolverOptions().Tolerance, Harmonics = (int?)parsed.GetValue(harmonics) };
}
