namespace QnmFast.Cli;

/// <summary>A rising grid that is made a piece at a time.</summary>
internal sealed record Grid(double From, double To, long Points, double[]? Listed = null)
{
    public static Grid Of(double[] frequencies) => new(frequencies.Min(), frequencies.Max(), frequencies.Length, frequencies);

    public void Fill(long first, Span<double> part)
    {
        if (Listed is null)
            FrequencyGrid.Uniform(From, To, Points, first, part);
        else
            Listed.AsSpan((int)first, part.Length).CopyTo(part);
    }
}

internal sealed class GridOptions(Subcommand command, bool hasModes = true)
{
    private const int DefaultPoints = 501;

    private readonly Option<double?> from = command.DeclareNumber("--from", "A", "The first frequency");
    private readonly Option<double?> to = command.DeclareNumber("--to", "B", "The last frequency", required: !hasModes);

    private readonly Option<long?> points = command.DeclareCount(
        "--points",
        $"The number of evenly spaced frequencies, both ends included (default: {(hasModes ? "a grid that resolves every mode" : DefaultPoints)})",
        most: 1_000_000_000_000);

    public double? Highest(ParseResult parsed) => parsed.GetValue(to);

    public Grid Uniform(ParseResult parsed, Terminal terminal)
    {
        (double first, double last) = Range(parsed, (0, 0));
        return Uniform(first, last, parsed.GetValue(points) ?? DefaultPoints, terminal);
    }

    public Grid For(ParseResult parsed, ModeSet modes, Terminal terminal)
    {
        (double first, double last) = Range(parsed, FrequencyGrid.Range(modes));
        return parsed.GetValue(points) is { } count
            ? Uniform(first, last, count, terminal)
            : Grid.Of(FrequencyGrid.Resolving(modes, first, last));
    }

    private static Grid Uniform(double first, double last, long count, Terminal terminal)
    {
        if (count == 1 && first != last)
            terminal.Warn("One point cannot include both ends; it is at --from.");
        return new Grid(first, last, count);
    }

    private (double First, double Last) Range(ParseResult parsed, (double From, double To) usual)
    {
        double first = parsed.GetValue(from) ?? usual.From, last = parsed.GetValue(to) ?? usual.To;
        return first <= last ? (first, last) : throw new UsageException($"--from ({first}) is above --to ({last}).");
    }
}
