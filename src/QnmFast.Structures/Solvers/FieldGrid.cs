namespace QnmFast.Structures;

/// <summary>
/// The points at which fields are wanted: every combination of some x, y and z, in the structure's unit. z is 0 on the
/// front face and grows toward the back. Points are counted with x slowest and z fastest.
/// </summary>
public sealed class FieldGrid
{
    /// <summary>The most points in a grid. Their fields take 1 GB.</summary>
    public const int MaxPoints = 10_000_000;

    /// <summary>The numbers at each point: E and then Z₀·H, each along x, y and z.</summary>
    public const int Components = 6;

    private readonly double[][] axes;

    /// <summary>Checks and copies the coordinates.</summary>
    /// <exception cref="ArgumentException">An axis is empty or not finite, or there are too many points.</exception>
    public FieldGrid(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        CheckSize(x.Length, y.Length, z.Length);
        axes = [[.. x], [.. y], [.. z]];
        if (Array.FindIndex(axes, axis => axis.Length == 0 || !axis.All(double.IsFinite)) is >= 0 and int bad)
            throw new ArgumentException($"{"xyz"[bad]}: it needs at least one coordinate, and finite ones.");
    }

    /// <summary>The coordinates along x.</summary>
    public IReadOnlyList<double> X => axes[0].AsReadOnly();

    /// <summary>Those along y.</summary>
    public IReadOnlyList<double> Y => axes[1].AsReadOnly();

    /// <summary>Those along z.</summary>
    public IReadOnlyList<double> Z => axes[2].AsReadOnly();

    /// <summary>The number of points.</summary>
    public int Points => X.Count * Y.Count * Z.Count;

    /// <summary>The index of a point's first component.</summary>
    public int IndexOf(int x, int y, int z) => Components * ((x * axes[1].Length + y) * axes[2].Length + z);

    internal static void CheckSize(long x, long y, long z)
    {
        if ((double)x * y * z > MaxPoints)
            throw ErrorText.Refusal($"x, y, z: {x} × {y} × {z} points are over the limit of {MaxPoints}.");
    }
}
