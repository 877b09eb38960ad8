using System.Diagnostics;

namespace QnmFast;

/// <summary>Reduces one design's tiles to an objective.</summary>
internal unsafe struct ObjectiveSink(Objective objective, double* rows) : ITileSink
{
    private double total;

    private readonly double Result => ObjectivePoint.Result(objective.Kind, total);

    public static double Evaluate(Objective objective, SweepPlan plan, ReadOnlySpan<double> frequencies)
    {
        fixed (double* rows = objective.Rows.Values)
            return Sweeper.Run(
                plan,
                new(frequencies),
                objective.Entries,
                new ObjectiveSink(objective, rows),
                null).Result;
    }

    public static double Evaluate(Objective objective, ReadOnlySpan<Complex> s, int ports)
    {
        double* values = stackalloc double[2 * Tile.Points];
        new Span<double>(values, 2 * Tile.Points).Clear();
        fixed (double* rows = objective.Rows.Values)
        fixed (Entry* entries = objective.Entries)
        {
            var sink = new ObjectiveSink(objective, rows);
            for (Entry* entry = entries; entry < entries + objective.Entries.Length; entry++)
            {
                for (int start = 0; start < objective.Points; start += Tile.Points)
                {
                    var tile = new Tile
                    {
                        Values = values,
                        Entries = entry,
                        EntryCount = 1,
                        Start = start,
                        Count = Math.Min(Tile.Points, objective.Points - start),
                    };
                    for (int i = 0; i < tile.Count; i++)
                    {
                        Complex value = s[((start + i) * ports + entry->Row) * ports + entry->Column];
                        if (!Complex.IsFinite(value))
                            return double.NaN;
                        tile.Re(0)[i] = value.Real;
                        tile.Im(0)[i] = value.Imaginary;
                    }

                    sink.Take<Lanes1>(tile);
                }
            }

            return sink.Result;
        }
    }

    public readonly Complex* TwoPortMatrices(in Tile tile) => null;

    [MethodImpl(Hot)]
    public void Take<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(tile.Start + tile.Padded <= objective.Rows.Stride, "The rows are padded as a tile is.");
        ObjectiveKind kind = objective.Kind;
        nint stride = objective.Rows.Stride;
        T sum = default;
        for (int e = 0; e < tile.EntryCount; e++)
        {
            double* row = rows + objective.Rows.StartOf(tile.Entries[e].Slot) + tile.Start;
            for (nint i = 0; i < tile.Padded; i += T.Count)
                ObjectivePoint.Add(
                    kind,
                    tile.Load<T>(e, i),
                    T.Load(row + i),
                    new(T.Load(row + stride + i), T.Load(row + 2 * stride + i)),
                    ref sum);
        }

        total = kind == ObjectiveKind.Mask ? Math.Max(total, Lanes.Largest(sum)) : total + T.Sum(sum);
    }
}
