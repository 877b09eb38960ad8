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
}

/// <summary>
/// The pole-sum kernel, tile = weights × basis. Registers hold some entries at one or two vectors of points.
/// </summary>
internal static unsafe class WeightedSum
{
    /// <summary>Terms per stored run: a tile's basis then takes 32 KB.</summary>
    private const int StoredTerms = 32;

    /// <summary>The doubles that <see cref="Tile.StoredBasis"/> must hold.</summary>
    public static int StoredLength(int entries) => entries <= 4 ? 0 : 2 * StoredTerms * Tile.Points;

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
        if (tile.EntryCount <= 4)
            AddBlock<T, TBasis>(basis, pass, tile, 0, tile.EntryCount);
        else
            AddManyEntries<T, TBasis>(basis, pass, tile);
    }

    /// <summary>
    /// With many ports the divisions are done once, and the rest is a plain register-blocked matrix product.
    /// </summary>
    [MethodImpl(Hot)]
    private static void AddManyEntries<T, TBasis>(in TBasis source, in SumPass pass, in Tile tile)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        var stored = (BasisValues<T>*)tile.StoredBasis;
        TBasis basis = source;
        for (int first = 0; first == 0 || first < pass.Terms; first += StoredTerms)
        {
            SumPass run = pass;
            run.Weights += first;
            run.Terms = Math.Min(StoredTerms, pass.Terms - first);
            run.Start = first == 0 ? pass.Start : null;
            run.Unfolds &= first + run.Terms == pass.Terms;
            BasisValues<T>* next = stored;
            for (nint point = 0; point < tile.Padded; point += 2 * T.Count)
            {
                basis.MoveTo(first, point);
                for (int n = 0; n < run.Terms; n++)
                    *next++ = basis.Next();
            }

            // Three entries take 12 accumulators, which leaves room for the basis in 16 registers.
            for (int e = 0; e < tile.EntryCount; e += 3)
                AddBlock<T, StoredBasis<T>>(new(stored, run.Terms), run, tile, e, Math.Min(3, tile.EntryCount - e));
        }
    }

    [MethodImpl(Inline)]
    private static void AddBlock<T, TBasis>(in TBasis basis, in SumPass pass, in Tile tile, int first, int count)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
    {
        // With 16 registers, two vectors of three entries leave no room to work out a basis.
        bool paired = T.HasManyRegisters || typeof(TBasis) == typeof(StoredBasis<T>);
        switch (count)
        {
            case 1: AddBlock<T, TBasis, One, Yes>(basis, pass, tile, first); break;
            case 2: AddBlock<T, TBasis, Two, Yes>(basis, pass, tile, first); break;
            case 3 when paired: AddBlock<T, TBasis, Three, Yes>(basis, pass, tile, first); break;
            case 3: AddBlock<T, TBasis, Three, No>(basis, pass, tile, first); break;
            case 4 when paired: AddBlock<T, TBasis, Four, Yes>(basis, pass, tile, first); break;
            case 4: AddBlock<T, TBasis, Four, No>(basis, pass, tile, first); break;
        }
    }

    [MethodImpl(Hot)]
    private static void AddBlock<T, TBasis, TEntries, TPaired>(
        in TBasis source,
        in SumPass pass,
        in Tile tile,
        int first)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
        where TEntries : struct, ICount
        where TPaired : struct, IFlag
    {
        const int Next = Tile.RowPair;
        TBasis basis = source;
        byte* wa = WeightsOf(pass, tile, first), wb = TEntries.Value > 1 ? WeightsOf(pass, tile, first + 1) : null;
        byte* wc = TEntries.Value > 2 ? WeightsOf(pass, tile, first + 2) : null;
        byte* wd = TEntries.Value > 3 ? WeightsOf(pass, tile, first + 3) : null;

        // A division takes some 30 cycles from its operands to its use, and the sums that wait for it would fill the
        // scheduler. So, where there are registers to spare, each term's basis is started one term early.
        bool ahead = (T.HasManyRegisters || !TPaired.IsSet) && typeof(TBasis) != typeof(StoredBasis<T>);
        int step = (TPaired.IsSet ? 2 : 1) * T.Count;
        nint end = pass.Terms * (nint)sizeof(TermWeights);
        for (nint point = 0, padded = tile.Padded; point < padded; point += step)
        {
            double* row = tile.Re(first) + point;
            Sums<T, TPaired> a = default, b = default, c = default, d = default;
            if (TEntries.Value > 2 && pass.Matrices != null)
                Tile.PrefetchAhead(pass.Matrices + 4 * point, step);
            basis.MoveTo(0, point);
            BasisValues<T> next = ahead && end > 0 ? basis.Next() : default;
            if (pass.Start is var series && series != null)
            {
                nint stride = series->RowStride;
                double* lowest = series->Coefficients + 2 * first * stride, power = lowest + series->Length - 1;
                a.Begin(power, stride);
                if (TEntries.Value > 1) b.Begin(power + 2 * stride, stride);
                if (TEntries.Value > 2) c.Begin(power + 4 * stride, stride);
                if (TEntries.Value > 3) d.Begin(power + 6 * stride, stride);
                T center = T.Of(series->Center - pass.Origin), scale = T.Of(series->InverseHalfWidth);
                T t0 = (T.Load(pass.Points + point) - center) * scale;
                T t1 = (T.Load(pass.Points + point + T.Count) - center) * scale;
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
                T factor = pass.Unfolds ? T.Load(pass.Points + at) : T.Of(1);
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

    [MethodImpl(Inline)]
    private static byte* WeightsOf(in SumPass pass, in Tile tile, int entry) =>
        (byte*)(pass.Weights + tile.Entries[entry].Source * pass.Stride);

    /// <summary>
    /// One entry's accumulators. Unless paired, the second vector's are never read, and the JIT drops them.
    /// </summary>
    private struct Sums<T, TPaired>
        where T : unmanaged, ILanes<T>
        where TPaired : struct, IFlag
    {
        private T re0, re1, im0, im1;

        [MethodImpl(Inline)]
        public void Begin(double* coefficient, nint stride)
        {
            re0 = re1 = T.Of(coefficient[0]);
            im0 = im1 = T.Of(coefficient[stride]);
        }

        [MethodImpl(Inline)]
        public void Horner(double* coefficient, T t0, T t1)
        {
            T re = T.Of(coefficient[0]), im = T.Of(coefficient[PanelSeries.Nodes]);
            re0 = T.MulAdd(re0, t0, re);
            re1 = T.MulAdd(re1, t1, re);
            im0 = T.MulAdd(im0, t0, im);
            im1 = T.MulAdd(im1, t1, im);
        }

        [MethodImpl(Inline)]
        public void Resume(double* row)
        {
            re0 = T.Load(row);
            re1 = T.Load(row + T.Count);
            im0 = T.Load(row + Tile.Points);
            im1 = T.Load(row + Tile.Points + T.Count);
        }

        /// <summary>Adds a term, given its <see cref="TermWeights"/>.</summary>
        [MethodImpl(Inline)]
        public void Add(double* weights, BasisValues<T> basis)
        {
            if (!TPaired.IsSet)
            {
                re0 = T.MulAdd(basis.V0, weights + 1, re0);
                im0 = T.MulAdd(basis.V0, weights + 3, im0);
                re0 = T.MulAdd(basis.U0, weights, re0);
                im0 = T.MulAdd(basis.U0, weights + 2, im0);
                return;
            }

            T realU = T.Of(weights[0]), realV = T.Of(weights[1]);
            re0 = T.MulAdd(realU, basis.U0, T.MulAdd(realV, basis.V0, re0));
            re1 = T.MulAdd(realU, basis.U1, T.MulAdd(realV, basis.V1, re1));
            T imaginaryU = T.Of(weights[2]), imaginaryV = T.Of(weights[3]);
            im0 = T.MulAdd(imaginaryU, basis.U0, T.MulAdd(imaginaryV, basis.V0, im0));
            im1 = T.MulAdd(imaginaryU, basis.U1, T.MulAdd(imaginaryV, basis.V1, im1));
        }

        /// <summary>Gives the first vector's sum, and at the next call the second's.</summary>
        [MethodImpl(Inline)]
        public ComplexLanes<T> Take(T imaginaryFactor)
        {
            var sum = new ComplexLanes<T>(re0, im0 * imaginaryFactor);
            if (TPaired.IsSet)
            {
                re0 = re1;
                im0 = im1;
            }

            return sum;
        }
    }
}
