namespace QnmFast.Cli;

/// <summary>Draws some columns of rows that arrive a piece at a time.</summary>
/// <param name="columns">The columns.</param>
/// <param name="label">Names a column's curve.</param>
/// <param name="extent">The range of the rows' positions.</param>
/// <param name="newChart">Makes the empty chart.</param>
/// <param name="save">Takes the finished one.</param>
internal sealed class StreamedPlot(
    int[] columns,
    Func<int, string> label,
    (double Least, double Greatest) extent,
    Func<Chart> newChart,
    Action<Chart> save) : ISpectrumWriter
{
    private readonly Envelope[] curves = [.. columns.Select(_ => new Envelope(extent.Least, extent.Greatest))];

    /// <summary>Whether a column is a pair of real and imaginary parts, which is drawn as a power.</summary>
    public bool IsComplex { get; init; }

    /// <summary>A spectrum's plot: some entries of its quantity, or each port's absorption.</summary>
    public static StreamedPlot Of(SpectrumSweep sweep, SpectrumQuantity quantity, int[] entries, Action<Chart> save)
    {
        (string Vertical, Func<int, string> Curve) words = WordsFor(quantity, sweep.Ports, sweep.Unit);
        if (quantity == SpectrumQuantity.Absorption)
            entries = [.. Enumerable.Range(0, Math.Min(sweep.Ports, Chart.ColorCount))];
        if (sweep.FlowCurves is { Count: > 0 } curves)
            (entries, words) = ([.. Enumerable.Range(0, curves.Count)], ("share of port 1's power", i => curves[i]));
        Chart NewChart() => new(sweep.Title, sweep.Axis?.Label ?? Chart.FrequencyLabel(sweep.Unit), words.Vertical);
        return new(entries, words.Curve, sweep.Extent, NewChart, save) { IsComplex = quantity == SpectrumQuantity.S };
    }

    /// <summary>The label of a quantity's axis, and the name of each of its columns.</summary>
    public static (string Axis, Func<int, string> Column) WordsFor(SpectrumQuantity quantity, int ports, string? unit)
    {
        string[] pairs = PortLabels.Pairs(ports);
        string Entry(string symbol, int column) => Chart.Subscripted(symbol, pairs[column]);
        return quantity switch
        {
            SpectrumQuantity.DB => ("|S| (dB)", column => $"|{Entry("S", column)}|"),
            SpectrumQuantity.Phase => ("phase (rad)", column => $"arg {Entry("S", column)}"),
            SpectrumQuantity.Absorption => ("absorbed power fraction", port => $"into port {port + 1}"),
            SpectrumQuantity.Delay => ($"group delay ({UserText.TimeUnit(unit)})", column => Entry("τ", column)),
            _ => ("power fraction |S|²", column => $"|{Entry("S", column)}|²"),
        };
    }

    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        int width = values.Length / frequencies.Length;
        for (int f = 0; f < frequencies.Length; f++)
        {
            ReadOnlySpan<double> row = values.Slice(f * width, width);
            for (int c = 0; c < columns.Length; c++)
                curves[c].Add(frequencies[f], IsComplex ? Power(row[(2 * columns[c])..]) : row[columns[c]]);
        }
    }

    public void Complete()
    {
        using Chart chart = newChart();
        foreach ((int color, int column) in columns.Index())
            chart.Line(label(column), curves[color], color);
        save(chart);
    }

    public static double Power(ReadOnlySpan<double> parts) => parts[0] * parts[0] + parts[1] * parts[1];
}
