namespace QnmFast.Cli;

/// <summary>
/// A study's first measure: against its first grid parameter, or as a histogram if every parameter is random.
/// </summary>
internal static class StudyPlot
{
    private const int Bins = 50;

    public static Chart Draw(string title, StudyResults summary)
    {
        Studies.Measure measure = summary.Measure;
        double[] limits = [.. new[] { measure.AtLeast, measure.AtMost }.OfType<double>()];
        double[] values = [.. summary.Points.Select(point => point.Value)];
        title = limits.Length > 0 ? $"{title}: yield {100 * summary.Yield:f1}%" : title;
        string label = $"{measure.Name}: {summary.MeasureLabel}";
        Chart chart = summary.Stepped is { } axis
            ? new(title, axis.Parameter.Name, label)
            : new(title, label, "share of designs (%)");
        if (values.Length == 0)
            return chart;
        if (summary.Stepped?.Values is { } steps)
        {
            chart.Dots("designs", [.. summary.Points.Select(point => point.Parameter)], values, 0);
            Array.ForEach(limits, limit =>
                chart.Line("limit", [steps.Min(), steps.Max()], [limit, limit], Chart.Black, dashed: true));
            return chart;
        }

        double lowest = values.Min();
        double width = Math.Max((values.Max() - lowest) / Bins, 1e-12 * Math.Abs(lowest) + 1e-300);
        double[] shares = new double[Bins];
        Array.ForEach(values, value =>
            shares[Math.Min((int)((value - lowest) / width), Bins - 1)] += 100.0 / values.Length);
        chart.Line(
            "designs",
            [.. Enumerable.Range(0, 2 * Bins + 2).Select(i => lowest + i / 2 * width)],
            [0, .. shares.SelectMany(share => new[] { share, share }), 0],
            0);
        Array.ForEach(limits, limit =>
            chart.Line("limit", [limit, limit], [0, shares.Max()], Chart.Black, dashed: true));
        return chart;
    }
}
