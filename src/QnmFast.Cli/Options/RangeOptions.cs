namespace QnmFast.Cli;

/// <summary>The two ends of a range in the spectrum, which a command's grid and its input may share.</summary>
internal sealed class RangeOptions
{
    private readonly Option<SpectralValue?> from, to;
    private readonly string prefix;

    public RangeOptions(Subcommand command, string fromHelp, string toHelp, bool needsTo = false, string prefix = "--")
    {
        const string Units = "A unit may follow, as in 1500nm, 193THz or 0.8eV";
        from = command.DeclareSpectral(prefix + "from", "A", $"{fromHelp}. {Units}");
        to = command.DeclareSpectral(prefix + "to", "B", toHelp, needsTo);
        this.prefix = prefix;
        command.DeclareScale();
    }

    /// <summary>For a command that has no frequencies of its own.</summary>
    public static RangeOptions ForStructure(Subcommand command, string prefix = "--") => new(
        command,
        "For a structure: where its model starts (default: 0)",
        "For a structure: where it ends",
        prefix: prefix);

    public TypedRange Of(ParseResult parsed) =>
        new() { From = parsed.GetValue(from), To = parsed.GetValue(to), Prefix = prefix };
}
