namespace QnmFast.Cli;

/// <summary>The values of options that are typed as words.</summary>
internal static class OptionValues
{
    /// <summary>The ways to make S symmetric.</summary>
    public static readonly string[] Tunings = ["complete", "auto", "angle", "couplings", "residues"];

    /// <summary>The member that a choice names; null if the option was not given.</summary>
    public static TEnum? GetChoice<TEnum>(this ParseResult parsed, Option<string>? option)
        where TEnum : struct, Enum =>
        option is not null && parsed.GetValue(option) is { } word ? Enum.Parse<TEnum>(word, ignoreCase: true) : null;

    /// <summary>Numbers separated by commas, with NaN for any other word.</summary>
    public static double[]? GetNumbers(this ParseResult parsed, Option<string> option)
    {
        static double Number(string word) => NumberText.TryParseReal(word, out double value) ? value : double.NaN;
        return parsed.GetValue(option)?.Split(',').Select(Number).ToArray();
    }

    /// <summary>Frequencies separated by commas, each of which may have a unit.</summary>
    public static SpectralValue[] GetFrequencies(this ParseResult parsed, Option<string> option)
    {
        SpectralValue Frequency(string word) => SpectralValue.TryParse(word, out SpectralValue value)
            ? value
            : throw new UsageException($"{option.Name} takes numbers separated by commas, not {UserText.Quote(word)}.");
        return [.. parsed.GetValue(option)?.Split(',').Select(Frequency) ?? []];
    }

    /// <summary>The steps with one of <see cref="Tunings"/> or "none"; as they are for null.</summary>
    public static PreparationOptions With(this PreparationOptions steps, string? tuning) => tuning switch
    {
        null => steps,
        "none" => steps with { Symmetry = SymmetryStep.None },
        "complete" => steps with { Symmetry = SymmetryStep.Complete },
        _ => steps with { Symmetry = SymmetryStep.Tune, Tuning = Enum.Parse<TuningMethod>(tuning, ignoreCase: true) },
    };
}
