using System.Globalization;

namespace QnmFast;

/// <summary>How a user counts along the spectrum: in a unit of frequency, of energy or of wavelength.</summary>
/// <param name="Quantity">frequency, energy or wavelength.</param>
/// <param name="Unit">Such as THz, eV or nm.</param>
/// <param name="Scale">The position on this axis of the frequency 1.</param>
internal sealed record SpectralAxis(string Quantity, string Unit, double Scale)
{
    public const string Wavelength = "wavelength";

    private static readonly AsyncLocal<SpectralAxis?> Ambient = new();

    /// <summary>
    /// The axis that messages speak in; null for bare frequencies. Like a culture, it follows a call onto other
    /// threads, and it never changes a result.
    /// </summary>
    public static SpectralAxis? Spoken
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    public bool IsWavelength => Quantity == Wavelength;

    /// <summary>The heading of a column, or the label of a plot's axis.</summary>
    public string Label => $"{Quantity} ({Unit})";

    /// <summary>A frequency, for a message.</summary>
    public static string Say(double frequency, int digits = 6) =>
        Spoken is { } axis ? $"{Digits(axis.Position(frequency), digits)} {axis.Unit}" : Digits(frequency, digits);

    /// <summary>A band's ends, the smaller first, for a message.</summary>
    public static string Say(FrequencyBand band)
    {
        if (Spoken is not { } axis)
            return $"{Digits(band.From, 9)} to {Digits(band.To, 9)}";
        double first = axis.Position(band.From);
        double last = axis.Position(band.To);
        return $"{Digits(Math.Min(first, last), 9)} to {Digits(Math.Max(first, last), 9)} {axis.Unit}";
    }

    /// <summary>A small difference of frequencies near a given one, for a message.</summary>
    public static string SayWidth(double width, double frequency, int digits) =>
        Spoken is { } axis ? $"{Digits(width * axis.Stretch(frequency), digits)} {axis.Unit}" : Digits(width, digits);

    public double Position(double frequency) => IsWavelength ? Scale / frequency : Scale * frequency;

    public double Frequency(double position) => IsWavelength ? Scale / position : position / Scale;

    /// <summary>|d position / d frequency|.</summary>
    public double Stretch(double frequency) => IsWavelength ? Scale / (frequency * frequency) : Scale;

    private static string Digits(double value, int digits) =>
        value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
}
