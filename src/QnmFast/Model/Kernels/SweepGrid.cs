using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>A sweep's frequencies, and whether they are known to be sorted.</summary>
internal readonly ref struct SweepGrid(ReadOnlySpan<double> frequencies, bool isSorted = false)
{
    public ReadOnlySpan<double> Frequencies { get; } = frequencies;

    public bool IsSorted => isSorted;

    /// <summary>
    /// Refuses frequencies that are not finite. A sorted grid shows that by its ends, and is read only once.
    /// </summary>
    public static SweepGrid Checked(ReadOnlySpan<double> frequencies)
    {
        if (frequencies.Length > 1
            && double.IsFinite(frequencies[0])
            && double.IsFinite(frequencies[^1])
            && RisesOrFalls(frequencies))
            return new SweepGrid(frequencies, isSorted: true);
        FrequencyGrid.CheckFinite(frequencies);
        return new SweepGrid(frequencies);
    }

    /// <summary>False with any NaN.</summary>
    [MethodImpl(Hot)]
    public static bool RisesOrFalls(ReadOnlySpan<double> frequencies)
    {
        bool falls = frequencies[^1] < frequencies[0];
        ReadOnlySpan<double> lower = falls ? frequencies[1..] : frequencies[..^1];
        ReadOnlySpan<double> upper = falls ? frequencies[..^1] : frequencies[1..];
        ReadOnlySpan<Vector<double>> lowers = MemoryMarshal.Cast<double, Vector<double>>(lower);
        ReadOnlySpan<Vector<double>> uppers = MemoryMarshal.Cast<double, Vector<double>>(upper)[..lowers.Length];
        for (int v = 0; v < lowers.Length; v++)
        {
            if (!Vector.LessThanOrEqualAll(lowers[v], uppers[v]))
                return false;
        }

        for (int i = lowers.Length * Vector<double>.Count; i < lower.Length; i++)
        {
            if (!(lower[i] <= upper[i]))
                return false;
        }

        return true;
    }
}
