using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// A place in the spectrum as it was typed: a bare frequency, or a number with a unit such as 1550nm, 2.4 GHz or 0.8eV.
/// </summary>
public readonly partial record struct SpectralValue
{
    /// <summary>What such a text may be, for a message.</summary>
    public const string Examples = "a finite number, or one with a unit, such as 1550nm, 193THz or 0.8eV";

    /// <summary>A number, with the name of a unit or none.</summary>
    public SpectralValue(double number, string? unit = null) => (Number, Unit) = (number, unit);

    /// <summary>The number.</summary>
    public double Number { get; }

    /// <summary>Its unit; null for a bare frequency.</summary>
    public string? Unit { get; }

    /// <summary>Whether the unit is one of length.</summary>
    public bool IsWavelength => LengthUnit.Canonical(Unit) is not null;

    /// <summary>Reads such a text. A wavelength must be positive.</summary>
    public static bool TryParse(string text, out SpectralValue value)
    {
        if (NumberText.TryParseReal(text, out double bare))
        {
            value = new SpectralValue(bare, null);
            return true;
        }

        Match match = WithUnit().Match(text.Trim());
        bool isNumber = NumberText.TryParseReal(match.Groups["number"].Value, out double number);
        value = new SpectralValue(number, match.Groups["unit"].Value);
        return isNumber && FrequencyUnit.IsSpectral(value.Unit) && (number > 0 || !value.IsWavelength);
    }

    /// <summary>Null for a bare number.</summary>
    /// <param name="hertzPerUnit">What a frequency of 1 is; null if that is not known.</param>
    /// <exception cref="ArgumentException">There is a unit, and no scale to convert it by.</exception>
    internal SpectralAxis? Axis(double? hertzPerUnit) =>
        Unit is null ? null : FrequencyUnit.Axis(Unit, hertzPerUnit ?? throw new ArgumentException(
        $"{this} cannot be converted, because the input's own unit is not stated. "
        + "Give a structure a \"unit\" and a table '# unit: …'; or give the length of c/a with --unit-length."));

    /// <summary>The frequency, in units of so many hertz. A bare number is in those already.</summary>
    internal double Frequency(double? hertzPerUnit) => Axis(hertzPerUnit)?.Frequency(Number) ?? Number;

    /// <summary>The value as a width, such as that of a line at the given frequency.</summary>
    internal double Width(double? hertzPerUnit, double frequency) =>
        Number / (Axis(hertzPerUnit)?.Stretch(frequency) ?? 1);

    /// <summary>The text that reads back to it.</summary>
    public override string ToString() => Invariant($"{Number}{Unit}");

    [GeneratedRegex(@"^(?<number>.{0,40}[0-9.])\s{0,4}(?<unit>[\p{L}/]{1,20})$")]
    private static partial Regex WithUnit();
}
