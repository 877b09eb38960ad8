namespace QnmFast.Cli;

internal sealed class GridOptions
{
    private const int DefaultPoints = 501;

    private readonly Option<long?> points;

    public GridOptions(Subcommand command, bool hasModes = true)
    {
        Range = new RangeOptions(command, "The first frequency or wavelength", "The last one", needsTo: !hasModes);
        string usual = hasModes ? "a grid that resolves every mode" : $"{DefaultPoints}";
        points = command.DeclareCount(
            "--points",
            $"The number of evenly spaced points, both ends included (default: {usual})",
            most: 1_000_000_000_000);
    }

    public RangeOptions Range { get; }

    public Grid Uniform(ParseResult parsed, string? unit, Terminal terminal) =>
        Uniform(Range.In(parsed, unit), default, parsed.GetValue(points) ?? DefaultPoints, terminal);

    public Grid For(ParseResult parsed, BuiltChain built, Terminal terminal)
    {
        SpectralRange range = Range.In(parsed, built.Unit);

        // A table of wavelengths is swept in them, unless its range reaches zero frequency.
        if (!Range.IsGiven(parsed) && SpectralAxis.Spoken is { IsWavelength: true } typed && built.Range.From > 0)
            range = new SpectralRange(typed);
        if (parsed.GetValue(points) is { } count)
            return Uniform(range, built.Range, count, terminal);

        FrequencyBand band = range.Band(built.Range);
        double[] frequencies = built.Models.Resolving(band.From, band.To);
        (double first, double last) = range.Ends(built.Range);
        if (range.Axis?.IsWavelength == true && first < last)
            Array.Reverse(frequencies);
        return Grid.Of(frequencies, range.Axis);
    }

    private static Grid Uniform(SpectralRange range, FrequencyBand usual, long count, Terminal terminal)
    {
        (double first, double last) = range.Ends(usual);
        if (count == 1 && first != last)
            terminal.Warn(Doubt.OnePoint, $"One point cannot include both ends; it is at --from.");
        return new Grid(first, count == 1 ? first : last, count, range.Axis);
    }
}
