namespace QnmFast;

/// <summary>An entry S[Row, Column] that a sweep computes.</summary>
/// <param name="Row">The output port.</param>
/// <param name="Column">The input port.</param>
/// <param name="Source">Its row of weights in a <see cref="PoleTable"/>.</param>
/// <param name="Slot">Its place among one frequency's results.</param>
/// <param name="TwinSlot">
/// The place of its transpose when symmetry gives that for free; otherwise <paramref name="Slot"/>.
/// </param>
internal readonly record struct Entry(int Row, int Column, int Source, int Slot, int TwinSlot)
{
    /// <summary>The entries that make up a whole S, column by column: the lower triangle if it is symmetric.</summary>
    public static Entry[] All(int ports, bool symmetric)
    {
        var entries = new List<Entry>();
        for (int q = 0; q < ports; q++)
        {
            for (int p = symmetric ? q : 0; p < ports; p++)
                entries.Add(new Entry(p, q, entries.Count, p * ports + q, symmetric ? q * ports + p : p * ports + q));
        }

        return [.. entries];
    }

    /// <summary>
    /// The same entries in an order in which those of one tile, and their twins, fill whole cache lines of the output.
    /// </summary>
    /// <remarks>
    /// That is row by row. A triangle goes by whole squares of 4 × 4, each column by column so that its twins fill a
    /// line too; and then by what is left along its edges.
    /// </remarks>
    public static Entry[] InOutputOrder(Entry[] entries, int ports, bool symmetric)
    {
        const int Side = OutputPiece.Line;
        if (entries.Length <= Sweeper.MaxEntries)
            return entries;
        bool IsAtEdge(Entry entry) => entry.Row / Side == entry.Column / Side || entry.Row / Side == ports / Side;
        return symmetric
            ? [.. entries.OrderBy(entry => (IsAtEdge(entry), entry.Row / Side, entry.Column, entry.Row))]
            : [.. entries.OrderBy(entry => entry.Slot)];
    }
}

/// <summary>
/// Some entries of S at up to <see cref="Points"/> consecutive frequencies, as planar rows in the L1 cache. Kernels
/// fill tiles and sinks drain them, so any kernel serves any output. Rows may be read and written up to
/// <see cref="Padded"/>.
/// </summary>
internal unsafe struct Tile
{
    public const int Points = 64;

    /// <summary>The doubles in an entry's real and imaginary rows together.</summary>
    public const int RowPair = 2 * Points;

    /// <summary>Two vectors of the widest kind, which the pole sum works on at once.</summary>
    public const int Step = 2 * Lanes.MaxCount;

    public double* Values;

    /// <summary>Room of <see cref="StoredSum.Length"/>, for a pole sum whose basis is stored.</summary>
    public double* StoredBasis;
    public Entry* Entries;
    public int EntryCount;

    /// <summary>The index of the first frequency in the sweep's grid.</summary>
    public int Start;
    public int Count;

    public readonly int Padded => (Count + Step - 1) & -Step;

    /// <summary>Reads from a place in a real row, and from the same place in its imaginary row.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Load<T>(double* re)
        where T : unmanaged, ILanes<T> => new(T.Load(re), T.Load(re + Points));

    [MethodImpl(Inline)]
    public static void Store<T>(ComplexLanes<T> value, double* re)
        where T : unmanaged, ILanes<T>
    {
        T.Store(value.Re, re);
        T.Store(value.Im, re + Points);
    }

    /// <summary>
    /// Asks for the memory of some two-port matrices, three tiles ahead. Output too large for the cache then arrives
    /// while the sums are made, and not while their stores wait.
    /// </summary>
    [MethodImpl(Inline)]
    public static void PrefetchAhead(Complex* matrices, int points) =>
        Hardware.Prefetch((byte*)(matrices + 3 * 4 * Points), lines: points);

    [MethodImpl(Inline)]
    public readonly double* Re(int entry) => Values + entry * RowPair;

    [MethodImpl(Inline)]
    public readonly double* Im(int entry) => Re(entry) + Points;

    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Load<T>(int entry, nint point)
        where T : unmanaged, ILanes<T> => Load<T>(Re(entry) + point);

    [MethodImpl(Inline)]
    public readonly void Store<T>(int entry, nint point, ComplexLanes<T> value)
        where T : unmanaged, ILanes<T> => Store(value, Re(entry) + point);
}

/// <summary>Where a sweep's tiles go. A sink may overwrite the tile's values.</summary>
internal unsafe interface ITileSink
{
    /// <summary>
    /// Where a kernel may write this tile itself, in place of <see cref="Take"/>; or null. See
    /// <see cref="SumPass.Matrices"/>.
    /// </summary>
    Complex* TwoPortMatrices(in Tile tile);

    void Take<T>(in Tile tile)
        where T : unmanaged, ILanes<T>;
}
