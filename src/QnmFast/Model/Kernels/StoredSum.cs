namespace QnmFast;

/// <summary>A <see cref="WeightedSum"/> for many ports: the divisions once, and then a plain matrix product.</summary>
/// <remarks>
/// Three entries at two vectors take 12 accumulators. With one basis function at a time and one weight, that fits 16
/// registers.
/// </remarks>
internal static unsafe class StoredSum
{
    /// <summary>Terms per run: a tile's basis then takes 32 KB.</summary>
    private const int RunLength = 32;

    /// <summary>The doubles that <see cref="Tile.StoredBasis"/> must hold.</summary>
    public static int Length(int entries) => entries <= WeightedSum.MostEntries ? 0 : 2 * RunLength * Tile.Points;

    [MethodImpl(Hot)]
    public static void Add<T, TBasis>(in TBasis source, in SumPass pass, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        TBasis basis = source;
        for (int first = 0; first == 0 || first < pass.Terms; first += RunLength)
        {
            SumPass run = pass;
            run.Weights += first;
            run.Terms = Math.Min(RunLength, pass.Terms - first);
            run.Start = first == 0 ? pass.Start : null;
            run.Unfolds &= first + run.Terms == pass.Terms;
            var next = (BasisValues<T>*)tile.StoredBasis;
            for (nint point = 0; point < tile.Padded; point += 2 * T.Count)
            {
                basis.MoveTo(first, point);
                for (int n = 0; n < run.Terms; n++)
                    *next++ = basis.Next();
            }

            for (int e = 0; e < tile.EntryCount; e += 3)
            {
                switch (tile.EntryCount - e)
                {
                    case 1: AddBlock<T, One>(run, tile, e); break;
                    case 2: AddBlock<T, Two>(run, tile, e); break;
                    default: AddBlock<T, Three>(run, tile, e); break;
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void AddBlock<T, TEntries>(in SumPass pass, in Tile tile, int first)
        where T : unmanaged, ILanes<T>
        where TEntries : struct, ICount
    {
        const int Next = Tile.RowPair;
        byte* wa = pass.WeightsOf(tile, first), wb = TEntries.Value > 1 ? pass.WeightsOf(tile, first + 1) : null;
        byte* wc = TEntries.Value > 2 ? pass.WeightsOf(tile, first + 2) : null;
        var basis = (BasisValues<T>*)tile.StoredBasis;
        nint end = pass.Terms * (nint)sizeof(TermWeights);
        double* row = tile.Re(first), points = pass.Points;
        for (double* last = points + tile.Padded; points < last; points += 2 * T.Count, row += 2 * T.Count)
        {
            EntrySums<T, Yes> a = default, b = default, c = default;
            if (pass.Start is var series && series != null)
            {
                nint stride = series->RowStride;
                double* lowest = series->Coefficients + 2 * first * stride, power = lowest + series->Length - 1;
                a.Begin(power, stride);
                if (TEntries.Value > 1) b.Begin(power + 2 * stride, stride);
                if (TEntries.Value > 2) c.Begin(power + 4 * stride, stride);
                T center = T.Of(series->Center - pass.Origin), scale = T.Of(series->InverseHalfWidth);
                T t0 = (T.Load(points) - center) * scale, t1 = (T.Load(points + T.Count) - center) * scale;
                while (--power >= lowest)
                {
                    a.Horner(power, t0, t1);
                    if (TEntries.Value > 1) b.Horner(power + 2 * PanelSeries.Nodes, t0, t1);
                    if (TEntries.Value > 2) c.Horner(power + 4 * PanelSeries.Nodes, t0, t1);
                }
            }
            else
            {
                a.Resume(row);
                if (TEntries.Value > 1) b.Resume(row + Next);
                if (TEntries.Value > 2) c.Resume(row + 2 * Next);
            }

            for (nint term = 0; term < end; term += sizeof(TermWeights), basis++)
            {
                (T v0, T v1) = (basis->V0, basis->V1);
                a.Add((double*)(wa + term) + 1, v0, v1);
                if (TEntries.Value > 1) b.Add((double*)(wb + term) + 1, v0, v1);
                if (TEntries.Value > 2) c.Add((double*)(wc + term) + 1, v0, v1);
                (T u0, T u1) = (basis->U0, basis->U1);
                a.Add((double*)(wa + term), u0, u1);
                if (TEntries.Value > 1) b.Add((double*)(wb + term), u0, u1);
                if (TEntries.Value > 2) c.Add((double*)(wc + term), u0, u1);
            }

            T f0 = pass.Unfolds ? T.Load(points) : T.Of(1), f1 = pass.Unfolds ? T.Load(points + T.Count) : T.Of(1);
            a.Store(row, f0, f1);
            if (TEntries.Value > 1) b.Store(row + Next, f0, f1);
            if (TEntries.Value > 2) c.Store(row + 2 * Next, f0, f1);
        }
    }
}
