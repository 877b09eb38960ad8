namespace QnmFast.IO;

internal sealed record Row(int Line, string[] Cells);

/// <summary>A header and rows of cells, with titles, comments and empty rows set aside.</summary>
internal sealed class DelimitedTable(TextFile file, Dialect dialect)
{
    /// <summary>
    /// The characters that are split into cells at once: few enough to stay out of the heap of large objects.
    /// </summary>
    private const int BatchLength = 1 << 14;

    public TextFile File => file;

    public int HeaderLine => dialect.HeaderIndex + 1;

    public Heading[] Headings { get; } = [.. dialect.Headings];

    /// <summary>Empty until <see cref="Load"/>.</summary>
    public List<Row> Rows { get; } = [];

    public DecimalMark DecimalMark { get; set; } = new(file, null);

    public DelimitedTable Load(int mostRows)
    {
        foreach (Row row in Stream(file.Lines))
            Rows.Add(
                Rows.Count < mostRows ? row : throw file.Error(row.Line, Invariant($"the limit is {mostRows} rows.")));
        return this;
    }

    /// <summary>The rows in a file's lines, none of which is kept.</summary>
    public IEnumerable<Row> Stream(IEnumerable<string> lines)
    {
        int width = Array.FindLastIndex(Headings, heading => heading.Text.Length > 0) + 1;
        string[] header = [.. Headings.Take(width).Select(heading => heading.Text)];
        bool isFirst = true;
        foreach ((int firstLine, List<string> batch) in Batches(lines))
        {
            foreach ((int index, string[] cells) in dialect.Split(batch))
            {
                var row = new Row(firstLine + index, cells);
                int filled = Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;
                if (filled == 0 || cells.AsSpan().StartsWith(header))
                    continue;
                if (filled > width)
                {
                    throw file.Error(
                        row.Line,
                        Invariant($"the row has {filled} cells but the header names {width}. ")
                            + "Is the separator also inside a number?");
                }

                if (isFirst && TakeUnits(cells))
                    continue;
                isFirst = false;
                yield return row;
            }
        }
    }

    /// <summary>Settles whether a comma in these columns of the loaded rows is the decimal mark.</summary>
    public void DetectDecimalMark(IReadOnlyCollection<int> columns, char? stated)
    {
        int[] numbers = [.. columns];
        DecimalMark = new DecimalMark(file, stated);
        Rows.ForEach(row => DecimalMark.See(row, numbers));
        DecimalMark.Confirm();
    }

    public string Listing() => UserText.Few(Headings.Select(heading => UserText.Quote(heading.Text)), 12);

    public string Text(Row row, int column) =>
        column < row.Cells.Length
            ? row.Cells[column].Trim()
            : throw File.Error(
                row.Line,
                Invariant($"the row is short: it has {row.Cells.Length} cell(s), and none for ")
                    + Invariant($"{UserText.Quote(Headings[column].Text)}."));

    public Complex Number(Row row, int column)
    {
        string text = Text(row, column);
        return NumberText.TryParse(text, out Complex value, DecimalMark.IsComma)
            ? value
            : throw CellError(
                row,
                column,
                text.Length == 0 ? "is empty" : $"holds {UserText.Quote(text)}, which is not a finite number");
    }

    public double Real(Row row, int column) => Number(row, column) is { Imaginary: 0 } value
        ? value.Real
        : throw CellError(row, column, $"must be real, but holds {UserText.Quote(Text(row, column))}");

    public InputException CellError(Row row, int column, string cause) =>
        File.Error(row.Line, $"column {UserText.Quote(Headings[column].Text)} {cause}.");

    /// <summary>The lines under the header, with comments blanked. A batch never ends inside quotation marks.</summary>
    private IEnumerable<(int FirstLine, List<string> Lines)> Batches(IEnumerable<string> lines)
    {
        List<string> batch = [];
        int firstLine = HeaderLine + 1, opened = 0, length = 0;
        bool inQuotes = false;
        foreach (string line in lines.Skip(HeaderLine))
        {
            if (!inQuotes)
                opened = firstLine + batch.Count;
            batch.Add(Dialect.IsComment(line) ? "" : line);
            inQuotes ^= batch[^1].AsSpan().Count('"') % 2 == 1;
            length += line.Length + 1;
            if (inQuotes && length > LineReader.MaxLineLength)
                break;
            if (inQuotes || length < BatchLength)
                continue;
            yield return (firstLine, batch);
            firstLine += batch.Count;
            batch = [];
            length = 0;
        }

        yield return inQuotes
            ? throw file.Error(opened, "a quotation mark opens here and is never closed.")
            : (firstLine, batch);
    }

    /// <summary>A second header row that holds only units, such as <c>GHz, MHz, , </c>.</summary>
    private bool TakeUnits(string[] cells)
    {
        string[] units = [.. cells.Select(cell => cell.Trim(' ', '(', ')', '[', ']'))];
        if (!units.Any(unit => FrequencyUnit.IsSpectral(unit) || unit == "c/a")
            || units.Any(unit => unit != "1" && unit.Any(char.IsDigit)))
        {
            return false;
        }

        for (int column = 0; column < Math.Min(units.Length, Headings.Length); column++)
            Headings[column] = Headings[column] with
            {
                Unit = Headings[column].Unit ?? (units[column] is "" or "-" or "1" ? null : units[column]),
            };
        return true;
    }
}
