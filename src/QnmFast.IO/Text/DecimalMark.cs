using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// Settles from a file's numbers, seen one by one, whether a comma is the decimal mark; and refuses to guess.
/// </summary>
internal sealed partial class DecimalMark(TextFile file, char? stated)
{
    private (int Line, string Text)? comma, point;
    private bool mayGroupThousands = true;

    public bool IsComma => stated == ',' || comma is not null;

    /// <summary>Takes in a row's cells. Under a stated point, it removes their thousands separators.</summary>
    public void See(Row row, ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            string cell = column < row.Cells.Length ? row.Cells[column] : "";
            if (cell.Contains('.', StringComparison.Ordinal))
                point ??= (row.Line, cell);
            if (!cell.Contains(',', StringComparison.Ordinal))
                continue;
            if (stated == '.')
            {
                row.Cells[column] = Grouped().IsMatch(cell) ? cell.Replace(",", "", StringComparison.Ordinal) : cell;
                continue;
            }

            comma ??= (row.Line, cell);
            mayGroupThousands = mayGroupThousands && Grouped().IsMatch(cell);
        }

        if (IsComma && point is var (line, text))
        {
            throw file.Error(line, $"{UserText.Quote(text)} has a point, in a file whose numbers have commas. "
                + "Use one decimal mark and no thousands separators; "
                + "if the commas group thousands, give --decimal point.");
        }
    }

    /// <summary>After the last row.</summary>
    public void Confirm()
    {
        if (stated is null && mayGroupThousands && comma is var (line, text))
        {
            throw file.Error(
                line,
                $"the comma in {UserText.Quote(text)} may mark decimals or thousands. "
                + "Give --decimal comma or --decimal point.");
        }
    }

    [GeneratedRegex(@"^\s*[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*$")]
    private static partial Regex Grouped();
}
