namespace QnmFast.Cli;

/// <summary>
/// What a dimensionless frequency is in hertz, which a Touchstone file, a circuit or a typed unit needs to know.
/// </summary>
internal sealed class ScaleOptions(Subcommand command)
{
    public const string Advice =
        "Give the scale: --unit-length, such as 15mm, for frequencies in c/length; or --unit-frequency, such as 20GHz.";

    private readonly Option<string> length = command.Declare<string>(
        "--unit-length",
        "LENGTH",
        "For an input that states no unit: the length a of its frequencies in c/a, such as 15mm");
    private readonly Option<string> frequency = command.Declare<string>(
        "--unit-frequency",
        "FREQUENCY",
        "The same, as what its frequency of 1 is, such as 20GHz");

    /// <summary>
    /// Null if neither the unit nor an option says. An option overrules any unit but hertz, since that may be only a
    /// label.
    /// </summary>
    public double? HertzPerUnit(ParseResult parsed, string? unit) =>
        (FrequencyUnit.IsHertz(unit), parsed.GetValue(length), parsed.GetValue(frequency)) switch
        {
            (_, null, null) => FrequencyUnit.InHertz(unit),
            (false, { } text, null) => Hertz(text, length),
            (false, null, { } text) => Hertz(text, frequency),
            _ => throw new UsageException(
                "Give only one of --unit-length and --unit-frequency, and only for frequencies that are not already "
                + "in hertz."),
        };

    /// <summary>An option's value as a frequency in a given unit.</summary>
    public double? Frequency(ParseResult parsed, SpectralValue? value, string? unit) =>
        value?.Frequency(value?.Unit is null ? null : HertzPerUnit(parsed, unit));

    /// <summary>An option's value as a width in a given unit, near a frequency.</summary>
    public double? Width(ParseResult parsed, SpectralValue? value, string? unit, double near) =>
        value?.Width(value?.Unit is null ? null : HertzPerUnit(parsed, unit), near);

    /// <summary>The frequency c/a is that of the wavelength a.</summary>
    private double Hertz(string text, Option<string> option) =>
        SpectralValue.TryParse(text, out SpectralValue value) && value is { Number: > 0, Unit: not null }
        && value.IsWavelength == (option == length)
            ? value.Frequency(hertzPerUnit: 1)
            : throw new UsageException(
                $"{option.Name} takes a positive number with its unit, not {TextFile.Quote(text)}. {Advice}");
}
