using System.Diagnostics;

namespace QnmFast;

/// <summary>The phasors exp(2πi·f·τ) of a plan's delays at a tile's frequencies, a pair of rows for each.</summary>
/// <remarks>
/// On an even grid, point j of a tile is at f₀ + j·step + δ, where δ is only rounding. Its phasor is then that of f₀,
/// times that of j·step, which every tile shares, times 1 + 2πi·δ·τ. That takes seven operations where the series takes
/// twenty. A block is taken to be even until a tile shows otherwise.
/// </remarks>
internal unsafe struct DelayPhasors
{
    /// <summary>The largest 2π·δ·τ, summed over a tile and its phasors, whose square is lost in rounding.</summary>
    private const double LargestSlip = 1e-8;

    /// <summary>Fewer points do not repay the table of steps.</summary>
    private const int FewestPoints = 4 * Tile.Points;

    private readonly double* rates, offsets, steps;
    private readonly int count;
    private readonly double fastest;
    private bool isEven;

    /// <param name="plan">The plan, which has delays.</param>
    /// <param name="memory">Aligned room of <see cref="Length"/>.</param>
    public DelayPhasors(SweepPlan plan, double* memory)
    {
        Debug.Assert(memory == Lanes.Align(memory));
        double[] delays = plan.Delays!;
        count = delays.Length;
        offsets = memory;
        Rows = offsets + Tile.Points;
        steps = Rows + count * Tile.RowPair;
        rates = steps + count * Tile.RowPair;

        // A two-port takes the sum and the difference, since S₂₁ then needs only the first.
        for (int p = 0; p < count; p++)
        {
            double delay = (count, p) switch
            {
                (2, 0) => delays[0] + delays[1],
                (2, _) => delays[0] - delays[1],
                _ => delays[p],
            };
            rates[p] = delay / plan.Scale;
            fastest = Math.Max(fastest, Math.Abs(rates[p]));
        }
    }

    /// <summary>For each port; or for a two-port, for τ₁ + τ₂ and τ₁ − τ₂.</summary>
    public double* Rows { get; }

    public static int Length(int ports) =>
        Tile.Points + 2 * ports * Tile.RowPair + Lanes.RoundUp(ports, Lanes.MaxCount);

    /// <summary>Starts a block of frequencies, in the kernels' unit.</summary>
    [MethodImpl(Hot)]
    public void BeginBlock<T>(double first, double last, int points)
        where T : unmanaged, ILanes<T>
    {
        isEven = points >= FewestPoints;
        if (!isEven)
            return;
        double step = (last - first) / (points - 1);
        for (int j = 0; j < Tile.Points; j++)
            offsets[j] = j * step;
        FillDirectly<T>(offsets, Tile.Points, steps);
    }

    [MethodImpl(Inline)]
    public void Fill<T>(double* frequencies, in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        // The padding of a short tile is not even.
        bool isWhole = tile.Count == tile.Padded;
        if (isEven && isWhole)
            isEven = TryFillEvenly<T>(frequencies, tile.Count);
        if (!isEven || !isWhole)
            FillDirectly<T>(frequencies, tile.Padded, Rows);
    }

    /// <summary>S_pq ← S_pq·E_p·E_q.</summary>
    [MethodImpl(Hot)]
    public readonly void Apply<T>(in Tile source)
        where T : unmanaged, ILanes<T>
    {
        Tile tile = source;
        nint points = tile.Padded;
        for (int e = 0; e < tile.EntryCount; e++)
        {
            int row = tile.Entries[e].Row;
            int column = tile.Entries[e].Column;
            double* s = tile.Re(e);
            if (count != 2)
                Turn<T, Yes>(s, Rows + row * Tile.RowPair, Rows + column * Tile.RowPair, 1, points);
            else if (row == column)
                Turn<T, Yes>(s, Rows, Rows + Tile.RowPair, row == 0 ? 1 : -1, points);
            else
                Turn<T, No>(s, Rows, null, 0, points);
        }
    }

    /// <summary>
    /// Multiplies a pair of rows by one phasor, or by that and another whose angle has the given sign.
    /// </summary>
    [MethodImpl(Inline)]
    private static void Turn<T, TBoth>(double* s, double* first, double* second, double sign, nint points)
        where T : unmanaged, ILanes<T>
        where TBoth : struct, IFlag
    {
        T direction = T.Of(sign);
        for (nint i = 0; i < points; i += T.Count)
        {
            ComplexLanes<T> phasor = Tile.Load<T>(first + i);
            if (TBoth.IsSet)
                phasor *= new ComplexLanes<T>(T.Load(second + i), T.Load(second + Tile.Points + i) * direction);
            Tile.Store(Tile.Load<T>(s + i) * phasor, s + i);
        }
    }

    [MethodImpl(Hot)]
    private readonly void FillDirectly<T>(double* frequencies, nint points, double* rows)
        where T : unmanaged, ILanes<T>
    {
        for (int p = 0; p < count; p++, rows += Tile.RowPair)
        {
            T rate = T.Of(rates[p]);
            for (nint i = 0; i < points; i += T.Count)
                Tile.Store(Phasor.Of(T.Load(frequencies + i) * rate), rows + i);
        }
    }

    [MethodImpl(Hot)]
    private readonly bool TryFillEvenly<T>(double* frequencies, nint points)
        where T : unmanaged, ILanes<T>
    {
        T origin = T.Of(frequencies[0]), slips = default;
        double* row = Rows, step = steps, offset = offsets;
        for (int p = 0; p < count; p++, row += Tile.RowPair, step += Tile.RowPair)
        {
            ComplexLanes<T> start = Phasor.Of(origin * T.Of(rates[p]));
            T radians = T.Of(Math.Tau * rates[p]);
            for (nint i = 0; i < points; i += T.Count)
            {
                T slip = T.Load(frequencies + i) - origin - T.Load(offset + i), angle = slip * radians;
                ComplexLanes<T> shared = Tile.Load<T>(step + i);
                shared = new(T.NegMulAdd(shared.Im, angle, shared.Re), T.MulAdd(shared.Re, angle, shared.Im));
                Tile.Store(shared * start, row + i);
                slips += T.Abs(slip);
            }
        }

        return T.Sum(slips) * Math.Tau * fastest <= LargestSlip;
    }
}
