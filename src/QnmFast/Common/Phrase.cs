using System.Globalization;

namespace QnmFast;

/// <summary>
/// Words with numbers in them, written as an interpolated string. Its frequencies stay numbers until it is read, so
/// that each reader hears of them in their own unit.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Phrase(int literalLength, int formattedCount)
{
    private readonly List<Func<SpectralAxis?, string>> parts = new(formattedCount + Math.Sign(literalLength));
    private readonly List<double> values = [];

    /// <summary>Its numbers in order.</summary>
    public IReadOnlyList<double> Values => values;

    /// <summary>A frequency.</summary>
    public static Phrase At(double frequency, int digits = 6) =>
        Of(axis => SpectralAxis.Say(axis, frequency, digits), frequency);

    /// <summary>A frequency, named as one if it has no unit to show that.</summary>
    public static Phrase AtFrequency(double frequency, int digits) =>
        Of(axis => (axis is null ? "frequency " : "") + SpectralAxis.Say(axis, frequency, digits), frequency);

    /// <summary>A small difference of frequencies near a given one.</summary>
    public static Phrase Width(double width, double frequency, int digits) =>
        Of(axis => SpectralAxis.SayWidth(axis, width, frequency, digits), width);

    public void AppendLiteral(string text) => parts.Add(_ => text);

    public void AppendFormatted(Phrase? inner)
    {
        parts.AddRange(inner?.parts ?? []);
        values.AddRange(inner?.values ?? []);
    }

    public void AppendFormatted(FrequencyBand band) =>
        AppendFormatted(Of(axis => SpectralAxis.Say(axis, band), band.From, band.To));

    public void AppendFormatted(string? text) => AppendLiteral(text ?? "");

    public void AppendFormatted(char letter) => AppendLiteral($"{letter}");

    public void AppendFormatted(long count) => AppendFormatted(count, format: null);

    public void AppendFormatted(double value, string? format = null) =>
        AppendFormatted(Of(_ => value.ToString(format, CultureInfo.InvariantCulture), value));

    public string In(SpectralAxis? axis) => string.Concat(parts.Select(part => part(axis)));

    public override string ToString() => In(axis: null);

    /// <summary>Words that depend on the reader's axis.</summary>
    public static Phrase Of(Func<SpectralAxis?, string> words, params double[] numbers)
    {
        var phrase = new Phrase(0, 1);
        phrase.parts.Add(words);
        phrase.values.AddRange(numbers);
        return phrase;
    }
}
