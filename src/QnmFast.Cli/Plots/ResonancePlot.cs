using ScottPlot;

namespace QnmFast.Cli;

/// <summary>Each line's level and its circle, with the fit over the samples.</summary>
internal static class ResonancePlot
{
    private const int MostLines = 30, PanelSize = 400;

    public static void Save(ResonanceTable table, string path, Terminal terminal)
    {
        var lines = table.Files.SelectMany(file => file.List?.Resonances ?? [], (file, line) => (file, line)).ToArray();
        if (lines.Length is 0 or > MostLines)
            terminal.Note($"The plot shows {Math.Min(lines.Length, MostLines)} of {lines.Length} lines.");
        Plot[] panels = [.. lines.Take(MostLines).SelectMany(each => Pair(each.file, each.line))];
        panels = panels.Length > 0 ? panels : [Panel("no resonance", "", "")];
        int columns = Math.Min(panels.Length, panels.Length > 8 ? 6 : 4);
        Panels.Save(panels, columns, new PixelSize(PanelSize, PanelSize), path);
        Array.ForEach(panels, panel => panel.Dispose());
    }

    private static IEnumerable<Plot> Pair(FileResonances file, Resonance line)
    {
        (double[] f, Complex[] samples, Complex[] fit) = file.List!.Around(line);
        bool isPower = file.List.IsOfPower;
        double[] widths = [.. f.Select(at => (at - line.Frequency) / (2 * line.Decay))];
        double Level(Complex value) => isPower ? value.Real : value.Magnitude;
        string place = $"{file.Axis?.Position(line.Frequency) ?? line.Frequency:g9} {file.Axis?.Unit ?? file.Unit}";
        string title = $"{Path.GetFileName(file.Path)}\n{place}";
        Plot level = Panel(title, "detuning (linewidths)", isPower ? "power" : "|S|");
        Draw(level, [.. widths.Zip(samples.Select(Level))], [.. widths.Zip(fit.Select(Level))]);
        yield return level;
        if (isPower)
            yield break;

        Plot circle = Panel($"Q = {line.LoadedQ:g5}\nmisfit {line.Misfit:g2}", "Re S", "Im S");
        Draw(circle, [.. samples.Select(z => (z.Real, z.Imaginary))], [.. fit.Select(z => (z.Real, z.Imaginary))]);
        circle.Axes.SquareUnits();
        yield return circle;
    }

    private static void Draw(Plot panel, (double X, double Y)[] samples, (double X, double Y)[] fit)
    {
        static Coordinates[] Points((double X, double Y)[] pairs) =>
            [.. pairs.Select(at => new Coordinates(at.X, at.Y))];
        panel.Add.ScatterPoints(Points(samples), Chart.ColorOf(0)).MarkerSize = 4;
        panel.Add.ScatterLine(Points(fit), Chart.ColorOf(1)).LineWidth = 2;
    }

    private static Plot Panel(string title, string across, string upward)
    {
        Plot panel = BundledFont.NewPlot();
        panel.Title(title, size: 15);
        panel.XLabel(across, size: 14);
        panel.YLabel(upward, size: 14);
        return panel;
    }
}
