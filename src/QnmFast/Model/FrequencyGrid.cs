using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>Grids of frequencies to sweep.</summary>
public static class FrequencyGrid
{
    /// <summary>A last step under this share of the one before it is only rounding.</summary>
    private const double Sliver = 1e-3;

    /// <summary>Equally spaced frequencies, both ends included.</summary>
    public static double[] Uniform(double from, double to, int points)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(points);
        double[] grid = new double[points];
        Uniform(from, to, points, 0, grid);
        return grid;
    }

    /// <summary>
    /// Writes the part of a uniform grid that starts at index <paramref name="first"/>, for sweeps too long to hold.
    /// </summary>
    public static void Uniform(double from, double to, long points, long first, Span<double> part)
    {
        CheckRange(from, to);
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + part.Length, points, nameof(part));
        for (int i = 0; i < part.Length; i++)
        {
            part[i] = (first + i) switch
            {
                0 => from,
                var index when index == points - 1 => to,
                var index => from + (to - from) * index / (points - 1),
            };
        }
    }

    /// <summary>
    /// The modes' band if they have one. Otherwise a range that shows every mode: from zero unless they lie close
    /// together, to a little past the last.
    /// </summary>
    public static (double From, double To) Range(ModeSet modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        if (modes.Band is { } band)
            return (band.From, band.To);
        Complex[] poles = [.. modes.LossyPoles.IsEmpty ? modes.Poles : modes.LossyPoles];
        if (poles.Length == 0)
            return (0, 1);

        (double from, double to) = Range(poles);
        return (modes.Mirror && from < to / 4 ? 0 : from, to);
    }

    /// <summary>Eight half-widths hold a line; a broad mode beside others is not followed that far.</summary>
    internal static (double From, double To) Range(Complex[] poles)
    {
        double spread = poles.Max(pole => pole.Real) - poles.Min(pole => pole.Real);
        double reach = Math.Max(spread / 10, 8 * poles.Min(pole => -pole.Imaginary));
        double Margin(Complex pole) => Math.Clamp(-8 * pole.Imaginary, spread / 20, reach);
        return (poles.Min(pole => pole.Real - Margin(pole)), poles.Max(pole => pole.Real + Margin(pole)));
    }

    /// <summary>
    /// A rising grid that resolves every mode: 1000 even steps, each at most an eighth of the way to a pole.
    /// </summary>
    public static double[] Resolving(ModeSet modes, double from, double to)
    {
        ArgumentNullException.ThrowIfNull(modes);
        CheckRange(from, to);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(from, to);
        Complex[] listed = [.. modes.LossyPoles.IsEmpty ? modes.Poles : modes.LossyPoles];
        IEnumerable<Complex> poles = listed.Concat(modes.Mirror ? listed.Select(Mirrors.Of) : []);
        return Resolving(poles, new FrequencyBand(from, to), longestStep: (to - from) / 125 / 8, stepsToPole: 8);
    }

    /// <summary>
    /// A rising grid whose steps shorten to a fraction of the distance to the nearest of some points.
    /// </summary>
    internal static double[] Resolving(
        IEnumerable<Complex> points,
        FrequencyBand band,
        double longestStep,
        int stepsToPole)
    {
        (double from, double to) = band;
        Complex[] poles = [.. points.OrderBy(pole => pole.Real)];
        var grid = new List<double>();
        int next = 0;
        for (double f = from; f < to;)
        {
            grid.Add(f);
            while (next < poles.Length && poles[next].Real < f)
                next++;
            double distance = longestStep * stepsToPole;
            for (int n = next; n < poles.Length && poles[n].Real - f < distance; n++)
                distance = Math.Min(distance, (poles[n] - f).Magnitude);
            for (int n = next - 1; n >= 0 && f - poles[n].Real < distance; n--)
                distance = Math.Min(distance, (poles[n] - f).Magnitude);
            f = Math.Max(f + distance / stepsToPole, Math.BitIncrement(f));
        }

        // Summed steps can stop a rounding error short of the end.
        if (grid.Count > 1 && to - grid[^1] < Sliver * (grid[^1] - grid[^2]))
            grid.RemoveAt(grid.Count - 1);
        return [.. grid, to];
    }

    /// <summary>The middle and both flanks of each line.</summary>
    internal static double[] InLines(ReadOnlySpan<Complex> poles) =>
        [.. poles.ToArray().SelectMany(w => new[] { w.Real + w.Imaginary, w.Real, w.Real - w.Imaginary })];

    internal static void CheckFinite(ReadOnlySpan<double> frequencies)
    {
        if (frequencies.IsEmpty || TensorPrimitives.IsFiniteAll(frequencies))
            return;
        int index = Array.FindIndex(frequencies.ToArray(), frequency => !double.IsFinite(frequency));
        throw new ArgumentException(Invariant($"Frequency {index} is {frequencies[index]}."), nameof(frequencies));
    }

    internal static void CheckSweep<TValue>(
        ReadOnlySpan<double> frequencies,
        Span<TValue> output,
        long perFrequency,
        string name)
        where TValue : unmanaged
    {
        CheckOutput(frequencies, output, perFrequency, name);
        CheckFinite(frequencies);
    }

    internal static void CheckOutput<TValue>(
        ReadOnlySpan<double> frequencies,
        Span<TValue> output,
        long perFrequency,
        string name)
        where TValue : unmanaged
    {
        ModeChecks.CheckLength(output.Length, frequencies.Length * perFrequency, name, "frequencies × entries");
        if (frequencies.Overlaps(
            MemoryMarshal.Cast<TValue, double>(output[..Math.Min(output.Length, int.MaxValue / 2)])))
            throw new ArgumentException($"{name} overlaps the frequencies.", name);
    }

    private static void CheckRange(double from, double to)
    {
        if (!double.IsFinite(to - from))
            throw new ArgumentException(Invariant($"The range from {from} to {to} is not finite."), nameof(to));
    }
}
