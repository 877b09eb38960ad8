namespace QnmFast.Cli;

/// <summary>The two ends of a range in the spectrum, which a command's grid and its input may share.</summary>
internal sealed class RangeOptions(
    Subcommand command,
    string fromHelp,
    string toHelp,
    bool needsTo = false,
    string prefix = "--")
{
    private readonly Option<SpectralValue?> from =
        command.DeclareSpectral(prefix + "from", "A", $"{fromHelp}. A unit may follow, as in 1500nm, 193THz or 0.8eV");

    private readonly Option<SpectralValue?> to = command.DeclareSpectral(prefix + "to", "B", toHelp, needsTo);
    private readonly ScaleOptions scale = command.Scale;

    public string Names => $"{from.Name} and {to.Name}";

    public bool IsForStructures { get; private init; }

    /// <summary>For a command that has no frequencies of its own.</summary>
    public static RangeOptions ForStructure(Subcommand command, string prefix = "--") =>
        new(
            command,
            "For a structure: where its model starts (default: 0)",
            "For a structure: where it ends",
            prefix: prefix)
        {
            IsForStructures = true,
        };

    public bool HasFrom(ParseResult parsed) => parsed.GetValue(from) is not null;

    public bool HasTo(ParseResult parsed) => parsed.GetValue(to) is not null;

    public bool IsGiven(ParseResult parsed) => HasFrom(parsed) || HasTo(parsed);

    /// <summary>The unit that was typed; null for bare numbers.</summary>
    public string? Unit(ParseResult parsed) => parsed.GetValue(from)?.Unit ?? parsed.GetValue(to)?.Unit;

    /// <summary>The largest end that has no unit.</summary>
    public double? Bare(ParseResult parsed) =>
        new[] { parsed.GetValue(from), parsed.GetValue(to) }.Where(end => end?.Unit is null).Max(end => end?.Number);

    /// <summary>The range over frequencies in a given unit. From here on, messages speak as it was typed.</summary>
    public SpectralRange In(ParseResult parsed, string? unit)
    {
        double? hertzPerUnit = Unit(parsed) is null ? null : scale.HertzPerUnit(parsed, unit);
        var range = new SpectralRange(parsed.GetValue(from), parsed.GetValue(to), hertzPerUnit, prefix);
        SpectralAxis.Spoken = range.Axis ?? SpectralAxis.Spoken;
        return range;
    }

    /// <summary>Every frequency under the upper end's, even if that is typed as a wavelength.</summary>
    public FrequencyBand UpTo(ParseResult parsed, string? unit)
    {
        SpectralRange range = In(parsed, unit);
        return range.Axis?.IsWavelength == true
            ? new(0, range.Axis.Frequency(parsed.GetValue(to)!.Value.Number))
            : range.Band(default);
    }

    /// <summary>The band from zero, unless it says otherwise; null with no upper end.</summary>
    public FrequencyBand? Stated(ParseResult parsed, string? unit) =>
        HasTo(parsed) ? In(parsed, unit).Band(default) : null;
}
