namespace QnmFast.Cli;

/// <summary>|E| under the outline of the structure.</summary>
internal static class FieldPlot
{
    public static Chart Of(string title, FieldSection section)
    {
        title = $"{title}: |E| at {section.Place}";
        (string across, IReadOnlyList<double> xs) = section.Axes[0];
        IReadOnlyList<(double First, double Second)> outline = section.Outline();
        if (section.Axes.Count == 1)
        {
            var curve = new Chart(title, across, "|E|");
            curve.Faces(outline.Select(point => point.First));
            curve.Line("|E|", [.. xs], [.. section.Magnitudes], 0);
            return curve;
        }

        (string upward, IReadOnlyList<double> ys) = section.Axes[1];
        int[] fromLeft = [.. Enumerable.Range(0, xs.Count).OrderBy(i => xs[i])];
        int[] fromTop = [.. Enumerable.Range(0, ys.Count).OrderByDescending(j => ys[j])];
        double[,] cells = new double[ys.Count, xs.Count];
        for (int i = 0; i < xs.Count; i++)
        {
            for (int j = 0; j < ys.Count; j++)
                cells[j, i] = section.Magnitudes[fromLeft[i] * ys.Count + fromTop[j]];
        }

        var chart = new Chart(title, across, upward);
        chart.Heat(cells, (xs.Min(), xs.Max(), ys.Min(), ys.Max()), "|E|", isCyclic: false);
        chart.Outline([.. outline.Select(point => point.First)], [.. outline.Select(point => point.Second)]);
        return chart;
    }
}
