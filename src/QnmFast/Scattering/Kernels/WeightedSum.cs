namespace QnmFast;

/// <summary>The weights of one pass of <see cref="WeightedSum"/>, and how the pass starts and ends.</summary>
internal unsafe struct SumPass
{
    /// <summary>Term n of the tile's entry e is at <c>Weights[source(e) * Stride + n]</c>.</summary>
    public TermWeights* Weights;
    public nint Stride;
    public int Terms;

    /// <summary>Whether source(e) is e itself, not the entry's <see cref="Entry.Source"/>.</summary>
    public bool ByPosition;

    /// <summary>The value that each entry of the tile starts from; null to add to what the tile holds.</summary>
    public Complex* Start;

    /// <summary>What the imaginary parts are multiplied by at the end, per point; null for nothing.</summary>
    public double* ImaginaryFactor;

    /// <summary>
    /// Unless null, the tile is a whole two-port in the order of <see cref="Entry.All"/>, and its matrices go here straight from
    /// the registers, so that writing them overlaps the next sums. The tile itself is then left as it was.
    /// </summary>
    public Complex* Matrices;
}

/// <summary>The pole-sum kernel: tile = weights × basis, with a block of entries at two vectors of points held in registers.</summary>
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
        if (tile.EntryCount <= 4)
            AddBlock<T, TBasis>(basis, pass, tile, 0, tile.EntryCount);
        else
            AddManyEntries<T, TBasis>(basis, pass, tile);
    }

    /// <summary>With many ports the divisions are done once, and the rest is a plain register-blocked matrix product.</summary>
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
            run.ImaginaryFactor = first + run.Terms == pass.Terms ? pass.ImaginaryFactor : null;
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
        switch (count)
        {
            case 1: AddBlock<T, TBasis, One>(basis, pass, tile, first); break;
            case 2: AddBlock<T, TBasis, Two>(basis, pass, tile, first); break;
            case 3: AddBlock<T, TBasis, Three>(basis, pass, tile, first); break;
            case 4: AddBlock<T, TBasis, Four>(basis, pass, tile, first); break;
        }
    }

    [MethodImpl(Hot)]
    private static void AddBlock<T, TBasis, TEntries>(in TBasis source, in SumPass pass, in Tile tile, int first)
        where T : unmanaged, ILanes<T>
        where TBasis : struct, IBasis<T>
        where TEntries : struct, ICount
    {
        const int Next = 2 * Tile.Points;
        TBasis basis = source;
        byte* wa = WeightsOf(pass, tile, first), wb = TEntries.Value > 1 ? WeightsOf(pass, tile, first + 1) : null;
        byte* wc = TEntries.Value > 2 ? WeightsOf(pass, tile, first + 2) : null;
        byte* wd = TEntries.Value > 3 ? WeightsOf(pass, tile, first + 3) : null;

        // A division takes some 30 cycles from its operands to its use, and the sums that wait for it would fill the scheduler.
        // So, where there are registers to spare, each term's basis is started one term early.
        bool ahead = T.Count == Lanes.MaxCount && typeof(TBasis) != typeof(StoredBasis<T>);
        nint end = pass.Terms * (nint)sizeof(TermWeights);
        for (nint point = 0, padded = tile.Padded; point < padded; point += 2 * T.Count)
        {
            double* row = tile.Re(first) + point;
            Sums<T> a = default, b = default, c = default, d = default;
            a.Begin(row, pass.Start, first);
            if (TEntries.Value > 1) b.Begin(row + Next, pass.Start, first + 1);
            if (TEntries.Value > 2) c.Begin(row + 2 * Next, pass.Start, first + 2);
            if (TEntries.Value > 3) d.Begin(row + 3 * Next, pass.Start, first + 3);

            basis.MoveTo(0, point);
            BasisValues<T> next = ahead && end > 0 ? basis.Next() : default;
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

            T factor0 = T.Of(1), factor1 = factor0;
            if (pass.ImaginaryFactor != null)
            {
                factor0 = T.Load(pass.ImaginaryFactor + point);
                factor1 = T.Load(pass.ImaginaryFactor + point + T.Count);
            }

            if (TEntries.Value > 2 && pass.Matrices != null)
            {
                Sums<T> s12 = TEntries.Value > 3 ? c : b, s22 = TEntries.Value > 3 ? d : c;
                Complex* matrices = pass.Matrices + 4 * point;
                T.Interleave(a.First(factor0), s12.First(factor0), b.First(factor0), s22.First(factor0), matrices);
                T.Interleave(a.Second(factor1), s12.Second(factor1), b.Second(factor1), s22.Second(factor1), matrices + 4 * T.Count);
                continue;
            }

            a.End(row, factor0, factor1);
            if (TEntries.Value > 1) b.End(row + Next, factor0, factor1);
            if (TEntries.Value > 2) c.End(row + 2 * Next, factor0, factor1);
            if (TEntries.Value > 3) d.End(row + 3 * Next, factor0, factor1);
        }
    }

    [MethodImpl(Inline)]
    private static byte* WeightsOf(in SumPass pass, in Tile tile, int entry) =>
        (byte*)(pass.Weights + (pass.ByPosition ? entry : tile.Entries[entry].Source) * pass.Stride);

    /// <summary>One entry's four accumulators.</summary>
    private struct Sums<T>
        where T : unmanaged, ILanes<T>
    {
        private T re0, re1, im0, im1;

        [MethodImpl(Inline)]
        public void Begin(double* row, Complex* start, int entry)
        {
            if (start != null)
            {
                re0 = re1 = T.Of(start[entry].Real);
                im0 = im1 = T.Of(start[entry].Imaginary);
                return;
            }

            re0 = T.Load(row);
            re1 = T.Load(row + T.Count);
            im0 = T.Load(row + Tile.Points);
            im1 = T.Load(row + Tile.Points + T.Count);
        }

        /// <summary>Adds a term, given its <see cref="TermWeights"/>.</summary>
        [MethodImpl(Inline)]
        public void Add(double* weights, BasisValues<T> basis)
        {
            T realU = T.Of(weights[0]), realV = T.Of(weights[1]);
            re0 = T.MulAdd(realU, basis.U0, T.MulAdd(realV, basis.V0, re0));
            re1 = T.MulAdd(realU, basis.U1, T.MulAdd(realV, basis.V1, re1));
            T imaginaryU = T.Of(weights[2]), imaginaryV = T.Of(weights[3]);
            im0 = T.MulAdd(imaginaryU, basis.U0, T.MulAdd(imaginaryV, basis.V0, im0));
            im1 = T.MulAdd(imaginaryU, basis.U1, T.MulAdd(imaginaryV, basis.V1, im1));
        }

        [MethodImpl(Inline)]
        public readonly ComplexLanes<T> First(T factor) => new(re0, im0 * factor);

        [MethodImpl(Inline)]
        public readonly ComplexLanes<T> Second(T factor) => new(re1, im1 * factor);

        [MethodImpl(Inline)]
        public readonly void End(double* row, T factor0, T factor1)
        {
            T.Store(re0, row);
            T.Store(re1, row + T.Count);
            T.Store(im0 * factor0, row + Tile.Points);
            T.Store(im1 * factor1, row + Tile.Points + T.Count);
        }
    }
}
