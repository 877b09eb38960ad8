namespace QnmFast.Cli;

/// <summary>Tunes or completes, and tells the user what that did.</summary>
internal static class Tuner
{
    public const string Complete = "complete";

    public static readonly string[] Methods = [Complete, "auto", "angle", "couplings", "residues"];

    /// <summary>The result's modes are the table's own, in their order, and then any that were added.</summary>
    public static TuningResult Tune(ModeSet modes, string method, DirectSamples? samples, Terminal terminal)
    {
        if (samples is not null && method != Complete)
            throw new UsageException($"--samples completes a table, so it does not go with the method {method}.");
        try
        {
            return method == Complete ? Completed(modes, samples, terminal) : Tuned(modes, method, terminal);
        }
        catch (ArgumentException error) when (samples is null)
        {
            throw new UsageException($"{error.Message} To use the modes untuned, give --tune none.");
        }
    }

    private static TuningResult Tuned(ModeSet modes, string method, Terminal terminal)
    {
        var options = new TuningOptions
        {
            Method = Enum.Parse<TuningMethod>(method, ignoreCase: true),
            AcceptBest = true,
        };
        TuningResult result = null!;
        terminal.WithProgress("Tuning", writesData: false, progress =>
            result = Reciprocity.TuneWith(modes, options with { Run = new() { Progress = progress } }));
        if (result.TotalAngle > 0 || result.Iterations > 0)
            terminal.Note($"Tuned for reciprocity ({method}): {Changes(result)}.");
        terminal.Warn(result.Warnings);
        return result;
    }

    private static TuningResult Completed(ModeSet modes, DirectSamples? samples, Terminal terminal)
    {
        CompletionResult result = null!;
        terminal.WithProgress("Completing", writesData: false, progress =>
            result = Completion.Complete(modes, samples, new() { Progress = progress }));
        if (result.Fallback is not null)
        {
            terminal.Note(
                $"The table is not completed, since {result.Fallback}. Tuned for reciprocity (auto): "
                + $"{Changes(result.Tuning)}.");
        }
        else if (samples is not null || result.AddedModes > 0)
        {
            string against = samples is null
                ? ""
                : $" against {samples.Frequencies.Length} sample(s), missed by {result.SampleError:g2} rms";
            terminal.Note($"Completed with {result.AddedModes} broad mode(s){against}: {Changes(result.Tuning)}.");
        }

        terminal.Warn(result.Warnings);
        return result.Tuning;
    }

    private static string Changes(TuningResult result)
    {
        string delays = string.Join(", ", result.Modes.PortDelays.ToArray().Select(delay => $"{delay:g4}"));
        return $"couplings turned by {result.Angles.DefaultIfEmpty().Max():g2} rad at most"
            + (result.Modes.PortDelays.ContainsAnyExcept(0) ? $"; port delays {delays}" : "");
    }
}
