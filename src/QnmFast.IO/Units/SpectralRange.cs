namespace QnmFast.IO;

/// <summary>
/// The two ends of a range as they were typed, either of which may be missing, over frequencies of a known scale.
/// </summary>
internal sealed class SpectralRange
{
    private readonly double? first, last;
    private readonly string prefix;

    /// <exception cref="ArgumentException">
    /// One end has a unit and the other has none, or there is no scale for the unit.
    /// </exception>
    public SpectralRange(SpectralValue? from, SpectralValue? to, double? hertzPerUnit, string optionPrefix = "")
    {
        prefix = optionPrefix;
        Axis = from?.Axis(hertzPerUnit) ?? to?.Axis(hertzPerUnit);
        double? Position(SpectralValue? end)
        {
            if (end is not { } value || Axis is null || Axis == value.Axis(hertzPerUnit))
                return end?.Number;

            // In "400 to 700nm" the first end is surely no frequency, and yet it would pass for one.
            if (value.Unit is null && (value.Number != 0 || Axis.IsWavelength))
                throw new ArgumentException($"In the range from {from} to {to}, give both ends their unit.");
            return Axis.Position(value.Frequency(hertzPerUnit));
        }

        first = Position(from);
        last = Position(to);
    }

    /// <summary>A range with neither end, which is counted on an axis.</summary>
    public SpectralRange(SpectralAxis axis) => (Axis, prefix) = (axis, "");

    /// <summary>The axis of the first end that has a unit; null if neither has.</summary>
    public SpectralAxis? Axis { get; }

    private bool IsWavelength => Axis?.IsWavelength == true;

    /// <summary>
    /// The positions of both ends; a missing one is taken from the usual band. Only wavelengths may fall.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The ends are in the wrong order, or one would be an infinite wavelength.
    /// </exception>
    public (double First, double Last) Ends(FrequencyBand usual)
    {
        double start = first ?? Axis?.Position(IsWavelength ? usual.To : usual.From) ?? usual.From;
        double end = last ?? Axis?.Position(IsWavelength ? usual.From : usual.To) ?? usual.To;
        if (IsWavelength && !(start > 0 && end > 0 && double.IsFinite(start + end)))
            throw new ArgumentException($"A range of wavelengths needs both {prefix}from and {prefix}to.");
        if (start > end && !(IsWavelength && first is not null && last is not null))
            throw new ArgumentException(Invariant($"{prefix}from ({start}) is above {prefix}to ({end})."));
        return (start, end);
    }

    /// <summary>The frequencies between those ends.</summary>
    public FrequencyBand Band(FrequencyBand usual)
    {
        (double start, double end) = Ends(usual);
        if (Axis is null)
            return new FrequencyBand(start, end);
        double one = Axis.Frequency(start);
        double other = Axis.Frequency(end);
        return new FrequencyBand(Math.Min(one, other), Math.Max(one, other));
    }

    /// <summary>The frequencies of a grid that is even on the axis. Both ends must have been given.</summary>
    public double[] Uniform(int points)
    {
        (double start, double end) = Ends(default);
        double[] positions = FrequencyGrid.Uniform(Math.Min(start, end), Math.Max(start, end), points);
        return Axis is null ? positions : [.. positions.Select(Axis.Frequency).Order()];
    }
}
