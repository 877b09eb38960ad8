namespace QnmFast.Cli;

/// <summary>What a bare frequency is in hertz, which a Touchstone file, a circuit or a typed unit needs.</summary>
internal sealed class ScaleOptions(Subcommand command)
{
    private readonly Option<string> length = command.Declare<string>(
        "--unit-length",
        "LENGTH",
        "For an input that states no unit: the length a of its frequencies in c/a, such as 15mm");
    private readonly Option<string> frequency = command.Declare<string>(
        "--unit-frequency", "FREQUENCY", "The same, as what its frequency of 1 is, such as 20GHz");

    public SpectralValue? Of(ParseResult parsed) => (parsed.GetValue(length), parsed.GetValue(frequency)) switch
    {
        (null, null) => null,
        ({ } text, null) => Parse(text, length, "15mm"),
        (null, { } text) => Parse(text, frequency, "20GHz"),
        _ => throw new UsageException("Give only one of --unit-length and --unit-frequency."),
    };

    private SpectralValue Parse(string text, Option<string> option, string example)
    {
        bool isValue =
            SpectralValue.TryParse(text, out SpectralValue value) && value is { Number: > 0, Unit: not null };
        return isValue && value.IsWavelength == (option == length)
            ? value
            : throw new UsageException(
                $"{option.Name} takes a positive number with its unit, such as {example}, not {UserText.Quote(text)}.");
    }
}
