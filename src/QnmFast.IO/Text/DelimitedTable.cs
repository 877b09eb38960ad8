using System.Text.RegularExpressions;

namespace QnmFast.IO;

internal sealed record Row(int Line, string[] Cells);

/// <summary>A header and rows of cells, with titles, comments and empty rows set aside.</summary>
internal sealed partial class DelimitedTable
{
    private bool decimalComma;

    public DelimitedTable(TextFile file, Dialect dialect, int mostRows)
    {
        (File, Headings, HeaderLine) = (file, [.. dialect.Headings], dialect.HeaderIndex + 1);
        int width = Array.FindLastIndex(Headings, heading => heading.Text.Length > 0) + 1;
        List<string> body = [.. file.Lines.Skip(HeaderLine).Select(line => Dialect.IsComment(line) ? "" : line)];
        int quotes = 0, opened = 0, length = 0;
        for (int i = 0; i < body.Count && length <= TextFile.MaxLineLength; quotes += body[i++].AsSpan().Count('"'))
            (opened, length) = quotes % 2 == 0 ? (i, 0) : (opened, length + body[i].Length + 1);
        if (quotes % 2 != 0)
            throw file.Error(HeaderLine + opened + 1, "a quotation mark opens here and is never closed.");

        foreach ((int index, string[] cells) in dialect.Split(body))
        {
            var row = new Row(HeaderLine + index + 1, cells);
            int filled = Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;
            if (filled == 0 || cells.Take(width).SequenceEqual(dialect.Headings.Take(width).Select(heading => heading.Text)))
                continue;
            if (filled > width)
                throw file.Error(
                    row.Line,
                    Invariant($"the row has {filled} cells but the header names {width}. Is the separator also inside a number?"));
            if (Rows.Count == mostRows)
                throw file.Error(row.Line, Invariant($"the limit is {mostRows} rows."));
            if (Rows.Count > 0 || !TakeUnits(cells))
                Rows.Add(row);
        }
    }

    public TextFile File { get; }

    public int HeaderLine { get; }

    public Heading[] Headings { get; }

    public List<Row> Rows { get; } = [];

    /// <summary>Settles whether a comma in these columns is the decimal mark, and refuses to guess.</summary>
    public void DetectDecimalMark(IReadOnlyCollection<int> columns, char? stated)
    {
        var cells = Rows.SelectMany(row =>
            columns.Where(column => column < row.Cells.Length).Select(column => (row.Line, Text: row.Cells[column])));
        var commas = cells.Where(cell => cell.Text.Contains(',', StringComparison.Ordinal));
        if (stated == '.')
        {
            foreach (Row row in Rows)
            {
                foreach (int column in columns.Where(column => column < row.Cells.Length && Grouped().IsMatch(row.Cells[column])))
                    row.Cells[column] = row.Cells[column].Replace(",", "", StringComparison.Ordinal);
            }

            return;
        }

        var (comma, point) = (commas.FirstOrDefault(), cells.FirstOrDefault(cell => cell.Text.Contains('.', StringComparison.Ordinal)));
        decimalComma = stated == ',' || comma.Text is not null;
        if (decimalComma && point.Text is not null)
        {
            throw File.Error(point.Line, $"{TextFile.Quote(point.Text)} has a point, in a file whose numbers have commas. "
                + "Use one decimal mark and no thousands separators; if the commas group thousands, give --decimal point.");
        }

        if (decimalComma && stated is null && commas.All(cell => Grouped().IsMatch(cell.Text)))
            throw File.Error(
                comma.Line,
                $"the comma in {TextFile.Quote(comma.Text!)} may mark decimals or thousands. Give --decimal comma or --decimal point.");
    }

    public string Text(Row row, int column) =>
        column < row.Cells.Length
            ? row.Cells[column].Trim()
            : throw File.Error(
                row.Line,
                Invariant($"the row is short: it has {row.Cells.Length} cell(s), and none for {TextFile.Quote(Headings[column].Text)}."));

    public Complex Number(Row row, int column)
    {
        string text = Text(row, column);
        return NumberText.TryParse(text, out Complex value, decimalComma)
            ? value
            : throw CellError(row, column, text.Length == 0 ? "is empty" : $"holds {TextFile.Quote(text)}, which is not a finite number");
    }

    public double Real(Row row, int column) => Number(row, column) is { Imaginary: 0 } value
        ? value.Real
        : throw CellError(row, column, $"must be real, but holds {TextFile.Quote(Text(row, column))}");

    public InputException CellError(Row row, int column, string cause) =>
        File.Error(row.Line, $"column {TextFile.Quote(Headings[column].Text)} {cause}.");

    [GeneratedRegex(@"^\s*[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*$")]
    private static partial Regex Grouped();

    /// <summary>A second header row that holds only units, such as <c>GHz, MHz, , </c>.</summary>
    private bool TakeUnits(string[] cells)
    {
        string[] units = [.. cells.Select(cell => cell.Trim(' ', '(', ')', '[', ']'))];
        if (
            !units.Any(unit => FrequencyUnit.InHertz(unit) is not null || unit == "c/a")
            || units.Any(unit => unit != "1" && unit.Any(char.IsDigit)))
            return false;
        for (int column = 0; column < Math.Min(units.Length, Headings.Length); column++)
            Headings[column] = Headings[column] with
            {
                Unit = Headings[column].Unit ?? (units[column] is "" or "-" or "1" ? null : units[column]),
            };
        return true;
    }
}
