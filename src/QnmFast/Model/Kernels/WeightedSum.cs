using System.Diagnostics;

namespace QnmFast;

/// <summary>The weights of one pass of <see cref="WeightedSum"/>, and how the pass starts and ends.</summary>
internal unsafe struct SumPass
{
    /// <summary>Term n of the tile's entry e is at <c>Weights[e.Source * Stride + n]</c>.</summary>
    public TermWeights* Weights;
    public nint Stride;
    public int Terms;

    /// <summary>What the tile's entries start from; null to add to what the tile holds.</summary>
    public PanelSeries* Start;

    /// <summary>The frequencies are <c>Origin + Points[i]</c>.</summary>
    public double* Points;
    public double Origin;

    /// <summary>
    /// Whether the imaginary parts are multiplied by the frequency at the end, which completes a folded sum.
    /// </summary>
    public bool Unfolds;

    /// <summary>
    /// Unless null, the tile is a whole two-port in the order of <see cref="Entry.All"/>, and its matrices go here
    /// straight from the registers, so that writing them overlaps the next sums. The tile is then untouched.
    /// </summary>
    public Complex* Matrices;

    /// <summary>That of the imaginary parts at some of the points.</summary>
    [MethodImpl(Inline)]
    public readonly T Factor<T>(double* points)
        where T : unmanaged, ILanes<T> => Unfolds ? T.Load(points) : T.Of(1);

    [MethodImpl(Inline)]
    public readonly byte* WeightsOf(in Tile tile, int entry) => (byte*)(Weights + tile.Entries[entry].Source * Stride);
}

/// <summary>
/// The pole-sum kernel, tile = weights × basis. Registers hold all entries at one or two vectors of points.
/// </summary>
/// <remarks>It is near the JIT's limit on inlining, past which it would make calls and spill its sums.</remarks>
internal static unsafe class WeightedSum
{
    /// <summary>With more entries than this, it is always a <see cref="StoredSum"/>.</summary>
    public const int MostEntries = 4;

    [MethodImpl(Inline)]
    public static void Add<T, TBasis>(in TBasis basis, in SumPass pass, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        Debug.Assert(tile.EntryCount is > 0 and <= Sweeper.MaxEntries && tile.Count <= Tile.Points);
        Debug.Assert(
            pass.Matrices == null || (tile.EntryCount is 3 or 4 && tile.Count == tile.Padded),
            "Whole vectors of matrices are written.");
        Debug.Assert(pass.Start == null || pass.Start->Length == 1 || pass.Start->RowStride == PanelSeries.Nodes);

        // With 16 registers, two vectors of three entries leave no room to work out a basis, so that is stored first.
        switch (tile.EntryCount)
        {
            case 1: AddAll<T, TBasis, One, Yes>(basis, pass, tile); break;
            case 2: AddAll<T, TBasis, Two, Yes>(basis, pass, tile); break;
            case 3 when T.HasManyRegisters: AddAll<T, TBasis, Three, Yes>(basis, pass, tile); break;
            case 4 when T.HasManyRegisters: AddAll<T, TBasis, Four, Yes>(basis, pass, tile); break;
            case 4: AddAll<T, TBasis, Four, No>(basis, pass, tile); break;
            default: StoredSum.Add<T, TBasis>(basis, pass, tile); break;
        }
    }

    [MethodImpl(Hot)]
    private static void AddAll<T, TBasis, TEntries, TPaired>(in TBasis source, in SumPass pass, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
        where TEntries : struct, ICount
        where TPaired : struct, IFlag
    {
        const int Next = Tile.RowPair;
        TBasis basis = source;
        byte* wa = pass.WeightsOf(tile, 0), wb = TEntries.Value > 1 ? pass.WeightsOf(tile, 1) : null;
        byte* wc = TEntries.Value > 2 ? pass.WeightsOf(tile, 2) : null;
        byte* wd = TEntries.Value > 3 ? pass.WeightsOf(tile, 3) : null;

        // A division takes some 30 cycles from its operands to its use, and the sums that wait for it would fill the
        // scheduler. So, where there are registers to spare, each term's basis is started one term early.
        bool ahead = T.HasManyRegisters;
        int step = (TPaired.IsSet ? 2 : 1) * T.Count;
        nint end = pass.Terms * (nint)sizeof(TermWeights);
        for (nint point = 0, padded = tile.Padded; point < padded; point += step)
        {
            double* row = tile.Values + point;
            EntrySums<T, TPaired> a = default, b = default, c = default, d = default;
            if (TEntries.Value > 2 && pass.Matrices != null)
                Tile.PrefetchAhead(pass.Matrices + 4 * point, step);
            basis.MoveTo(0, point);
            BasisValues<T> next = ahead && end > 0 ? basis.Next() : default;
            if (pass.Start is var series && series != null)
            {
                nint stride = series->RowStride;
                double* lowest = series->Coefficients, power = lowest + series->Length - 1;
                a.Begin(power, stride);
                if (TEntries.Value > 1) b.Begin(power + 2 * stride, stride);
                if (TEntries.Value > 2) c.Begin(power + 4 * stride, stride);
                if (TEntries.Value > 3) d.Begin(power + 6 * stride, stride);
                T center = T.Of(series->Center - pass.Origin), scale = T.Of(series->InverseHalfWidth);
                T t0 = (T.Load(pass.Points + point) - center) * scale;
                T t1 = TPaired.IsSet ? (T.Load(pass.Points + point + T.Count) - center) * scale : t0;
                while (--power >= lowest)
                {
                    a.Horner(power, t0, t1);
                    if (TEntries.Value > 1) b.Horner(power + 2 * PanelSeries.Nodes, t0, t1);
                    if (TEntries.Value > 2) c.Horner(power + 4 * PanelSeries.Nodes, t0, t1);
                    if (TEntries.Value > 3) d.Horner(power + 6 * PanelSeries.Nodes, t0, t1);
                }
            }
            else
            {
                a.Resume(row);
                if (TEntries.Value > 1) b.Resume(row + Next);
                if (TEntries.Value > 2) c.Resume(row + 2 * Next);
                if (TEntries.Value > 3) d.Resume(row + 3 * Next);
            }

            for (nint term = 0; term < end; term += sizeof(TermWeights))
            {
                BasisValues<T> values = ahead ? next : basis.Next();
                if (ahead && term + sizeof(TermWeights) < end)
                    next = basis.Next();
                a.Add((double*)(wa + term), values);
                if (TEntries.Value > 1) b.Add((double*)(wb + term), values);
                if (TEntries.Value > 2) c.Add((double*)(wc + term), values);
                if (TEntries.Value > 3) d.Add((double*)(wd + term), values);
            }

            // One vector at a time, since a second copy of this would pass the JIT's limit on inlining.
            for (nint at = point; at < point + step; at += T.Count, row += T.Count)
            {
                T factor = pass.Factor<T>(pass.Points + at);
                ComplexLanes<T> sa = a.Take(factor), sb = TEntries.Value > 1 ? b.Take(factor) : default;
                ComplexLanes<T> sc = TEntries.Value > 2 ? c.Take(factor) : default;
                ComplexLanes<T> sd = TEntries.Value > 3 ? d.Take(factor) : sc;
                if (TEntries.Value > 2 && pass.Matrices != null)
                {
                    T.Interleave(sa, TEntries.Value > 3 ? sc : sb, sb, sd, pass.Matrices + 4 * at);
                    continue;
                }

                Tile.Store(sa, row);
                if (TEntries.Value > 1) Tile.Store(sb, row + Next);
                if (TEntries.Value > 2) Tile.Store(sc, row + 2 * Next);
                if (TEntries.Value > 3) Tile.Store(sd, row + 3 * Next);
            }
        }
    }
}
