using ScottPlot;

namespace QnmFast.Cli;

/// <summary>A structure's views in panels, with a key to its media.</summary>
internal static class StructurePlot
{
    private const int PanelSize = 460, Columns = 3;

    public static void Save(StructureDrawing drawing, string path)
    {
        Plot[] panels = [.. drawing.Views.Select(view => Panel(drawing, view)), Key(drawing)];
        Panels.Save(panels, Math.Min(Columns, panels.Length), new PixelSize(PanelSize, PanelSize), path);
        Array.ForEach(panels, panel => panel.Dispose());
    }

    private static Color ColorOf(StructureDrawing drawing, int index) => drawing.Media.ElementAtOrDefault(index) switch
    {
        null or StructureDrawing.Vacuum => Colors.White,
        StructureDrawing.Conductor => Color.FromHex("#3A3A3A"),
        _ => Chart.ColorOf(drawing.Media.Take(index).Count(name => name != StructureDrawing.Vacuum)).Lighten(0.35),
    };

    private static Plot Panel(StructureDrawing drawing, StructureView view)
    {
        Plot panel = BundledFont.NewPlot();
        panel.Title(view.Title, size: 18);
        panel.XLabel(view.Labels.X, size: 16);
        panel.YLabel(view.Labels.Y, size: 16);
        panel.Axes.Bottom.TickLabelStyle.FontSize = panel.Axes.Left.TickLabelStyle.FontSize = 14;
        panel.HideGrid();
        foreach (var (corners, medium) in view.Polygons)
        {
            var polygon = panel.Add.Polygon([.. corners.Select(corner => new Coordinates(corner.X, corner.Y))]);
            polygon.FillColor = polygon.LineColor = ColorOf(drawing, medium);
            polygon.LineWidth = 0.5f;
        }

        if (view.Cell is var (x, y))
        {
            var cell = panel.Add.Rectangle(-x / 2, x / 2, -y / 2, y / 2);
            cell.FillColor = Colors.Transparent;
            cell.LineColor = Colors.Gray;
        }

        foreach (double cut in view.Cuts)
            panel.Add.HorizontalLine(cut, width: 1, Colors.Red, LinePattern.Dashed);
        panel.Axes.SetLimits(view.Frame.Left, view.Frame.Right, view.Frame.Bottom, view.Frame.Top);
        panel.Layout.Fixed(new PixelPadding(left: 85, right: 15, bottom: 60, top: 40));
        return panel;
    }

    private static Plot Key(StructureDrawing drawing)
    {
        Plot panel = BundledFont.NewPlot();
        panel.HideAxesAndGrid();
        foreach ((int medium, string name) in drawing.Media.Index())
        {
            Color color = ColorOf(drawing, medium);
            panel.Legend.ManualItems.Add(
                new LegendItem { LabelText = name, FillColor = color, OutlineColor = Colors.Gray, OutlineWidth = 1 });
        }

        panel.Legend.FontSize = 18;
        panel.Legend.OutlineWidth = 0;
        panel.Legend.ShadowColor = Colors.Transparent;
        panel.ShowLegend(Alignment.MiddleCenter);
        return panel;
    }
}
