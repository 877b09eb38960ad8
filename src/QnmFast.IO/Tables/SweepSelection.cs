namespace QnmFast.IO;

/// <summary>A solver's parameter sweep puts many mode sets in one file. Mixing them would give a wrong S without a sign of it.</summary>
internal static class SweepSelection
{
    public static void Apply(DelimitedTable table, TableOptions options)
    {
        foreach ((string name, string value) in options.Select)
        {
            int column = Array.FindIndex(table.Headings, heading => TableColumns.Matches(heading, name));
            if (column < 0)
                throw table.File.Error(table.HeaderLine, $"--select names {TextFile.Quote(name)}, which is not a heading here.");
            string values = Values(table, column);
            table.Rows.RemoveAll(row => value != "*" && !Same(table.Text(row, column), value));
            if (table.Rows.Count == 0)
                throw table.File.Error(0, $"no row has {TextFile.Quote(name)} = {TextFile.Quote(value)}; its values are {values}.");
        }
    }

    /// <summary>
    /// COMSOL puts only parameters before the eigenfrequency. Elsewhere an extra column counts as one if it holds numbers in
    /// runs of two or more, with the frequencies starting over in each.
    /// </summary>
    public static void RefuseMixedSets(
        DelimitedTable table,
        TableOptions options,
        IReadOnlyCollection<int> used,
        int frequencyColumn,
        bool comsol)
    {
        foreach (int column in Enumerable.Range(0, table.Headings.Length).Except(used))
        {
            Heading heading = table.Headings[column];
            if (heading.Text.Length == 0 || options.Select.Keys.Any(name => TableColumns.Matches(heading, name)))
                continue;
            Row[][] sets = [.. table.Rows.GroupBy(row => row.Cells.ElementAtOrDefault(column) ?? "").Select(set => set.ToArray())];
            double Frequency(Row row) => table.Number(row, frequencyColumn).Real;
            bool IsRun(Row[] set) =>
                set.Length > 1
                && NumberText.TryParse(set[0].Cells.ElementAtOrDefault(column) ?? "", out _, decimalComma: true)
                && table.Rows.IndexOf(set[^1]) - table.Rows.IndexOf(set[0]) == set.Length - 1;
            if (sets.Length > 1 && ((comsol && column < frequencyColumn && heading.Name != "lambda")
                || (sets.All(IsRun) && sets.Zip(sets.Skip(1)).All(pair => Frequency(pair.Second[0]) < Frequency(pair.First[^1])))))
            {
                throw table.File.Error(
                    sets[1][0].Line,
                    $"the file holds several mode sets, for {TextFile.Quote(heading.Text)} = {Values(table, column)}. "
                        + $"Pick one with --select {TextFile.Quote(heading.Name + "=VALUE")}, or take every row with the value *.");
            }
        }
    }

    private static string Values(DelimitedTable table, int column) =>
        string.Join(", ", table.Rows.Select(row => table.Text(row, column)).Distinct().Take(12).Select(TextFile.Quote));

    /// <summary>Solvers print 0.3 as 0.30000000000000004.</summary>
    private static bool Same(string cell, string wanted) =>
        NumberText.TryParse(cell, out Complex a, decimalComma: true) && NumberText.TryParse(wanted, out Complex b, decimalComma: true)
            ? (a - b).Magnitude <= 1e-12 * b.Magnitude
            : cell.Equals(wanted, StringComparison.OrdinalIgnoreCase);
}
