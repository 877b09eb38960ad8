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

    /// <summary>Modes past the range help a model, but not those far past the cutoff, which lose power to more than two ports.</summary>
    public static double ReachFor(Structure structure, double highest) => Math.Clamp(1.1 * structure.Cutoff, highest, 1.25 * highest);

    public SolverOptions Options(ParseResult parsed) =>
        new() { Tolerance = parsed.GetValue(tolerance) ?? new SolverOptions().Tolerance, Harmonics = (int?)parsed.GetValue(harmonics) };

    public ModeTable FindModes(ParseResult parsed, Terminal terminal, Structure structure, double to)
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
            ? new ModeTable(found.Modes) { Unit = StructureFile.Unit, IsReciprocal = found.IsReciprocal }
            : throw new UsageException("There are no modes in that region; raise --max-decay or the highest frequency.");
    }
}
