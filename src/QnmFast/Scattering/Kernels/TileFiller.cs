namespace QnmFast;

/// <summary>Fills tiles with S for one plan, one grid and one group of entries. Its buffers belong to the caller.</summary>
internal unsafe struct TileFiller<T>
    where T : unmanaged, ILanes<T>
{
    public SweepPlan Plan;
    public Tile Tile;
    public double* Frequencies;
    public PoleShape* Shapes;
    public TermWeights* Weights;

    /// <summary>C at each of the tile's entries.</summary>
    public Complex* Constants;

    /// <summary>The tile's frequencies in the tables' unit, the last one repeated as padding.</summary>
    public double* Scaled;
    public double* Work;

    /// <summary>Room for a series of every entry at each level of <see cref="Panels"/>.</summary>
    public TermWeights* Series;

    public readonly double ScaledAt(int index) => ScaledFrequency.Of(Frequencies[index], Plan.Scale);

    [MethodImpl(Hot)]
    public void MoveTo(int start, int count)
    {
        (Tile.Start, Tile.Count) = (start, count);
        double* source = Frequencies + start, scaled = Scaled;
        int padded = Tile.Padded;
        if (count < padded)
        {
            for (int i = 0; i < padded; i++)
                scaled[i] = source[Math.Min(i, count - 1)];
            source = scaled;
        }

        T scale = T.Of(Plan.Scale);
        for (nint i = 0; i < padded; i += T.Count)
            T.Store(ScaledFrequency.Of(T.Load(source + i), scale), scaled + i);
    }

    /// <summary>
    /// Adds terms first..end at the frequencies <c>origin + Scaled[i]</c>, without the factor f that completes a folded sum.
    /// </summary>
    [MethodImpl(Inline)]
    public readonly void SumPolesAround(double origin, int first, int end, Complex* start) => Sum<Yes>(origin, first, end, start, null);

    /// <summary>
    /// Completes the tile and hands it over. A pole sum adds terms first..end to <paramref name="start"/>, or to the tile if that is null.
    /// </summary>
    [MethodImpl(Inline)]
    public readonly void Finish<TSink>(int first, int end, Complex* start, ref TSink sink)
        where TSink : struct, ITileSink
    {
        Complex* matrices = Plan.Poles is not null && Plan.Delays is null ? sink.TwoPortMatrices(Tile) : null;
        if (Plan.Poles is null)
            ProductForm.Fill<T>(Plan.Factors!, Plan.Direct, Plan.Ports, Scaled, Work, Tile);
        else
            Sum<No>(0, first, end, start, matrices);
        if (Plan.Delays is { } delays)
            ApplyDelays(delays);
        if (matrices == null)
            sink.Take<T>(Tile);
    }

    [MethodImpl(Hot)]
    private readonly void Sum<TShifted>(double origin, int first, int end, Complex* start, Complex* matrices)
        where TShifted : struct, IFlag
    {
        PoleTable table = Plan.Poles!;
        var pass = new SumPass { Weights = Weights + first, Stride = table.Count, Terms = end - first, Start = start, Matrices = matrices };
        pass.ImaginaryFactor = table.Folded && !TShifted.IsSet ? Scaled : null;
        if (table.Folded)
            WeightedSum.Add<T, PoleBasis<T, Yes, TShifted>>(new(Shapes + first, Scaled, origin), pass, Tile);
        else
            WeightedSum.Add<T, PoleBasis<T, No, TShifted>>(new(Shapes + first, Scaled, origin), pass, Tile);
    }

    /// <summary>S_pq ← S_pq·E_p·E_q, with E_p = exp(2πi·f·τ_p).</summary>
    [MethodImpl(Hot)]
    private readonly void ApplyDelays(double[] delays)
    {
        Tile phasors = Tile, tile = Tile;
        phasors.Values = Work;
        nint padded = tile.Padded;
        for (int p = 0; p < delays.Length; p++)
        {
            for (nint i = 0; i < padded; i += T.Count)
                phasors.Store(
                    p,
                    i,
                    delays[p] == 0 ? new(T.Of(1), default) : Lanes.Phasor(T.Load(Scaled + i) * T.Of(delays[p] / Plan.Scale)));
        }

        for (int e = 0; e < tile.EntryCount; e++)
        {
            (int row, int column) = (tile.Entries[e].Row, tile.Entries[e].Column);
            for (nint i = 0; i < padded; i += T.Count)
                tile.Store(e, i, tile.Load<T>(e, i) * (phasors.Load<T>(row, i) * phasors.Load<T>(column, i)));
        }
    }
}
