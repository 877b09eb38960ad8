namespace QnmFast;

/// <summary>A <see cref="WeightedSum"/> in two steps: the divisions once, and then a plain matrix product.</summary>
/// <remarks>
/// Three entries at two vectors take 12 accumulators, which keep both multipliers busy. With one basis function at a
/// time and one weight, that fits 16 registers. So this serves many ports, and a symmetric two-port on AVX2.
/// </remarks>
internal static unsafe class StoredSum
{
    /// <summary>
    /// The doubles that <see cref="Tile.StoredBasis"/> must hold: 32 KB, or 8 KB where that keeps a sweep on the stack.
    /// </summary>
    public static int Length(int entries) => entries > WeightedSum.MostEntries ? 4096 : entries == 3 ? 1024 : 0;

    [MethodImpl(Hot)]
    public static void Add<T, TBasis>(in TBasis source, in SumPass pass, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        // A term takes two doubles at each point, so far more terms fit at a series' few nodes.
        int length = Length(tile.EntryCount);
        int room = tile.Count > Tile.Step ? length / (2 * Tile.Points) : length / (2 * Tile.Step);
        if (pass.Terms <= room)
        {
            AddRun<T, TBasis>(source, 0, pass, tile);
            return;
        }

        for (int first = 0; first < pass.Terms; first += room)
        {
            bool isLast = first + room >= pass.Terms;
            SumPass run = pass;
            run.Weights += first;
            run.Terms = Math.Min(room, pass.Terms - first);
            run.Start = first == 0 ? pass.Start : null;
            run.Unfolds &= isLast;
            run.Matrices = isLast ? pass.Matrices : null;
            AddRun<T, TBasis>(source, first, run, tile);
        }
    }

    [MethodImpl(Inline)]
    private static void AddRun<T, TBasis>(in TBasis basis, int first, in SumPass run, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        if (run.Terms > 0)
            Store<T, TBasis>(basis, first, run.Terms, tile.Padded, tile.StoredBasis);
        if (run.Matrices != null)
        {
            AddBlock<T, Three, Yes>(run, tile, 0);
            return;
        }

        for (int e = 0; e < tile.EntryCount; e += 3)
        {
            switch (tile.EntryCount - e)
            {
                case 1: AddBlock<T, One, No>(run, tile, e); break;
                case 2: AddBlock<T, Two, No>(run, tile, e); break;
                default: AddBlock<T, Three, No>(run, tile, e); break;
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Store<T, TBasis>(TBasis basis, int first, int terms, nint points, double* room)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        var next = (BasisValues<T>*)room;
        for (nint point = 0; point < points; point += 2 * T.Count)
        {
            basis.MoveTo(first, point);
            for (int n = 0; n < terms; n++)
                *next++ = basis.Next();
        }
    }

    [MethodImpl(Hot)]
    private static void AddBlock<T, TEntries, TWrites>(in SumPass pass, in Tile tile, int first)
        where T : unmanaged, ILanes<T>
        where TEntries : struct, ICount
        where TWrites : struct, IFlag
    {
        const int Next = Tile.RowPair;
        byte* wa = pass.WeightsOf(tile, first), wb = TEntries.Value > 1 ? pass.WeightsOf(tile, first + 1) : null;
        byte* wc = TEntries.Value > 2 ? pass.WeightsOf(tile, first + 2) : null;
        var basis = (BasisValues<T>*)tile.StoredBasis;
        Complex* matrices = pass.Matrices;
        nint end = pass.Terms * (nint)sizeof(TermWeights);
        double* row = tile.Re(first), points = pass.Points;
        for (double* last = points + tile.Padded; points < last; points += 2 * T.Count, row += 2 * T.Count)
        {
            EntrySums<T, Yes> a = default, b = default, c = default;
            if (TWrites.IsSet)
                Tile.PrefetchAhead(matrices, 2 * T.Count);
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

            if (TWrites.IsSet)
            {
                WriteNext(ref a, ref b, ref c, pass.Factor<T>(points), matrices);
                WriteNext(ref a, ref b, ref c, pass.Factor<T>(points + T.Count), matrices + 4 * T.Count);
                matrices += 8 * T.Count;
                continue;
            }

            T f0 = pass.Factor<T>(points), f1 = pass.Factor<T>(points + T.Count);
            a.Store(row, f0, f1);
            if (TEntries.Value > 1) b.Store(row + Next, f0, f1);
            if (TEntries.Value > 2) c.Store(row + 2 * Next, f0, f1);
        }
    }

    [MethodImpl(Inline)]
    private static void WriteNext<T>(
        ref EntrySums<T, Yes> a, ref EntrySums<T, Yes> b, ref EntrySums<T, Yes> c, T factor, Complex* matrices)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T> across = b.Take(factor);
        T.Interleave(a.Take(factor), across, across, c.Take(factor), matrices);
    }
}
