using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// One trace in columns that name no entry of S: frequency, real part, imaginary part. It is read as a one-port.
/// </summary>
internal static partial class LoneTrace
{
    /// <summary>With no heading to say so, more columns than a trace and its polar form are something else.</summary>
    private const int MostUnnamedColumns = 5;

    /// <summary>The file's layout, with the headings that a spectrum would have; null if it is no such trace.</summary>
    /// <param name="file">The file's first lines.</param>
    /// <param name="named">The layout by its own headings, if it has some.</param>
    public static Dialect? Detect(TextFile file, Dialect? named)
    {
        int first = file.Lines.FindIndex(IsRow);
        if (first < 0 || first > Dialect.MostLinesAboveHeader)
            return null;
        string row = file.Lines[first].Trim();
        char separator = SeparatorOf(row);
        string[] cells = new Dialect(first - 1, separator, []).Split([row]).First().Cells;
        int columns = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        if (columns < 3 || (named?.Headings.Length >= columns
            && named.Headings.Any(heading => TraceColumn.Of(heading) is not null)))
            return null;

        string above = file.Lines.Take(first).LastOrDefault(line => line.Any(char.IsLetter)) ?? "";
        bool isBare = columns <= MostUnnamedColumns && (above.Length == 0 || Dialect.IsComment(above))
            && !OtherForm().IsMatch(above);
        if (!isBare && !RealThenImaginary().IsMatch(above))
            return null;
        if (LengthOrEnergy().IsMatch(above) && !HertzUnit().IsMatch(above))
            return null;
        string unit = HertzUnit().Match(above) is { Success: true } match ? $" ({match.Value})" : "";
        string[] headings =
            [
                $"frequency{unit}",
                "s11_re",
                "s11_im",
                .. Enumerable.Range(4, columns - 3).Select(column => $"column {column}"),
            ];
        return new Dialect(first - 1, separator, Array.ConvertAll(headings, Heading.Parse));
    }

    /// <summary>Whether a file that might also be a mode table is a trace. Nothing in it may speak of modes.</summary>
    public static bool Recognizes(TextFile file)
    {
        if (Detect(file, named: null) is not { Headings.Length: <= MostUnnamedColumns } dialect)
            return false;
        string above = file.Lines.Take(dialect.HeaderIndex + 1).LastOrDefault(line => line.Any(char.IsLetter)) ?? "";
        Match parts = RealThenImaginary().Match(above);
        return !OfModes().IsMatch(parts.Success ? above[parts.Length..] : above) && !ModeNumber().IsMatch(above);
    }

    /// <summary>
    /// Puts a trace of no stated convention in exp(−iωt). There a resonance and a cable both turn S anticlockwise as
    /// the frequency rises, so the sign of the area that the trace sweeps tells which it is in.
    /// </summary>
    public static Spectrum InOurConvention(Spectrum trace, string path)
    {
        Complex[] s = trace.S.ToArray();
        Array.Sort(trace.Frequencies.ToArray(), s);
        Complex mean = s.Aggregate(Complex.Add) / s.Length;
        double area = s.Zip(s.Skip(1), (from, to) => (Complex.Conjugate(from - mean) * (to - mean)).Imaginary).Sum();
        string found = area > 0
            ? "anticlockwise, so exp(−iωt) is assumed"
            : "clockwise, so exp(+jωt) is assumed and it is conjugated";
        return trace with
        {
            S = area > 0 ? trace.S : Array.ConvertAll(trace.S.ToArray(), Complex.Conjugate),
            Notes = Diagnostic.Join(
                trace.Notes,
                Diagnostic.Note(
                    Remark.Assumed,
                    $"The trace in {path} turns {found}. "
                    + $"A line '# convention: physics' or 'engineering' would state it.")),
        };
    }

    /// <summary>
    /// Digits and no words. A faulty row counts too, so that it is reported and not taken for a title.
    /// </summary>
    public static bool IsRow(string line) =>
        !Dialect.IsComment(line) && line.Any(char.IsDigit) && !line.Any(c => char.IsLetter(c) && c is not ('e' or 'E'));

    public static char SeparatorOf(string row)
    {
        if (row.Contains(';', StringComparison.Ordinal))
            return ';';
        return BlanksBetweenNumbers().IsMatch(row) ? ' ' : ',';
    }

    [GeneratedRegex(@"[0-9.]""?\s+""?[0-9.+-]")]
    private static partial Regex BlanksBetweenNumbers();

    /// <summary>The frequency's heading, perhaps with a unit, and then the two parts.</summary>
    [GeneratedRegex(
        @"^\W*\w+(\W+[kmgt]?hz)?\W+(re|real|i)\b(\W+(part|s|u))?\W+(im|imag|imaginary|q)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex RealThenImaginary();

    [GeneratedRegex(
        @"(?<![a-z])(db|deg|degrees?|phase|ph|mag|magnitude|mg|amp|amplitude|abs|ang|angle|rad|power|decay|im|imag)"
            + "(?![a-z])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OtherForm();

    [GeneratedRegex(
        @"\b(d\d+|sigma|σ|q|quality|decay|gamma|γ|damping|linewidth|fwhm)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OfModes();

    [GeneratedRegex(@"^\W*(mode|m|n|index|eigen\w*)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ModeNumber();

    [GeneratedRegex(@"^\W*(wavelength|lambda|λ|wl|energy)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LengthOrEnergy();

    [GeneratedRegex(@"(?<![a-z])[kmgt]?hz(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HertzUnit();
}
