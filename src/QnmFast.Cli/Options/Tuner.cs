namespace QnmFast.Cli;

/// <summary>The names of the ways to make S symmetric, and the preparation of a table under a progress bar.</summary>
internal static class Tuner
{
    public const string Complete = "complete";

    public static readonly string[] Methods = [Complete, "auto", "angle", "couplings", "residues"];

    /// <summary>The options with a method that was named; as they are if none was.</summary>
    public static PreparationOptions With(this PreparationOptions options, string? method) => method switch
    {
        null => options,
        "none" => options with { Symmetry = SymmetryStep.None },
        Complete => options with { Symmetry = SymmetryStep.Complete },
        _ => options with { Symmetry = SymmetryStep.Tune, Tuning = Enum.Parse<TuningMethod>(method, ignoreCase: true) },
    };

    /// <summary>Prepares a table, and tells the user what that did.</summary>
    public static PreparedModes Prepare(ModeSet modes, PreparationOptions options, Terminal terminal)
    {
        PreparedModes prepared = terminal.WithProgress("Preparing", run => PreparedModes.Of(modes, options, run));
        terminal.Note(prepared.Notes);
        terminal.Warn(prepared.Warnings);
        return prepared;
    }
}
