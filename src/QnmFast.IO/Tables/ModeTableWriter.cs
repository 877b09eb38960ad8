using System.Text;

namespace QnmFast.IO;

/// <summary>
/// From a <see cref="ModeTable"/> to CSV. Keys and columns that would hold only their defaults are left out.
/// </summary>
internal static class ModeTableWriter
{
    public static void Write(ModeTable table, Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        foreach (string key in Keys(table))
            writer.WriteLine($"# {key}");
        (string Heading, Func<int, string> Cell)[] columns = [.. Columns(table.Modes), .. ForTheEye(table)];
        writer.WriteLine(string.Join(',', columns.Select(column => column.Heading)));
        for (int mode = 0; mode < table.Modes.Count; mode++)
            writer.WriteLine(string.Join(',', columns.Select(column => column.Cell(mode))));
    }

    /// <summary>
    /// Where each line is on the user's own axis, and its Q. The frequency and the decay are what is read back.
    /// </summary>
    private static IEnumerable<(string Heading, Func<int, string> Cell)> ForTheEye(ModeTable table)
    {
        if (table.Axis is not { Quantity: not "frequency" } axis)
            yield break;
        string Cell(int mode, Func<Complex, double> value) =>
            table.Modes.Poles[mode] is { Real: > 0 } pole ? Invariant($"{value(pole):g10}") : "";
        yield return (axis.Label, n => Cell(n, pole => axis.Position(pole.Real)));
        yield return ("q", n => Cell(n, pole => pole.Real / (-2 * pole.Imaginary)));
    }

    private static IEnumerable<string> Keys(ModeTable table)
    {
        // A spreadsheet would start a new cell, and so perhaps a formula, after a separator in the label.
        ModeSet modes = table.Modes;
        if (table.Unit is not null)
            yield return "unit: "
                + $"{string.Concat(UserText.OneLine(table.Unit).Select(c => c is ',' or ';' or '"' ? ' ' : c))}";
        if (modes.IsGeneral)
            yield return "form: residues";
        if (modes.Band is { } band)
            yield return $"band: {NumberText.Format(band.From)} {NumberText.Format(band.To)}";
        if (table.References.Count > 0)
            yield return $"reference_impedances: {string.Join(' ', table.References.Select(NumberText.Format))}";
        if (table.IsTransmittedTrace)
            yield return "trace: transmission";
        if (!modes.Mirror)
            yield return "mirror: false";
        if (!table.IsReciprocal)
            yield return "reciprocal: false";
        if (modes.PortDelays.ContainsAnyExcept(0))
            yield return $"port_delays: {string.Join(' ', modes.PortDelays.ToArray().Select(NumberText.Format))}";
        if (!modes.Direct.IsEmpty)
            yield return $"direct: {string.Join(' ', modes.Direct.ToArray().Select(NumberText.Format))}";
    }

    private static IEnumerable<(string Heading, Func<int, string> Cell)> Columns(ModeSet modes)
    {
        static string IfKnown(double error) => double.IsFinite(error) ? NumberText.Format(error) : "";

        yield return ("frequency", n => NumberText.Format(modes.Poles[n].Real));
        yield return ("decay", n => NumberText.Format(-modes.Poles[n].Imaginary));
        foreach (int p in Enumerable.Range(0, modes.Ports))
            yield return (Invariant($"d{p + 1}"), n => NumberText.Format(modes.CouplingsOf(n)[p]));
        foreach (int q in Enumerable.Range(0, modes.IsGeneral ? modes.Ports : 0))
            yield return (Invariant($"k{q + 1}"), n => NumberText.Format(modes.InputCouplings[n * modes.Ports + q]));
        if (!modes.LossyPoles.IsEmpty)
        {
            yield return ("lossy_frequency", n => NumberText.Format(modes.LossyPoles[n].Real));
            yield return ("lossy_decay", n => NumberText.Format(-modes.LossyPoles[n].Imaginary));
        }

        if (!modes.Background.IsEmpty)
            yield return ("background", n => modes.Background[n] ? "1" : "0");
        if (!modes.PoleErrors.IsEmpty)
        {
            yield return ("frequency_error", n => IfKnown(modes.PoleErrors[n].Real));
            yield return ("decay_error", n => IfKnown(modes.PoleErrors[n].Imaginary));
        }
    }
}
