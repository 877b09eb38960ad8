using System.Text;
using ScottPlot;
using SkiaSharp;

namespace QnmFast.Cli;

/// <summary>A structure as it was typed: two periods of each patterned layer from above, and its sections.</summary>
internal sealed class StructurePlot
{
    private const int PanelSize = 460, Columns = 3, MostTopViews = 30, MostSections = 2;

    private static readonly Color Metal = Color.FromHex("#3A3A3A"), Clear = Colors.White;

    private readonly Structure structure;

    /// <summary>Patterns are measured in the longer period, and drawn in the structure's own unit.</summary>
    private readonly double size;
    private readonly Planar period;
    private readonly Pattern[] patterns;
    private readonly List<string> names;
    private readonly string unit;

    public StructurePlot(Structure structure)
    {
        this.structure = structure;
        size = Math.Max(structure.Lattice.X, structure.Lattice.Y);
        period = 1 / size * structure.Lattice;
        patterns = [.. structure.Layers.Select(layer => Pattern.Of(layer.Scaled(1 / size), period))];
        names = [.. structure.Media.Where(material => material.FixedEpsilon != 1).Select(NameOf).Distinct()];
        unit = structure.Options.LengthUnit is { } metres ? $" ({LengthUnit.Format(metres)})" : "";
    }

    public void Save(string path)
    {
        // The lines through the most shapes' centres.
        double[] cuts =
        [
            .. structure.Layers.SelectMany(layer => layer.Shapes)
                .CountBy(shape => Math.IEEERemainder(shape.Center.Y / size, period.Y))
                .OrderByDescending(count => count.Value)
                .Select(count => count.Key)
                .Take(MostSections)
                .DefaultIfEmpty(),
        ];
        IEnumerable<int> patterned = Enumerable.Range(0, patterns.Length).Where(i => !structure.Layers[i].IsUniform);
        Plot[] panels = [.. patterned.Take(MostTopViews).Select(i => TopView(i, cuts)), .. cuts.Select(Section), Key()];
        AtomicFile.Write(path, stream =>
            Write(panels, path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase), stream));
        Array.ForEach(panels, panel => panel.Dispose());
    }

    public static string NameOf(Material material) => material.FixedEpsilon switch
    {
        { Imaginary: 0, Real: double real } => $"ε = {real:g5}",
        { } epsilon => $"ε = {epsilon.Real:g5}{(epsilon.Imaginary < 0 ? '−' : '+')}{Math.Abs(epsilon.Imaginary):g3}i",
        null => TextFile.OneLine(material.Name),
    };

    private static void Write(Plot[] panels, bool asSvg, Stream stream)
    {
        int columns = Math.Min(Columns, panels.Length);
        int width = columns * PanelSize, height = (panels.Length + columns - 1) / columns * PanelSize;
        void Render(SKCanvas canvas)
        {
            canvas.Clear(SKColors.White);
            foreach ((int i, Plot panel) in panels.Index())
            {
                var corner = new Pixel(i % columns * PanelSize, i / columns * PanelSize);
                panel.RenderManager.ClearCanvasBeforeEachRender = false;
                panel.Render(canvas, new PixelRect(corner, new PixelSize(PanelSize, PanelSize)));
            }
        }

        if (asSvg)
        {
            using var text = new MemoryStream();
            using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), text))
                Render(canvas);
            stream.Write(Encoding.UTF8.GetBytes(BundledFont.WithFallback(Encoding.UTF8.GetString(text.ToArray()))));
            return;
        }

        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Render(surface.Canvas);
        using var image = new Image(surface);
        stream.Write(image.GetImageBytes(ImageFormat.Png));
    }

    private static Plot NewPanel(string title, string horizontal, string vertical)
    {
        Plot panel = BundledFont.NewPlot();
        panel.Title(title, size: 18);
        panel.XLabel(horizontal, size: 16);
        panel.YLabel(vertical, size: 16);
        panel.Axes.Bottom.TickLabelStyle.FontSize = panel.Axes.Left.TickLabelStyle.FontSize = 14;
        panel.HideGrid();
        return panel;
    }

    private static void Fill(Plot panel, IEnumerable<Planar> corners, Color color)
    {
        var polygon = panel.Add.Polygon([.. corners.Select(corner => new Coordinates(corner.X, corner.Y))]);
        polygon.FillColor = color;
        polygon.LineColor = color;
        polygon.LineWidth = 0.5f;
    }

    private static Planar[] Box(double left, double right, double bottom, double top) =>
        [new(left, bottom), new(right, bottom), new(right, top), new(left, top)];

    private Color ColorOf(Material material) =>
        material.FixedEpsilon == 1 ? Clear : Chart.ColorOf(names.IndexOf(NameOf(material))).Lighten(0.35);

    private Color ColorOf(Layer layer, Material material, bool isShape) => layer.Sheet switch
    {
        SheetKind.None => ColorOf(material),
        SheetKind.Patches => isShape ? Metal : Clear,
        _ => isShape ? Clear : Metal,
    };

    private Plot TopView(int index, double[] cuts)
    {
        Layer layer = structure.Layers[index];
        Pattern pattern = patterns[index];
        string kind = layer.IsSheet ? $"{layer.Sheet}".ToLowerInvariant() : $"{layer.Thickness:g6} thick";
        Plot panel = NewPanel($"layers[{index}]: {kind}", $"x{unit}", $"y{unit}");
        Fill(
            panel, Box(-2 * size, 2 * size, -2 * size, 2 * size), ColorOf(layer, pattern.Materials[0], isShape: false));
        foreach (CellShape shape in pattern.Shapes)
        {
            Planar[] outline = shape.IsCircle
                ? [.. Enumerable.Range(0, 90).Select(i => shape.Width / 2 * Planar.AtAngle(4 * i))]
                : shape.Corners();
            foreach (Planar shift in shape.Middle.LatticeWithin(shape.Reach + new Planar(1.2, 1.2), period))
                Fill(
                    panel,
                    outline.Select(point => size * (shape.Middle - shift + point)),
                    ColorOf(layer, shape.Material!, true));
        }

        Planar half = 0.5 * structure.Lattice;
        var cell = panel.Add.Rectangle(-half.X, half.X, -half.Y, half.Y);
        cell.FillColor = Colors.Transparent;
        cell.LineColor = Colors.Gray;
        foreach (double y in cuts)
            panel.Add.HorizontalLine(size * y, width: 1, Colors.Red, LinePattern.Dashed);
        panel.Axes.SetLimits(-size, size, -size, size);
        panel.Layout.Fixed(new PixelPadding(left: 85, right: 15, bottom: 60, top: 40));
        return panel;
    }

    /// <summary>Port 1 is at the top.</summary>
    private Plot Section(double y)
    {
        Plot panel = NewPanel($"section at y = {size * y + 0.0:g6}", $"x{unit}", $"depth from port 1{unit}");
        double total = structure.Layers.Sum(layer => layer.Thickness);
        double margin = total > 0 ? 0.15 * total : size;
        Fill(panel, Box(-size, size, -margin, 0), ColorOf(structure.Front));
        Fill(panel, Box(-size, size, total, total + margin), ColorOf(structure.Back));

        // Sheets go last, over the layers on both their sides.
        foreach ((int i, Layer layer) in structure.Layers.Index().OrderBy(each => each.Item.IsSheet))
        {
            double depth = structure.Layers.Take(i).Sum(before => before.Thickness);
            double bulge = layer.IsSheet ? 0.04 * margin : 0;
            foreach (Run run in patterns[i].Row(y))
            {
                Color color = ColorOf(layer, patterns[i].Materials[run.Material], isShape: run.Material > 0);
                if (layer.IsSheet ? color != Metal : layer.Thickness == 0)
                    continue;
                foreach (Planar shift in default(Planar).LatticeWithin(new Planar(1 + 2 * period.X, 0), period))
                {
                    double left = size * (run.From + shift.X), right = size * (run.To + shift.X);
                    Fill(panel, Box(left, right, depth - bulge, depth + layer.Thickness + bulge), color);
                }
            }
        }

        panel.Axes.SetLimits(-size, size, total + margin, -margin);
        panel.Layout.Fixed(new PixelPadding(left: 85, right: 15, bottom: 60, top: 40));
        return panel;
    }

    private Plot Key()
    {
        Plot panel = BundledFont.NewPlot();
        panel.HideAxesAndGrid();
        void List(string label, Color color) => panel.Legend.ManualItems.Add(
            new LegendItem { LabelText = label, FillColor = color, OutlineColor = Colors.Gray, OutlineWidth = 1 });
        foreach (Material material in structure.Media.DistinctBy(NameOf))
            List(NameOf(material), ColorOf(material));
        if (structure.Layers.Any(layer => layer.IsSheet))
            List("perfect conductor", Metal);
        panel.Legend.FontSize = 18;
        panel.Legend.OutlineWidth = 0;
        panel.Legend.ShadowColor = Colors.Transparent;
        panel.ShowLegend(Alignment.MiddleCenter);
        return panel;
    }
}
