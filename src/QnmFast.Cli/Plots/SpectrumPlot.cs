namespace QnmFast.Cli;

/// <summary>Draws a streamed spectrum. S itself is drawn as power.</summary>
internal sealed class SpectrumPlot : ISpectrumWriter
{
    private readonly Action save;
    private readonly Quantity quantity;
    private readonly (int Column, string Label, Envelope Points)[] curves;

    public SpectrumPlot(string path, Stream stream, SpectrumSource source, Quantity quantity, Grid grid, int[] entries)
    {
        this.quantity = quantity;
        string[] pairs = PortLabels.Pairs(source.Ports);
        double left = Math.Min(grid.First, grid.Last);
        double right = Math.Max(grid.First, grid.Last);
        curves =
        [
            .. (quantity.IsPerPort ? Enumerable.Range(0, Math.Min(source.Ports, Chart.ColorCount)) : entries)
                .Select(column =>
                (column, quantity.CurveLabel(quantity.IsPerPort ? $"{column + 1}" : pairs[column]),
                    new Envelope(left, right))),
        ];
        save = () =>
        {
            using var chart =
                new Chart(source.Title, grid.Axis?.Label ?? Chart.FrequencyLabel(source.Unit), quantity.AxisLabel);
            foreach ((int color, var curve) in curves.Index())
                chart.Line(curve.Label, curve.Points, color);
            chart.Save(path, stream);
        };
    }

    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        for (int f = 0; f < frequencies.Length; f++)
        {
            ReadOnlySpan<double> row = values.Slice(f * quantity.Columns.Length, quantity.Columns.Length);
            foreach ((int column, _, Envelope points) in curves)
                points.Add(
                    frequencies[f],
                    quantity.IsComplex
                        ? row[2 * column] * row[2 * column] + row[2 * column + 1] * row[2 * column + 1]
                        : row[column]);
        }
    }

    public void Complete() => save();
}
