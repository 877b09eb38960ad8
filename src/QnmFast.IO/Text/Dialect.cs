using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace QnmFast.IO;

/// <summary>How a delimited file is laid out: where its header is, and what separates its cells.</summary>
internal sealed partial record Dialect(int HeaderIndex, char Separator, Heading[] Headings)
{
    public const int MostLinesAboveHeader = 1000;

    /// <summary>Runs of blanks separate the cells.</summary>
    private const char Blanks = ' ';

    private static readonly char[] Separators = ['\t', ';', ',', '|', Blanks];

    /// <summary>A row that starts with a spreadsheet's error, such as #DIV/0!, is bad data and no comment.</summary>
    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart().TrimStart('"') is (['#' or '%' or '!', ..] or ['/', '/', ..]) and var text
        && !SpreadsheetError().IsMatch(text);

    /// <summary>
    /// The header is the line, comment or not, that names the most known columns under some separator. Among equals,
    /// one that is no comment wins, then the last: titles and descriptions come first.
    /// </summary>
    public static Dialect? Detect(TextFile file, Func<Heading, bool> isKnown)
    {
        Dialect? best = null;
        int bestScore = 0;
        for (int index = 0; index < Math.Min(file.Lines.Count, MostLinesAboveHeader); index++)
        {
            string line = file.Lines[index].TrimStart(' ').TrimStart('#', '%', '!');
            if (!line.Any(char.IsLetter)
                || (best is not null && !IsComment(file.Lines[best.HeaderIndex]) && best.Headings.Count(isKnown) > 2))
            {
                continue;
            }

            foreach (char separator in Separators.Where(separator =>
                separator == Blanks || line.Contains(separator, StringComparison.Ordinal)))
            {
                foreach (string[] cells in separator == Blanks
                        ? [WideGaps().Split(line.Trim()), HeaderWords(line)]
                        : Split([line], separator).Select(row => row.Cells))
                {
                    Heading[] headings = [.. cells.Take(10_000).Select(Heading.Parse)];
                    int known = headings.Where(isKnown).DistinctBy(heading => (heading.Name, heading.Part)).Count();
                    int score = 2 * known + (IsComment(file.Lines[index]) ? 0 : 1);
                    if (known > 0
                        && (score > bestScore
                            || (score == bestScore && index > best!.HeaderIndex && IsComment(file.Lines[index]))))
                    {
                        best = new Dialect(index, separator, headings);
                        bestScore = score;
                    }
                }
            }
        }

        return best;
    }

    /// <summary>The cells of each row, with the index of the line that it starts on.</summary>
    public IEnumerable<(int Index, string[] Cells)> Split(IEnumerable<string> lines) => Separator != Blanks
        ? Split(lines, Separator)
        : lines.Select((line, index) => (index, Words(line)));

    private static IEnumerable<(int Index, string[] Cells)> Split(IEnumerable<string> lines, char separator)
    {
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using var reader = options.FromText(string.Join('\n', lines));
        for (int index = 0; reader.MoveNext(); index += 1 + reader.Current.Span.Count('\n'))
            yield return (index, reader.Current[..].ToStringsArray());
    }

    /// <summary>Splits at blanks, except around the lone sign inside <c>1 - 2im</c> or <c>1 + 2 j</c>.</summary>
    private static string[] Words(string line) =>
        [.. Word().Matches(line).Select(word => word.Value.Trim('"'))];

    private static string[] HeaderWords(string line) => [.. HeaderWord().Matches(line).Select(word => word.Value)];

    [GeneratedRegex(@"^#([A-ZÄÖÜ/0]{1,12}[!?]|N/?[AVD]|#{2,20})""?[,;|\t]")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGaps();

    [GeneratedRegex(@"""[^""]*""|\S+(\s[+\-\u2212]\s\S+(\s[ij](?!\S))?)?")]
    private static partial Regex Word();

    [GeneratedRegex(@"""[^""]*""|\S+( [(\[][^()\[\]]{0,40}[)\]])?")]
    private static partial Regex HeaderWord();
}
