using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// Reads <c>frequency,s11_re,s11_im,…</c> in any dialect and column order. An entry may be one complex column, or a power.
/// </summary>
internal static partial class CsvSpectrumReader
{
    public static bool Recognizes(TextFile file) =>
        Dialect.Detect(file, heading => IsFrequency(heading) || EntryOf(heading) is not null) is { } dialect
        && dialect.Headings.Any(heading => EntryOf(heading) is not null)
        && !dialect.Headings.Any(heading => heading.Name is "d1" or "sigma");

    public static Spectrum Read(TextFile file)
    {
        static bool IsKnown(Heading heading) => IsFrequency(heading) || EntryOf(heading) is not null || PowerColumn.Of(heading) is not null;
        Dialect dialect = Dialect.Detect(file, IsKnown) ?? throw file.Error(0, "there is no header such as \"frequency,s11_re,s11_im,…\".");
        var table = new DelimitedTable(file, dialect, TextFile.MaxLines);
        int frequency = Array.FindIndex(table.Headings, IsFrequency);
        var entries = Enumerable.Range(0, table.Headings.Length).Where(column => EntryOf(table.Headings[column]) is not null)
            .ToLookup(column => EntryOf(table.Headings[column])!.Value);
        (int Column, PowerColumn Kind)[] powers = PowerColumns(table, entries);
        if (frequency < 0 || entries.Count + powers.Length == 0 || table.Rows.Count == 0)
            throw file.Error(
                table.HeaderLine,
                "a spectrum needs a frequency column, columns such as s21_re and s21_im or power21, and at least one row.");
        int ports =
            entries
                .Select(entry => entry.Key)
                .Concat(powers.Select(power => power.Kind.Entry))
                .Max(pair => Math.Max(pair.Output, pair.Input)) + 1;
        if (ports > ModeSet.MaxPorts || (long)ports * ports * table.Rows.Count > TextFile.MaxBytes / 4)
            throw file.Error(
                table.HeaderLine,
                Invariant($"the limits are {ModeSet.MaxPorts} ports and {TextFile.MaxBytes / 4} entries in all."));
        table.DetectDecimalMark([frequency, .. entries.SelectMany(columns => columns), .. powers.Select(power => power.Column)], null);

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

        double[] power = new double[powers.Length > 0 ? s.Length : 0];
        Array.Fill(power, double.NaN);
        foreach ((int column, PowerColumn kind) in powers)
        {
            for (int i = 0; i < table.Rows.Count; i++)
                power[(i * ports + kind.Entry.Output) * ports + kind.Entry.Input] = kind.Read(table, table.Rows[i], column);
        }

        string onlyPower = powers.Length > 0 ? Invariant($", {powers.Length} of them as power only") : "";
        int held = measured.Count + powers.Length;
        return new Spectrum(table.Rows.Select(row => table.Real(row, frequency)).ToArray(), s, ports)
        {
            Unit = table.Headings[frequency].Unit is { } unit ? FrequencyUnit.Canonical(unit) : null,
            Power = power,
            Notes = measured.Count == ports * ports
                ? []
                : [Invariant($"{file.Path} holds {held} of the {ports * ports} entries{onlyPower}; what it lacks is left out.")],
        };
    }

    /// <summary>Beside complex entries, a column named only T or R may be anything, and is left alone.</summary>
    private static (int Column, PowerColumn Kind)[] PowerColumns(DelimitedTable table, ILookup<PortPair, int> complex)
    {
        (int Column, PowerColumn Kind)[] powers =
        [
            .. from each in table.Headings.Index()
               let kind = PowerColumn.Of(each.Item)
               where kind is not null && !complex.Contains(kind.Entry) && !(kind.IsFraction && complex.Count > 0)
               where !table.Rows.TrueForAll(row => table.Text(row, each.Index) == "NaN")
               select (each.Index, kind),
        ];
        return powers.GroupBy(power => power.Kind.Entry).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw table.File.Error(
                table.HeaderLine,
                $"{string.Join(" and ", twice.Select(power => TextFile.Quote(power.Kind.Heading.Text)))} hold one entry.")
            : powers;
    }

    private static bool IsFrequency(Heading heading) => heading is { Name: "frequency" or "freq" or "f", Part: Part.Whole };

    private static PortPair? EntryOf(Heading heading) =>
        EntryName().Match(heading.Text) is { Success: true } match && heading.Name.AsSpan(1).IndexOfAnyExceptInRange('0', '9') < 0
            ? PortLabels.Parse(match)
            : null;

    [GeneratedRegex("(?<![A-Za-z])[sS]" + PortLabels.PairPattern + "(?![0-9])")]
    private static partial Regex EntryName();
}
