namespace QnmFast;

/// <summary>
/// What an objective knows of each entry at each frequency, as three planar rows that a kernel loads a vector at a
/// time. The rows are padded to whole tiles with zeros, which add nothing to any kind of objective.
/// </summary>
internal readonly struct ObjectiveRows
{
    private const int RowsPerEntry = 3;

    public ObjectiveRows(int entries, int points)
    {
        Stride = Lanes.RoundUp(points, Tile.Step);
        Values = new double[RowsPerEntry * Stride * entries];
    }

    public double[] Values { get; }

    /// <summary>The distance from one row to the next.</summary>
    public int Stride { get; }

    /// <summary>Where an entry's first row starts.</summary>
    [MethodImpl(Inline)]
    public nint StartOf(int entry) => (nint)RowsPerEntry * Stride * entry;

    /// <summary>For a fit or an average: the weight, and the two parts of the target.</summary>
    public void SetTarget(int entry, int point, double weight, Complex target)
    {
        Row(entry, 0)[point] = weight;
        Row(entry, 1)[point] = target.Real;
        Row(entry, 2)[point] = target.Imaginary;
    }

    /// <summary>For a mask: the least power, and the inverse of the most. So zero is no limit in both.</summary>
    public void Tighten(int point, MaskBand limits)
    {
        Span<double> least = Row(0, 0), inverseOfMost = Row(0, 1);
        if (limits.MinDecibels is { } lower)
            least[point] = Math.Max(least[point], double.Exp10(lower / 10));
        if (limits.MaxDecibels is { } upper)
            inverseOfMost[point] = Math.Max(inverseOfMost[point], double.Exp10(-upper / 10));
    }

    public (double Weight, Complex Target) TargetAt(int entry, int point) =>
        (Row(entry, 0)[point], new Complex(Row(entry, 1)[point], Row(entry, 2)[point]));

    public (double Least, double InverseOfMost) LimitsAt(int point) => (Row(0, 0)[point], Row(0, 1)[point]);

    private Span<double> Row(int entry, int row) => Values.AsSpan((int)StartOf(entry) + row * Stride, Stride);
}
