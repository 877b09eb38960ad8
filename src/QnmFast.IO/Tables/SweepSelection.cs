namespace QnmFast.IO;

/// <summary>
/// A solver's parameter sweep puts many mode sets in one file. Mixing them would give a wrong S without a sign of it.
/// </summary>
internal static class SweepSelection
{
    /// <summary>Headings of a column that only counts or names the modes.</summary>
    private static readonly string[] Counters =
        ["", "#", "n", "m", "no", "no.", "nr", "id", "index", "mode", "modenumber", "number", "lambda"];

    /// <summary>The rows that the options pick.</summary>
    public static IEnumerable<Row> Filter(DelimitedTable table, IEnumerable<Row> rows, TableOptions options) =>
        options.Select.Aggregate(rows, (kept, choice) => Filter(table, kept, choice.Key, choice.Value));

    /// <summary>
    /// COMSOL puts only parameters before the eigenfrequency, and a table pasted from it is known by that column's
    /// heading. Elsewhere an extra column counts as a parameter if it holds numbers in runs of two or more, with the
    /// frequencies starting over in each.
    /// </summary>
    public static void RefuseMixedSets(
        DelimitedTable table,
        TableOptions options,
        IReadOnlyCollection<int> used,
        int frequencyColumn,
        bool comsol,
        List<Diagnostic> warnings)
    {
        bool pasted = table.Headings[frequencyColumn].Text.StartsWith("Eigenfrequency (", StringComparison.Ordinal);
        foreach (int column in Enumerable.Range(0, table.Headings.Length).Except(used))
        {
            Heading heading = table.Headings[column];
            if (heading.Text.Length == 0 || options.Select.Keys.Any(name => TableColumns.Matches(heading, name)))
                continue;
            string Cell(Row row) => row.Cells.ElementAtOrDefault(column) ?? "";
            Row[][] sets = [.. table.Rows.GroupBy(Cell).Select(set => set.ToArray())];
            if (sets.Length < 2)
                continue;

            static double ValueOf(string cell) =>
                NumberText.TryParse(cell, out Complex x, decimalComma: true) ? x.Real : double.NaN;
            double[] values = [.. sets.Select(set => ValueOf(Cell(set[0])))];
            bool isNumeric = !values.Contains(double.NaN);
            bool isParameter =
                column < frequencyColumn
                    && (comsol ? heading.Name != "lambda" : pasted && isNumeric && !Counters.Contains(heading.Name));
            bool mayCount =
                !comsol && sets.Length == table.Rows.Count && values[0] is 0 or 1
                    && values.Index().All(x => x.Item == values[0] + x.Index);
            if (isParameter && mayCount)
                warnings.Add(new(
                    Doubt.ColumnGuessed,
                    $"{UserText.Quote(heading.Text)} is taken to number the modes of one device. If it is a parameter, "
                    + $"pick a value with --select."));
            else if (isParameter || (isNumeric && AreRuns(table, sets, frequencyColumn)))
                throw Several(table, sets[1][0], column, "mode sets", table.Rows);
        }
    }

    public static InputException Several(
        DelimitedTable table,
        Row second,
        int column,
        string what,
        IEnumerable<Row> rows)
    {
        Heading heading = table.Headings[column];
        return table.File.Error(
            second.Line,
            $"the file holds several {what}, for {UserText.Quote(heading.Text)} = "
                + $"{Listed(rows.Select(row => table.Text(row, column)))}. Pick one with --select "
                + $"{UserText.Quote(heading.Name + "=VALUE")}, or take every row with the value *.");
    }

    private static IEnumerable<Row> Filter(DelimitedTable table, IEnumerable<Row> rows, string name, string value)
    {
        const int MostListed = 13;
        int column = Array.FindIndex(table.Headings, heading => TableColumns.Matches(heading, name));
        if (column < 0)
            throw table.File.Error(
                table.HeaderLine, $"--select names {UserText.Quote(name)}, which is not a heading here.");
        var others = new List<string>();
        bool found = false;
        foreach (Row row in rows)
        {
            if (value == "*" || Same(table.Text(row, column), value))
            {
                found = true;
                yield return row;
            }
            else if (others.Count < MostListed && !others.Contains(table.Text(row, column)))
            {
                others.Add(table.Text(row, column));
            }
        }

        if (!found)
            throw table.File.Error(
                0, $"no row has {UserText.Quote(name)} = {UserText.Quote(value)}; its values are {Listed(others)}.");
    }

    private static bool AreRuns(DelimitedTable table, Row[][] sets, int frequencyColumn)
    {
        double Frequency(Row row) => table.Number(row, frequencyColumn).Real;
        return sets.All(set => set.Length > 1)
            && sets.SelectMany(set => set).SequenceEqual(table.Rows)
            && sets.Zip(sets.Skip(1)).All(pair => Frequency(pair.Second[0]) < Frequency(pair.First[^1]));
    }

    private static string Listed(IEnumerable<string> values) =>
        UserText.Few(values.Distinct().Select(UserText.Quote), 12);

    /// <summary>Solvers print 0.3 as 0.30000000000000004.</summary>
    private static bool Same(string cell, string wanted) =>
        NumberText.TryParse(cell, out Complex a, decimalComma: true)
        && NumberText.TryParse(wanted, out Complex b, decimalComma: true)
            ? (a - b).Magnitude <= Roundoff.Computed * b.Magnitude
            : cell.Equals(wanted, StringComparison.OrdinalIgnoreCase);
}
