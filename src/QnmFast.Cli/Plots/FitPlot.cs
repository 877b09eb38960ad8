namespace QnmFast.Cli;

/// <summary>The data, the model over it, and their difference, in decibels.</summary>
internal static class FitPlot
{
    /// <summary>A residual may be exactly zero.</summary>
    private const double Floor = 1e-12;

    public static Chart Draw(string title, Spectrum data, SpectralAxis? axis, ModeSet modes, IEnumerable<int> entries)
    {
        var model = ScatteringModel.Create(modes);
        FrequencyBand band = modes.Band!.Value;
        double[] all = [.. data.Frequencies.Span];
        int[] rows = [.. Enumerable.Range(0, all.Length).Where(i => band.Contains(all[i])).OrderBy(i => all[i])];
        double[] measured = [.. rows.Select(row => all[row])];
        double[] fine = FrequencyGrid.Resolving(modes, band.From, band.To);
        static double[] Levels(IEnumerable<Complex> values) =>
            [.. values.Select(value => 20 * Math.Log10(Math.Max(value.Magnitude, Floor)))];

        var chart = Chart.OfSpectrum(title, data.Unit, axis, "level (dB)");
        List<double[]> curves = [];
        foreach ((int color, int entry) in entries.Where(entry => !Complex.IsNaN(data.S.Span[entry])).Index())
        {
            Complex[] Model(double[] frequencies)
            {
                var values = new Complex[frequencies.Length];
                model.SweepEntries(frequencies, [new(entry / data.Ports, entry % data.Ports)], values);
                return values;
            }

            string name = Chart.Subscripted("S", PortLabels.Pairs(data.Ports)[entry]);
            Complex[] trace = [.. rows.Select(row => data.S.Span[row * data.Ports * data.Ports + entry])];
            chart.Dots($"{name}, data", measured, Levels(trace), color);
            curves.Add(Levels(Model(fine)));
            chart.Markers(
                $"{name}, residual",
                measured,
                Levels(trace.Zip(Model(measured), Complex.Subtract)),
                color,
                ScottPlot.MarkerShape.FilledCircle,
                size: 3);
        }

        // On top and in black, since dense data would hide a curve of its own colour.
        foreach ((int index, double[] curve) in curves.Index())
            chart.Line(index == 0 ? "model" : "", fine, curve, Chart.Black);
        return chart;
    }
}
