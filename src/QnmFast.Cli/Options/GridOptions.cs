namespace QnmFast.Cli;

/// <summary>A rising grid that is made a piece at a time.</summary>
internal sealed record Grid(double From, double To, long Points, double[]? Listed = null)
{
    public FrequencyBand Band => new(From, To);

    public static Grid Of(double[] frequencies) => new(frequencies.Min(), frequencies.Max(), frequencies.Length, frequencies);

    public void Fill(long first, Span<double> part)
    {
        if (Listed is null)
            FrequencyGrid.Uniform(From, To, Points, first, part);
        else
            Listed.AsSpan((int)first, part.Length).CopyTo(part);
    }
}

internal sealed class GridOptions
{
    private const int DefaultPoints = 501;

    private readonly Option<long?> points;

    public GridOptions(Subcommand command, bool hasModes = true)
    {
        Range = new RangeOptions(command, "The first frequency", "The last frequency", needsTo: !hasModes);
        string usual = hasModes ? "a grid that resolves every mode" : $"{DefaultPoints}";
        points = command.DeclareCount(
            "--points",
            $"The number of evenly spaced frequencies, both ends included (default: {usual})",
            most: 1_000_000_000_000);
    }

    public RangeOptions Range { get; }

    public Grid Uniform(ParseResult parsed, Terminal terminal) =>
        Uniform(Range.Or(parsed, (0, 0)), parsed.GetValue(points) ?? DefaultPoints, terminal);

    public Grid For(ParseResult parsed, ModelChain models, (double From, double To) usual, Terminal terminal)
    {
        FrequencyBand band = Range.Or(parsed, usual);
        return parsed.GetValue(points) is { } count ? Uniform(band, count, terminal) : Grid.Of(models.Resolving(band.From, band.To));
    }

    private static Grid Uniform(FrequencyBand band, long count, Terminal terminal)
    {
        if (count == 1 && band.From != band.To)
            terminal.Warn("One point cannot include both ends; it is at --from.");
        return new Grid(band.From, band.To, count);
    }
}
