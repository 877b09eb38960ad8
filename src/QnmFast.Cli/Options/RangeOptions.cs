namespace QnmFast.Cli;

/// <summary>The two ends of a range of frequencies, which a command's grid and its input may share.</summary>
internal sealed class RangeOptions(Subcommand command, string fromHelp, string toHelp, bool needsTo = false, string prefix = "--")
{
    private readonly Option<double?> from = command.DeclareNumber(prefix + "from", "A", fromHelp);
    private readonly Option<double?> to = command.DeclareNumber(prefix + "to", "B", toHelp, needsTo);

    public string Names => $"{from.Name} and {to.Name}";

    public bool IsForStructures { get; private init; }

    /// <summary>For a command that has no frequencies of its own.</summary>
    public static RangeOptions ForStructure(Subcommand command, string prefix = "--") =>
        new(command, "For a structure: where its model starts (default: 0)", "For a structure: where it ends", prefix: prefix)
        {
            IsForStructures = true,
        };

    public double? From(ParseResult parsed) => parsed.GetValue(from);

    public double? To(ParseResult parsed) => parsed.GetValue(to);

    public bool IsGiven(ParseResult parsed) => (From(parsed) ?? To(parsed)) is not null;

    /// <summary>The range, with an end that was not given taken from the usual one.</summary>
    public FrequencyBand Or(ParseResult parsed, (double From, double To) usual)
    {
        var band = new FrequencyBand(From(parsed) ?? usual.From, To(parsed) ?? usual.To);
        return band.From <= band.To ? band : throw new UsageException($"{from.Name} ({band.From}) is above {to.Name} ({band.To}).");
    }

    /// <summary>The range from zero, unless it says otherwise; null with no upper end.</summary>
    public FrequencyBand? Stated(ParseResult parsed) => To(parsed) is { } last ? Or(parsed, (0, last)) : null;
}
