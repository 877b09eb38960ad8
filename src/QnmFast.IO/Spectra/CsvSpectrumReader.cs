using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>Reads <c>frequency,s11_re,s11_im,…</c> in any dialect and column order. An entry may also be one complex column.</summary>
internal static partial class CsvSpectrumReader
{
    public static bool Recognizes(TextFile file) =>
        Dialect.Detect(file, heading => IsFrequency(heading) || EntryOf(heading) is not null) is { } dialect
        && dialect.Headings.Any(heading => EntryOf(heading) is not null)
        && !dialect.Headings.Any(heading => heading.Name is "d1" or "sigma");

    public static Spectrum Read(TextFile file)
    {
        Dialect dialect = Dialect.Detect(file, heading => IsFrequency(heading) || EntryOf(heading) is not null)
            ?? throw file.Error(0, "there is no header such as \"frequency,s11_re,s11_im,…\".");
        var table = new DelimitedTable(file, dialect, TextFile.MaxLines);
        int frequency = Array.FindIndex(table.Headings, IsFrequency);
        var entries = Enumerable.Range(0, table.Headings.Length).Where(column => EntryOf(table.Headings[column]) is not null)
            .ToLookup(column => EntryOf(table.Headings[column])!.Value);
        if (frequency < 0 || entries.Count == 0 || table.Rows.Count == 0)
            throw file.Error(
                table.HeaderLine,
                "a spectrum needs a frequency column, columns such as s21_re and s21_im, and at least one row.");
        int ports = entries.Max(entry => Math.Max(entry.Key.Output, entry.Key.Input)) + 1;
        if (ports > ModeSet.MaxPorts || (long)ports * ports * table.Rows.Count > TextFile.MaxBytes / 4)
            throw file.Error(
                table.HeaderLine,
                Invariant($"the limits are {ModeSet.MaxPorts} ports and {TextFile.MaxBytes / 4} entries in all."));
        table.DetectDecimalMark([frequency, .. entries.SelectMany(columns => columns)], null);

        // An entry that was not measured is written as NaN throughout.
        var measured = entries.Where(entry => !table.Rows.TrueForAll(row => table.Text(row, entry.First()) == "NaN")).ToList();
        var s = new Complex[table.Rows.Count * ports * ports];
        Array.Fill(s, Complex.NaN);
        foreach (IGrouping<PortPair, int> entry in measured)
        {
            int[] columns = [.. entry.OrderBy(column => table.Headings[column].Part)];
            Heading heading = table.Headings[columns[0]];
            Field field = columns.Select(column => table.Headings[column].Part).ToArray() switch
            {
                [Part.Real, Part.Imaginary] => new Field(columns[0], columns[1]),
                [Part.Whole] when table.Rows.Exists(row => table.Number(row, columns[0]).Imaginary != 0) => new Field(columns[0], null),
                _ => throw file.Error(
                    table.HeaderLine,
                    $"{TextFile.Quote(heading.Text)} is not a complex entry; it needs {heading.Name}_re and {heading.Name}_im, once each."),
            };
            for (int i = 0; i < table.Rows.Count; i++)
                s[(i * ports + entry.Key.Output) * ports + entry.Key.Input] = field.Read(table, table.Rows[i]);
        }

        return new Spectrum(table.Rows.Select(row => table.Real(row, frequency)).ToArray(), s, ports)
        {
            Unit = table.Headings[frequency].Unit is { } unit ? FrequencyUnit.Canonical(unit) : null,
            Notes =
                measured.Count == ports * ports
                    ? []
                    : [Invariant($"{file.Path} holds {measured.Count} of the {ports * ports} entries; the others are left out.")],
        };
    }

    private static bool IsFrequency(Heading heading) => heading is { Name: "frequency" or "freq" or "f", Part: Part.Whole };

    private static PortPair? EntryOf(Heading heading) =>
        EntryName().Match(heading.Text) is { Success: true } match && heading.Name.AsSpan(1).IndexOfAnyExceptInRange('0', '9') < 0
            ? new PortPair(
                int.Parse(match.Groups["p"].ValueSpan, CultureInfo.InvariantCulture) - 1,
                int.Parse(match.Groups["q"].ValueSpan, CultureInfo.InvariantCulture) - 1)
            : null;

    [GeneratedRegex("(?<![A-Za-z])[sS]((?<p>[1-9][0-9]{0,3})_(?<q>[1-9][0-9]{0,3})|(?<p>[1-9])(?<q>[1-9]))(?![0-9])")]
    private static partial Regex EntryName();
}
