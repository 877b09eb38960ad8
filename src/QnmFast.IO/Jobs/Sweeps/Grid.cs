using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>
/// A grid that is made a piece at a time: even between two positions on an axis, or a list of frequencies.
/// </summary>
/// <param name="First">The first position.</param>
/// <param name="Last">The last.</param>
/// <param name="Points">How many there are.</param>
/// <param name="Axis">The axis; null where positions are the frequencies themselves.</param>
/// <param name="Listed">The frequencies, if they are not even.</param>
internal sealed record Grid(double First, double Last, long Points, SpectralAxis? Axis, double[]? Listed = null)
{
    /// <summary>The share by which a conversion there and back may change a number.</summary>
    private const double TwoRoundings = 5e-16;

    public FrequencyBand Band => Listed is null
        ? new FrequencyBand(Math.Min(Frequency(First), Frequency(Last)), Math.Max(Frequency(First), Frequency(Last)))
        : new FrequencyBand(Listed.Min(), Listed.Max());

    public static Grid Of(double[] frequencies, SpectralAxis? axis = null)
    {
        double Position(double frequency) => axis?.Position(frequency) ?? frequency;
        return new Grid(frequencies.Min(Position), frequencies.Max(Position), frequencies.Length, axis, frequencies);
    }

    public static Grid Uniform(SpectralRange range, FrequencyBand usual, long count, Job job)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count, "points");
        (double first, double last) = range.Ends(usual);
        if (count == 1 && first != last)
            job.Warn(Doubt.OnePoint, $"One point cannot include both ends; it is at --from.");
        return new Grid(first, count == 1 ? first : last, count, range.Axis);
    }

    /// <summary>So many even points, or else a grid that resolves every mode.</summary>
    public static Grid For(BuiltChain built, TypedRange typed, long? points, Job job)
    {
        SpectralRange range = typed.In(built.Table.Unit, job);

        // A table of wavelengths is swept in them, unless its range reaches zero frequency.
        if (!typed.IsGiven && built.Table.Axis is { IsWavelength: true } own && built.Range.From > 0)
            range = new SpectralRange(own);
        if (points is { } count)
            return Uniform(range, built.Range, count, job);

        FrequencyBand band = range.Band(built.Range);
        double[] frequencies = built.Models.Resolving(band.From, band.To);
        (double first, double last) = range.Ends(built.Range);
        if (range.Axis?.IsWavelength == true && first < last)
            Array.Reverse(frequencies);
        return Of(frequencies, range.Axis);
    }

    /// <summary>A warning if it steps over a structure's fringes. Even wavelengths step farthest at an end.</summary>
    public Diagnostic[] FringeWarnings(Structure structure)
    {
        if (Listed is not null)
            return Fringes.Warnings(structure, Listed);
        double step = (Last - First) / Math.Max(Points - 1, 1);
        double atFirst = Math.Abs(Frequency(First + step) - Frequency(First));
        double atLast = Math.Abs(Frequency(Last) - Frequency(Last - step));
        return Fringes.Warnings(structure, Band, Points, Math.Max(atFirst, atLast));
    }

    /// <summary>The same points by rising frequency, if wavelengths made them fall.</summary>
    public Grid Rising()
    {
        if (Axis?.IsWavelength != true)
            return this;
        return this with
        {
            First = Math.Max(First, Last),
            Last = Math.Min(First, Last),
            Listed = Listed?.Order().ToArray(),
        };
    }

    public void Fill(long first, Span<double> frequencies, Span<double> positions)
    {
        if (Listed is null)
        {
            FrequencyGrid.Uniform(First, Last, Points, first, positions);
            for (int i = 0; i < positions.Length; i++)
                frequencies[i] = Frequency(positions[i]);
            return;
        }

        Listed.AsSpan((int)first, frequencies.Length).CopyTo(frequencies);
        for (int i = 0; i < positions.Length; i++)
            positions[i] = Axis is null ? frequencies[i] : AsTyped(Axis.Position(frequencies[i]));
    }

    /// <summary>
    /// A position that went to a frequency and back may have missed its short form by a rounding or two.
    /// </summary>
    private static double AsTyped(double position)
    {
        double shorter = double.Parse(Invariant($"{position:g13}"), CultureInfo.InvariantCulture);
        return Math.Abs(shorter - position) <= TwoRoundings * Math.Abs(position) ? shorter : position;
    }

    private double Frequency(double position) => Axis?.Frequency(position) ?? position;
}
