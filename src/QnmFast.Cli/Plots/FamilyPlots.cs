namespace QnmFast.Cli;

/// <summary>The plots of a map and of a track.</summary>
internal static class FamilyPlots
{
    /// <summary>About the pixels of the plot, past which more steps would not show.</summary>
    private const int MostSteps = 1000;

    /// <summary>Over a smaller ratio, a logarithmic axis might have only one number on it.</summary>
    private const double LeastLogarithmicRange = 30;

    /// <summary>
    /// The first parameter against frequency, with the others at their first values. At one frequency it is against
    /// the second parameter instead, or is a curve.
    /// </summary>
    public static Chart Map(string title, FamilyMap map, SpectrumQuantity quantity, int entry)
    {
        int column = quantity == SpectrumQuantity.Absorption || map.FlowCurve is not null ? entry % map.Ports : entry;
        (string label, Func<int, string> nameOf) = StreamedPlot.WordsFor(quantity, map.Ports, map.Unit);
        if (map.FlowCurve is { } share)
            (label, nameOf) = ("power fraction", port => $"{share}, from port {port + 1}");
        double[] Curve(params double[] leading)
        {
            double[] rows = map.Rows([.. leading, .. map.Parameters.Skip(leading.Length).Select(p => p.Values[0])]);
            double Value(double[] row) =>
                quantity == SpectrumQuantity.S ? StreamedPlot.Power(row.AsSpan(2 * column)) : row[column];
            return [.. rows.Chunk(rows.Length / map.Positions.Count).Select(Value)];
        }

        (string name, IReadOnlyList<double> values) = map.Parameters[0];
        double[] xs = Shown(values);
        bool isSpectral = map.Positions.Count > 1;
        if (!isSpectral && map.Parameters.Count == 1)
        {
            var curve = new Chart(title, Label(name, map.Unit), label);
            curve.Line(nameOf(column), xs, [.. xs.Select(x => Curve(x)[0])], 0);
            return curve;
        }

        double[] ys = isSpectral ? [.. map.Positions] : Shown(map.Parameters[1].Values);
        int[] fromTop = [.. Enumerable.Range(0, ys.Length).OrderByDescending(i => ys[i])];
        double[,] cells = new double[ys.Length, xs.Length];
        for (int i = 0; i < xs.Length; i++)
        {
            double[] along = isSpectral ? Curve(xs[i]) : [.. ys.Select(y => Curve(xs[i], y)[0])];
            for (int j = 0; j < ys.Length; j++)
                cells[j, i] = double.IsFinite(along[fromTop[j]]) ? along[fromTop[j]] : double.NaN;
        }

        var held = map.Parameters.Skip(isSpectral ? 1 : 2).Select(p => $", {p.Name} = {p.Values[0]:g6}");
        string vertical = isSpectral
            ? map.Axis?.Label ?? Chart.FrequencyLabel(map.Unit)
            : Label(map.Parameters[1].Name, map.Unit);
        var chart = new Chart($"{title}: {nameOf(column)}{string.Concat(held)}", Label(name, map.Unit), vertical);
        chart.Heat(cells, (xs[0], xs[^1], ys.Min(), ys.Max()), label, isCyclic: quantity == SpectrumQuantity.Phase);
        return chart;
    }

    /// <summary>Each mode's place in the spectrum, and under that its Q.</summary>
    public static void SaveTrack(string title, FamilyTrack track, string path)
    {
        string parameter = Label(track.Name, track.FamilyUnit);
        using var places = new Chart(title, parameter, track.Axis?.Label ?? Chart.FrequencyLabel(track.FamilyUnit));
        using var qualities = new Chart("", parameter, "Q");
        double[] finite = [.. track.Rows.Select(row => row.Line.Q).Where(double.IsFinite)];
        bool isLogarithmic = finite.Length > 0 && finite.Max() > LeastLogarithmicRange * finite.Min();
        foreach ((int index, var rows) in track.Rows.GroupBy(row => row.Line.Mode).Index())
        {
            double[] x = [.. rows.Select(row => row.Value)];
            double[] y = [.. rows.Select(row => track.Axis?.Position(row.Line.Frequency) ?? row.Line.Frequency)];
            places.Line($"mode {index + 1}", x, y, index);
            double[] q = [.. rows.Select(row => isLogarithmic ? Math.Log10(row.Line.Q) : row.Line.Q)];
            qualities.Line($"mode {index + 1}", x, q, index);
        }

        qualities.ShowPowersOfTen(horizontal: false, vertical: isLogarithmic);
        Chart.SaveStacked(path, places, qualities);
    }

    /// <summary>A path shows what it measures. A name of the user's own does not.</summary>
    private static string Label(string name, string? frequencyUnit)
    {
        bool isPath = name.Contains('.', StringComparison.Ordinal);
        string? length = frequencyUnit is ['c', '/', .. var unit] && unit is not ("a" or "length") ? unit : null;
        string? shown = (name.Split('.')[^1].Split('[')[0], isPath) switch
        {
            ("angle" or "azimuth", _) or ("rotation", true) => "degrees",
            ("period", _) => length,
            ("thickness" or "width" or "circle" or "ellipse" or "rectangle" or "center", true) => length,
            _ => null,
        };
        return shown is null ? name : $"{name} ({shown})";
    }

    /// <summary>Even, rising values over the same range.</summary>
    private static double[] Shown(IReadOnlyList<double> values) =>
        FrequencyGrid.Uniform(values.Min(), values.Max(), Math.Min(values.Count, MostSteps));
}
