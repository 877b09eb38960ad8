using System.Globalization;

namespace QnmFast;

/// <summary>How a user counts along the spectrum: in a unit of frequency, of energy or of wavelength.</summary>
public sealed record SpectralAxis
{
    internal const string Wavelength = "wavelength";

    internal SpectralAxis(string quantity, string unit, double scale) =>
        (Quantity, Unit, Scale) = (quantity, unit, scale);

    /// <summary>frequency, energy or wavelength.</summary>
    public string Quantity { get; }

    /// <summary>Such as THz, eV or nm.</summary>
    public string Unit { get; }

    /// <summary>The heading of a column, or the label of a plot's axis.</summary>
    public string Label => $"{Quantity} ({Unit})";

    internal bool IsWavelength => Quantity == Wavelength;

    /// <summary>The position on this axis of the frequency 1.</summary>
    internal double Scale { get; }

    /// <summary>Where a frequency lies on this axis.</summary>
    public double Position(double frequency) => IsWavelength ? Scale / frequency : Scale * frequency;

    /// <summary>The frequency at a position.</summary>
    public double Frequency(double position) => IsWavelength ? Scale / position : position / Scale;

    /// <summary>|d position / d frequency|.</summary>
    internal double Stretch(double frequency) => IsWavelength ? Scale / (frequency * frequency) : Scale;

    /// <summary>A frequency, for a message.</summary>
    internal static string Say(SpectralAxis? axis, double frequency, int digits) =>
        axis is null ? Digits(frequency, digits) : $"{Digits(axis.Position(frequency), digits)} {axis.Unit}";

    /// <summary>A band's ends, the smaller first.</summary>
    internal static string Say(SpectralAxis? axis, FrequencyBand band)
    {
        if (axis is null)
            return $"{Digits(band.From, 9)} to {Digits(band.To, 9)}";
        double first = axis.Position(band.From);
        double last = axis.Position(band.To);
        return $"{Digits(Math.Min(first, last), 9)} to {Digits(Math.Max(first, last), 9)} {axis.Unit}";
    }

    /// <summary>A small difference of frequencies near a given one.</summary>
    internal static string SayWidth(SpectralAxis? axis, double width, double frequency, int digits) =>
        axis is null ? Digits(width, digits) : $"{Digits(width * axis.Stretch(frequency), digits)} {axis.Unit}";

    private static string Digits(double value, int digits) =>
        value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
}
