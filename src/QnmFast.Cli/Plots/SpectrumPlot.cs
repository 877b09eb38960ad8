namespace QnmFast.Cli;

/// <summary>Draws a streamed spectrum: the power that leaves each port for a wave into port 1.</summary>
internal sealed class SpectrumPlot(string path, Stream stream, SpectrumSource source, Grid grid) : ISpectrumWriter
{
    private readonly Envelope[] curves = [.. Enumerable.Range(0, Math.Min(source.Ports, Chart.ColorCount)).Select(_ => new Envelope(grid.From, grid.To))];

    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        for (int f = 0; f < frequencies.Length; f++)
        {
            for (int p = 0; p < curves.Length; p++)
            {
                int at = 2 * (f * source.Ports + p) * source.Ports;
                curves[p].Add(frequencies[f], values[at] * values[at] + values[at + 1] * values[at + 1]);
            }
        }
    }

    public void Complete()
    {
        using var chart = new Chart(source.Title, Chart.FrequencyLabel(source.Unit), "power fraction |S|²");
        for (int p = 0; p < curves.Length; p++)
        {
            (double[] x, double[] y) = curves[p].Points();
            chart.Line($"|{Chart.Subscripted("S", PortLabels.Pairs(source.Ports)[p * source.Ports])}|²", x, y, p);
        }

        chart.Save(path, stream);
    }
}
