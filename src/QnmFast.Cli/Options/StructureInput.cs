namespace QnmFast.Cli;

/// <summary>The options for solving a structure.</summary>
internal sealed class StructureInput(Subcommand command, bool findsModes = true)
{
    private readonly Option<double?> tolerance = command.DeclareNumber(
        "--tolerance",
        "T",
        "For a grating: add harmonics until S changes by less than this (default: 0.001)");
    private readonly Option<long?> harmonics = command.DeclareCount(
        "--harmonics",
        "For a grating: a fixed, odd number of harmonics",
        most: 2001);

    private readonly Option<double?>? maxDecay = findsModes
        ? command.DeclareNumber("--max-decay", "G", "For a structure: the largest decay to search (default: from its thickness)")
        : null;

    public static bool IsStructure(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public SolverOptions Options(ParseResult parsed) =>
        new() { Tolerance = parsed.GetValue(tolerance) ?? new SolverOptions().Tolerance, Harmonics = (int?)parsed.GetValue(harmonics) };

    public (ModeTable Table, int Harmonics) FindModes(ParseResult parsed, Terminal terminal, Structure structure, double to)
    {
        FoundModes found = null!;
        terminal.WithProgress("Finding modes", writesData: false, progress =>
            found = ModeFinder.Find(structure, to, parsed.GetValue(maxDecay!), Options(parsed), new RunOptions { Progress = progress }));
        terminal.Note(
            found.Notes.Prepend(
                $"Found {found.Modes.Count} modes up to {to:g6}"
                    + (found.Harmonics > 1 ? $" with {found.Harmonics} harmonics" : "")
                    + (found.IsCountConfirmed ? "; an independent count agrees." : ".")));
        terminal.Warn(found.Warnings);
        return found.Modes.Count > 0
            ? (new ModeTable(found.Modes) { Unit = StructureFile.Unit, IsReciprocal = found.IsReciprocal }, found.Harmonics)
            : throw new UsageException("Without its loss the structure has no modes there; search further or deeper, or use simulate.");
    }

    /// <summary>A complete list of a region's modes can still make a poor model, so it is held against the direct solution.</summary>
    public static void Verify(ScatteringModel model, Structure structure, int harmonics, double highest, Terminal terminal)
    {
        const double Tolerable = 0.05;
        double[] f = FrequencyGrid.Uniform(0, highest, structure.Cutoff < double.PositiveInfinity ? 24 : 400);
        Complex[] modelled = new Complex[4 * f.Length], direct = new Complex[4 * f.Length];
        model.Sweep(f, modelled);
        new DirectSolver(structure, highest, new() { Harmonics = harmonics }).Sweep(f, direct, new RunOptions());
        EntryError[] errors = SpectrumChecks.Compare(f, modelled, direct, 2);
        Peak power = errors.Select(error => error.LargestPower).MaxBy(peak => peak.Value);
        terminal.Note($"At {f.Length} direct solutions from 0 to {highest:g6}, the model is off by up to {power.Value:g2} in |S|² "
            + $"and {errors.Max(error => error.Largest.Value):g2} in S; it cannot follow a level far below that.");
        if (!(power.Value <= Tolerable))
        {
            terminal.Warn($"The model misses the structure's |S|² by {power.Value:g2} at {power.Frequency:g4}. "
                + "Raise --modes-to or --max-decay; or, with strong loss or metals, use simulate.");
        }
    }
}
