using System.Text;
using ScottPlot;

namespace QnmFast.Cli;

/// <summary>
/// The one look that every plot has: large labels, a legend beside the data, and colours safe for colour-blind readers.
/// </summary>
internal sealed class Chart : IDisposable
{
    public const int Black = -1;

    private const int Width = 1200, Height = 700;

    /// <summary>Okabe and Ito's palette, then three of Paul Tol's.</summary>
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#E69F00",
        "#CC79A7",
        "#56B4E9",
        "#332288",
        "#999933",
        "#882255",
        "#777777",
    ];

    private readonly Plot plot = BundledFont.NewPlot();
    private readonly IPanel legend;
    private SpectralAxis? spectralAxis;

    public Chart(string title, string horizontal, string vertical)
    {
        plot.Title(UserText.OneLine(title), size: 24);
        plot.XLabel(UserText.OneLine(horizontal), size: 22);
        plot.YLabel(UserText.OneLine(vertical), size: 22);
        foreach (IAxis axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            axis.TickLabelStyle.FontSize = 18;
            axis.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                LabelFormatter = value => Math.Abs(value) < 1e6 ? $"{value + 0.0:g12}" : $"{value:0.###########e0}",
                MinimumTickSpacing = 60,
            };
        }

        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
        plot.Legend.FontSize = 19;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.Orientation = Orientation.Vertical;
        legend = plot.ShowLegend(Edge.Right);
        plot.Axes.Margins(0, 0.04);
    }

    public static int ColorCount => Palette.Length;

    /// <summary>
    /// A chart whose curves are given over frequency, and are drawn on the axis that the user counts on.
    /// </summary>
    public static Chart OfSpectrum(string title, string? unit, SpectralAxis? axis, string vertical) =>
        new(title, axis?.Label ?? FrequencyLabel(unit), vertical) { spectralAxis = axis };

    public static bool IsImage(string? path) => Path.GetExtension(path)?.ToUpperInvariant() is ".PNG" or ".SVG";

    public static string Checked(string path) =>
        IsImage(path) ? path : throw new UsageException($"{path}: a plot is written as .png or .svg.");

    public static string FrequencyLabel(string? unit) => $"frequency ({unit ?? "unit of the input"})";

    /// <summary>S₂₁ for the pair 21.</summary>
    public static string Subscripted(string symbol, string pair) =>
        symbol + string.Concat(pair.Select(c => char.IsDigit(c) ? (char)('₀' + c - '0') : ','));

    public void Line(string label, double[] x, double[] y, int color, bool dashed = false)
    {
        var line = plot.Add.Scatter(
            Positions(x), Array.ConvertAll(y, value => double.IsFinite(value) ? value : double.NaN), ColorOf(color));
        line.LegendText = UserText.OneLine(label);
        line.LineWidth = 2.5f;
        line.MarkerSize = x.Length == 1 ? 10 : 0;
        line.LinePattern = dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
    }

    public void Line(string label, Envelope curve, int color)
    {
        (double[] x, double[] y) = curve.Points();
        Line(label, x, y, color);
    }

    public void Dots(string label, double[] x, double[] y, int color) =>
        Markers(label, x, y, color, MarkerShape.OpenCircle, size: 7);

    public void Markers(string label, double[] x, double[] y, int color, MarkerShape shape, float size = 14)
    {
        var points = plot.Add.ScatterPoints(Positions(x), y, ColorOf(color));
        points.LegendText = UserText.OneLine(label);
        points.MarkerShape = shape;
        points.MarkerSize = size;
        points.MarkerLineWidth = size / 6;
    }

    /// <summary>Values in rows from the top down, between the middles of the outer cells, with a colour bar.</summary>
    public void Heat(
        double[,] values, (double Left, double Right, double Bottom, double Top) frame, string label, bool isCyclic)
    {
        double dx = (frame.Right - frame.Left) / (values.GetLength(1) - 1) / 2;
        double dy = (frame.Top - frame.Bottom) / (values.GetLength(0) - 1) / 2;
        var heat = plot.Add.Heatmap(values);
        heat.Colormap = isCyclic ? new ScottPlot.Colormaps.Phase() : new ScottPlot.Colormaps.Viridis();
        heat.Rectangle = new CoordinateRect(frame.Left - dx, frame.Right + dx, frame.Bottom - dy, frame.Top + dy);

        // The colour bar takes the place of the legend, which has no size when it is empty.
        plot.Axes.Remove(legend);
        var bar = plot.Add.ColorBar(heat);
        bar.Label = label;
        bar.LabelStyle.FontSize = 22;
        bar.Axis.TickLabelStyle.FontSize = 18;
        plot.HideGrid();
        Frame(frame.Left - dx, frame.Right + dx, frame.Bottom - dy, frame.Top + dy);
    }

    /// <summary>Traces points in white, over a heat map.</summary>
    public void Outline(double[] x, double[] y)
    {
        if (x.Length > 0)
            plot.Add.Markers(x, y, MarkerShape.FilledSquare, size: 2, Colors.White);
    }

    /// <summary>Marks places on the horizontal axis.</summary>
    public void Faces(IEnumerable<double> places)
    {
        foreach (double place in places)
            plot.Add.VerticalLine(place, width: 1, Colors.Gray);
    }

    /// <summary>Saves some charts one above the other.</summary>
    public static void SaveStacked(string path, params Chart[] charts) =>
        Panels.Save([.. charts.Select(chart => chart.plot)], columns: 1, new PixelSize(Width, 2 * Height / 3), path);

    public void Frame(double left, double right, double bottom, double top) =>
        plot.Axes.SetLimits(left, right, bottom, top);

    /// <summary>Labels axes whose data are logarithms.</summary>
    public void ShowPowersOfTen(bool horizontal, bool vertical)
    {
        foreach (IAxis axis in
            new IAxis?[] { horizontal ? plot.Axes.Bottom : null, vertical ? plot.Axes.Left : null }.OfType<IAxis>())
        {
            axis.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new ScottPlot.TickGenerators.LogMinorTickGenerator { Divisions = 9 },
                LabelFormatter = exponent => $"{Math.Pow(10, exponent):g5}",
            };
        }
    }

    public void Save(string path) => AtomicFile.Write(path, stream => Save(path, stream));

    public void Save(string path, Stream stream) =>
        stream.Write(
            path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
                ? Encoding.UTF8.GetBytes(BundledFont.WithFallback(plot.GetSvgXml(Width, Height)))
                : plot.GetImageBytes(Width, Height, ImageFormat.Png));

    public void Dispose() => plot.Dispose();

    private double[] Positions(double[] x) => spectralAxis is null ? x : Array.ConvertAll(x, spectralAxis.Position);

    public static Color ColorOf(int color) =>
        color == Black ? Colors.Black : Color.FromHex(Palette[color % Palette.Length]);
}
