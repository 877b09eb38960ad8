using System.Text.RegularExpressions;
using QnmFast.Fitting;

namespace QnmFast.IO;

/// <summary>
/// One trace in columns that name no entry of S. It is read as a one-port, by default as real and imaginary parts.
/// </summary>
internal static partial class LoneTrace
{
    /// <summary>With no heading to say so, more columns than a trace and its polar form are something else.</summary>
    private const int MostUnnamedColumns = 5;

    /// <summary>The file's layout, with the headings that a spectrum would have; null if it is no such trace.</summary>
    /// <param name="file">The file's first lines.</param>
    /// <param name="named">The layout by its own headings, if it has some.</param>
    /// <param name="stated">The names of its columns, if its user gives them.</param>
    public static Dialect? Detect(TextFile file, Dialect? named, IReadOnlyList<string>? stated = null)
    {
        int first = FirstRow(file);
        if (first < 0 || first > Dialect.MostLinesAboveHeader)
            return null;
        string row = file.Lines[first].Trim();
        char separator = SeparatorOf(row);
        int columns = CellsOf(row, separator).Length;
        string above = AboveRows(file);
        Dialect Layout(IReadOnlyList<string> names)
        {
            string unit = HertzUnit().Match(above) is { Success: true } match ? $" ({match.Value})" : "";
            string length = LengthInHeading().Match(above) is { Success: true } found ? $" ({found.Value})" : "";
            string HeadingOf(int column) => TraceLayout.HeadingOf(names.ElementAtOrDefault(column) ?? "") switch
            {
                null => throw new ArgumentException(
                    $"A trace has no column {UserText.Quote(names[column])}; the names are frequency, wavelength, "
                    + "re, im, db, magnitude, power, degrees, radians and skip."),
                "" => Invariant($"column {column + 1}"),
                "frequency" => $"frequency{unit}",
                "wavelength" => $"wavelength{length}",
                var known => known,
            };
            IEnumerable<string> headings = Enumerable.Range(0, columns).Select(HeadingOf);
            return new Dialect(first - 1, separator, [.. headings.Select(Heading.Parse)]);
        }

        if (stated is [_, ..])
        {
            return stated.Count <= columns
                ? Layout(stated)
                : throw file.Error(first + 1, Invariant($"{stated.Count} columns are named; this row has {columns}."));
        }

        bool namesEntries = named?.Headings.Length >= columns && named.Headings.Any(h => TraceColumn.Of(h) is not null);
        if (columns < 3 || namesEntries || (LengthOrEnergy().IsMatch(above) && !HertzUnit().IsMatch(above)))
            return null;
        bool isInParts = (columns <= MostUnnamedColumns && IsBare(file)) || RealThenImaginary().IsMatch(above);
        return isInParts ? Layout(["frequency", "re", "im"]) : null;
    }

    /// <summary>Any layout of a frequency, a size and a phase that the headings name; null if they do not.</summary>
    public static Dialect? OfHeadings(TextFile file, Dialect? named)
    {
        if (named is null || named.Headings.Any(heading => TraceColumn.Of(heading) is not null))
            return null;
        string[][] words = [.. named.Headings.Select(heading => WordsOf(heading.Text))];
        if (TraceLayout.PolarColumns(words) is not [_, int size, int phase] places)
            return null;
        IEnumerable<string> lines = file.Lines.Skip(named.HeaderIndex + 1).Where(line => !Dialect.IsComment(line));
        double[][] rows =
        [
            .. lines.Select(line => CellsOf(line, named.Separator))
                .Where(cells => cells.Length > places.Max())
                .Select(cells => Array.ConvertAll(places, column => Number(cells[column]))),
        ];
        if (TraceLayout.OfPolar([.. words[size], .. words[phase]], rows) is not { } names)
            return null;
        Heading[] headings = [.. named.Headings];
        headings[size] = Heading.Parse(TraceLayout.HeadingOf(names[1])!);
        headings[phase] = Heading.Parse(TraceLayout.HeadingOf(names[2])!);
        return named with { Headings = headings };
    }

    /// <summary>Whether nothing above the rows says what they hold.</summary>
    public static bool IsBare(TextFile file) => AboveRows(file) is var above
        && (above.Length == 0 || Dialect.IsComment(above))
        && !OtherForm().IsMatch(above)
        && !RealThenImaginary().IsMatch(above);

    /// <summary>Whether a file that might also be a mode table is a trace. Nothing in it may speak of modes.</summary>
    public static bool Recognizes(TextFile file)
    {
        if (Detect(file, named: null) is not { Headings.Length: <= MostUnnamedColumns } dialect)
            return false;
        string above = AboveRows(file);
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
        double area = TimeDirection.SweptArea(s);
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

    /// <summary>Or −1. A line just above it that is mostly numbers, and as long, is a row with a fault.</summary>
    private static int FirstRow(TextFile file)
    {
        int first = file.Lines.FindIndex(IsRow);
        if (first <= 0)
            return first;
        char separator = SeparatorOf(file.Lines[first].Trim());
        int columns = CellsOf(file.Lines[first], separator).Length;
        bool IsFaulty(string line) => !Dialect.IsComment(line)
            && CellsOf(line, separator) is var cells
            && cells.Length == columns
            && 2 * cells.Count(cell => !double.IsNaN(Number(cell))) > columns;
        while (first > 0 && IsFaulty(file.Lines[first - 1]))
            first--;
        return first;
    }

    private static string[] CellsOf(string line, char separator)
    {
        string[] cells = new Dialect(0, separator, []).Split([line.Trim()]).FirstOrDefault().Cells ?? [];
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    private static double Number(string cell) =>
        NumberText.TryParse(cell, out Complex x, decimalComma: true) ? x.Real : double.NaN;

    private static string[] WordsOf(string text) =>
        [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    private static string AboveRows(TextFile file)
    {
        int rows = FirstRow(file);
        return file.Lines.Take(rows < 0 ? file.Lines.Count : rows).LastOrDefault(line => line.Any(char.IsLetter)) ?? "";
    }

    [GeneratedRegex("[A-Za-z]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<![\p{L}])(nm|um|µm|μm|mm|pm)(?![\p{L}])")]
    private static partial Regex LengthInHeading();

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
