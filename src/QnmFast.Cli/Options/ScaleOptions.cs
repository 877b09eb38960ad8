using System.Text.RegularExpressions;

namespace QnmFast.Cli;

/// <summary>What a dimensionless frequency is in hertz, which a Touchstone file or a circuit needs to know.</summary>
internal sealed partial class ScaleOptions(Subcommand command)
{
    public const string Advice =
        "Give the scale: --unit-length, such as 15mm, for frequencies in c/length; or --unit-frequency, such as 20GHz.";

    private const double SpeedOfLight = 299_792_458;

    private readonly Option<string> length = command.Declare<string>(
        "--unit-length",
        "LENGTH",
        "For Touchstone and SPICE: the length a of frequencies in c/a, such as 15mm");
    private readonly Option<string> frequency = command.Declare<string>(
        "--unit-frequency",
        "FREQUENCY",
        "For Touchstone and SPICE: what a frequency of 1 is, such as 20GHz");

    /// <summary>Null if neither the unit nor an option says.</summary>
    public double? HertzPerUnit(ParseResult parsed, string? unit) =>
        (FrequencyUnit.InHertz(unit), parsed.GetValue(length), parsed.GetValue(frequency)) switch
        {
            (var known, null, null) => known,
            (null, { } text, null) => SpeedOfLight / Parse(text, length, InMetres),
            (null, null, { } text) => Parse(text, frequency, FrequencyUnit.InHertz),
            _ => throw new UsageException(
                "Give only one of --unit-length and --unit-frequency, and only for frequencies that are not already in hertz."),
        };

    private static double? InMetres(string unit) =>
        unit switch
        {
            "m" => 1,
            "cm" => 1e-2,
            "mm" => 1e-3,
            "um" or "µm" or "μm" => 1e-6,
            "nm" => 1e-9,
            _ => null,
        };

    private static double Parse(string text, Option<string> option, Func<string, double?> sizeOf) =>
        WithUnit().Match(text) is var match
        && NumberText.TryParseReal(match.Groups[1].Value, out double value)
        && value > 0
        && sizeOf(match.Groups[2].Value) is { } size
            ? value * size
            : throw new UsageException($"{option.Name} takes a positive number with its unit, not {TextFile.Quote(text)}. {Advice}");

    [GeneratedRegex(@"^(.*[0-9.])\s*(\p{L}+)$")]
    private static partial Regex WithUnit();
}
