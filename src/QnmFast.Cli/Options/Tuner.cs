namespace QnmFast.Cli;

/// <summary>Tunes, and tells the user what that did.</summary>
internal static class Tuner
{
    public static readonly string[] Methods = ["auto", "angle", "couplings", "residues"];

    public static TuningResult Tune(ModeSet modes, string method, Terminal terminal)
    {
        TuningResult result;
        try
        {
            result = Reciprocity.Tune(modes, Enum.Parse<TuningMethod>(method, ignoreCase: true));
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            string message = $"{error.Message} To use the modes untuned, give --tune none.";
            throw error is ArgumentException ? new UsageException(message) : new NumericalException(message);
        }

        if (result.Iterations > 0)
        {
            string delays = string.Join(", ", result.Modes.PortDelays.ToArray().Select(delay => $"{delay:g4}"));
            terminal.Note($"Tuned for reciprocity ({method}): couplings turned by {result.Angles.Max():g2} rad at most"
                + (result.Modes.PortDelays.ContainsAnyExcept(0) ? $"; port delays {delays}." : "."));
        }

        terminal.Warn(result.Warnings);
        return result;
    }
}
