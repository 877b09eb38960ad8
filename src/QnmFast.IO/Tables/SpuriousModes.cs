namespace QnmFast.IO;

/// <summary>The modes that an eigensolver lists although the device has none such.</summary>
internal static class SpuriousModes
{
    /// <summary>
    /// Curl-free fields solve Maxwell's equations at frequency zero, and rounding moves them about this far, or less.
    /// </summary>
    private const double NearZero = 1e-5;

    /// <summary>A mode this much weaker than a typical one has the sign of its decay from rounding.</summary>
    private const double Weak = 1e-3;

    /// <summary>Finds the modes near zero frequency, and those that are weak and do not decay.</summary>
    /// <param name="poles">The poles, in exp(−iωt).</param>
    /// <param name="strengths">The sizes of their couplings.</param>
    public static bool[] Find(Complex[] poles, double[] strengths)
    {
        // A mode on the axis that decays is the device's own, and one far down the axis says nothing of the scale.
        double scale =
            poles.Where(pole => Math.Abs(pole.Real) > Math.Abs(pole.Imaginary))
                .Select(pole => pole.Magnitude)
                .DefaultIfEmpty()
                .Max();
        bool[] spurious = Array.ConvertAll(poles, pole =>
            pole.Magnitude < NearZero * scale && pole is not { Real: 0, Imaginary: < 0 });

        int[] decaying = [.. Enumerable.Range(0, poles.Length).Where(n => !spurious[n] && poles[n].Imaginary < 0)];
        if (decaying.Length == 0)
            return spurious;
        double decay = Median(decaying.Select(n => -poles[n].Imaginary));
        double strength = Median(decaying.Select(n => strengths[n]));
        foreach (int n in Enumerable.Range(0, poles.Length).Where(n => poles[n].Imaginary >= 0))
        {
            bool isBound = poles[n].Imaginary <= Weak * Math.Min(decay, Weak * poles[n].Magnitude);
            spurious[n] |= isBound || (strengths[n] < Weak * strength && poles[n].Imaginary <= decay / Weak);
        }

        return spurious;
    }

    /// <summary>
    /// Removes a table's spurious rows, under the stated convention or else the one under which no strong mode grows.
    /// </summary>
    public static void Remove(
        DelimitedTable table,
        Func<Row, TimeConvention, Complex> pole,
        double[] strengths,
        TimeConvention? stated,
        List<Diagnostic> notes)
    {
        TimeConvention[] candidates = stated is null ? Enum.GetValues<TimeConvention>() : [stated.Value];
        Row[]? fewest = null;
        foreach (TimeConvention convention in candidates)
        {
            Complex[] poles = [.. table.Rows.Select(row => pole(row, convention))];
            bool[] spurious = Find(poles, strengths);
            Row[] dropped = [.. table.Rows.Where((_, n) => spurious[n])];
            if (poles.Where((_, n) => !spurious[n]).All(kept => kept.Imaginary < 0)
                && !(dropped.Length >= fewest?.Length))
                fewest = dropped;
        }

        if (fewest is not [_, ..])
            return;
        table.Rows.RemoveAll(fewest.ToHashSet().Contains);
        notes.Add(Note(fewest.Select(row => row.Line)));
    }

    public static Diagnostic Note(IEnumerable<int> lines) => new(
        Remark.LeftOut,
        $"{lines.Count()} spurious mode(s), near zero frequency or weak and growing, are dropped: "
        + $"line {UserText.Few(lines)}.");

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }
}
