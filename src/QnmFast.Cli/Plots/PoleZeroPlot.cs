using ScottPlot;

namespace QnmFast.Cli;

internal static class PoleZeroPlot
{
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.OpenCircle,
        MarkerShape.OpenSquare,
        MarkerShape.OpenDiamond,
        MarkerShape.OpenTriangleUp,
    ];

    /// <summary>Frames the listed modes; zeros far from them fall outside.</summary>
    public static Chart Draw(
        string title,
        ModeTable table,
        ScatteringModel model,
        IEnumerable<(string Pair, Zero[] Zeros)> entries)
    {
        string? unit = table.Unit;
        var chart = new Chart(title, $"Re {Chart.FrequencyLabel(unit)}", $"Im {Chart.FrequencyLabel(unit)}");
        (double from, double to) = FrequencyGrid.Range(table.Modes);
        Complex[] poles = [.. model.Poles];
        double height = 1.3 * poles.Select(pole => -pole.Imaginary).DefaultIfEmpty(1).Max();
        if (model.Modes.Band is not null)
            height = Math.Min(height, (to - from) / 4);
        chart.Markers(
            "poles",
            [.. poles.Select(pole => pole.Real)],
            [.. poles.Select(pole => pole.Imaginary)],
            Chart.Black,
            MarkerShape.Eks);
        foreach ((int color, (string pair, Zero[] zeros)) in entries.Index())
        {
            chart.Markers(
                $"zeros of {Chart.Subscripted("S", pair)}",
                [.. zeros.Select(zero => zero.Frequency.Real)],
                [.. zeros.Select(zero => zero.Frequency.Imaginary)],
                color,
                Shapes[color % Shapes.Length]);
        }

        chart.Frame(from - (to - from) / 40, to, -height, height);
        return chart;
    }
}
