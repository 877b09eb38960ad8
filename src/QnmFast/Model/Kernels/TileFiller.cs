using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// Fills tiles with S for one plan, one grid and one group of entries. Its buffers belong to the caller.
/// </summary>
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
    public double* Series;

    /// <summary>Unset if the plan has no delays.</summary>
    public DelayPhasors Phasors;

    public readonly double ScaledAt(int index) => ScaledFrequency.Of(Frequencies[index], Plan.Scale);

    [MethodImpl(Hot)]
    public void MoveTo(int start, int count)
    {
        Debug.Assert(count is > 0 and <= Tile.Points);
        Tile.Start = start;
        Tile.Count = count;
        double* source = Frequencies + start, scaled = Scaled;
        int padded = Tile.Padded;
        if (count < padded)
        {
            for (int i = 0; i < padded; i++)
                scaled[i] = source[Math.Min(i, count - 1)];
            source = scaled;
        }

        Hardware.Prefetch((byte*)(Frequencies + start + 4 * Tile.Points), lines: Tile.Points / Lanes.MaxCount);
        T scale = T.Of(Plan.Scale);
        for (nint i = 0; i < padded; i += T.Count)
            T.Store(ScaledFrequency.Of(T.Load(source + i), scale), scaled + i);
        if (Plan.Delays is not null)
            Phasors.Fill<T>(scaled, Tile);
    }

    /// <summary>Makes the tile's points the nodes of a series, as offsets from its centre.</summary>
    [MethodImpl(Inline)]
    public void MoveToNodes(double halfWidth)
    {
        Tile.Count = PanelSeries.Nodes;
        for (int j = 0; j < PanelSeries.Nodes; j += T.Count)
            T.Store(T.Load(PanelSeries.NodePositions + j) * T.Of(halfWidth), Scaled + j);
    }

    /// <summary>
    /// Adds terms first..end at the frequencies <c>origin + Scaled[i]</c>, without the factor f of a folded sum.
    /// </summary>
    [MethodImpl(Inline)]
    public readonly void SumPolesAround(double origin, int first, int end, PanelSeries* start) =>
        Sum<Yes>(origin, first, end, start, null);

    /// <summary>Adds terms first..end to <paramref name="start"/>, and hands the tile over.</summary>
    [MethodImpl(Inline)]
    public readonly void FinishPoleSum<TSink>(int first, int end, PanelSeries* start, ref TSink sink)
        where TSink : struct, ITileSink
    {
        Complex* matrices = Plan.Delays is null ? sink.TwoPortMatrices(Tile) : null;
        Sum<No>(0, first, end, start, matrices);
        if (matrices == null)
            DelayAndHandOver(ref sink);
    }

    [MethodImpl(Inline)]
    public readonly void FinishProductForm<TSink>(ref TSink sink)
        where TSink : struct, ITileSink
    {
        ProductForm.Fill<T>(Plan.Factors!, Plan.Direct, Plan.Ports, Scaled, Work, Tile);
        DelayAndHandOver(ref sink);
    }

    [MethodImpl(Inline)]
    public readonly void FinishRatioForm<TSink>(ref TSink sink)
        where TSink : struct, ITileSink
    {
        Complex* matrices = sink.TwoPortMatrices(Tile);
        RatioForm.Sum<T>(Plan.Ratio!, Scaled, Work, Tile.Padded, matrices);
        if (Plan.Delays is null)
            RatioForm.Divide<T, No>(Work, null, Tile.Padded, matrices);
        else
            RatioForm.Divide<T, Yes>(Work, Phasors.Rows, Tile.Padded, matrices);
        if (matrices != null)
            return;
        RatioForm.Distribute<T>(Work, Tile);
        sink.Take<T>(Tile);
    }

    [MethodImpl(Inline)]
    private readonly void DelayAndHandOver<TSink>(ref TSink sink)
        where TSink : struct, ITileSink
    {
        if (Plan.Delays is not null)
            Phasors.Apply<T>(Tile);
        sink.Take<T>(Tile);
    }

    [MethodImpl(Hot)]
    private readonly void Sum<TShifted>(double origin, int first, int end, PanelSeries* start, Complex* matrices)
        where TShifted : struct, IFlag
    {
        PoleTable table = Plan.Poles!;
        var pass = new SumPass
        {
            Weights = Weights + first,
            Stride = table.Count,
            Terms = end - first,
            Start = start,
            Matrices = matrices,
        };
        pass.Points = Scaled;
        pass.Origin = origin;
        pass.Unfolds = table.Folded && !TShifted.IsSet;
        if (table.Folded)
            WeightedSum.Add<T, PoleBasis<T, Yes, TShifted>>(new(Shapes + first, Scaled, origin), pass, Tile);
        else
            WeightedSum.Add<T, PoleBasis<T, No, TShifted>>(new(Shapes + first, Scaled, origin), pass, Tile);
    }
}
