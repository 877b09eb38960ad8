namespace QnmFast;

/// <summary>Runs a plan over a grid, tile by tile, on stack memory alone.</summary>
internal static unsafe class Sweeper
{
    /// <summary>The most entries in a tile: 48 KB.</summary>
    public const int MaxEntries = 48;

    public static void Interleaved(SweepPlan plan, ReadOnlySpan<double> frequencies, ReadOnlySpan<Entry> entries, Span<Complex> s, int slots)
    {
        fixed (Complex* output = s)
        {
            var sink = new InterleavedSink(output, slots);
            Run(plan, frequencies, entries, ref sink);
        }
    }

    public static void Run<TSink>(SweepPlan plan, ReadOnlySpan<double> frequencies, ReadOnlySpan<Entry> entries, ref TSink sink)
        where TSink : struct, ITileSink
    {
        var job = new Job<TSink> { Plan = plan, Frequencies = frequencies, Entries = entries, Sink = ref sink };
        Lanes.Run(plan.Width, ref job);
    }

    [MethodImpl(Hot)]
    public static void Run<T, TSink>(SweepPlan plan, ReadOnlySpan<double> frequencies, ReadOnlySpan<Entry> entries, ref TSink sink)
        where T : unmanaged, ILanes<T>
        where TSink : struct, ITileSink
    {
        int most = Math.Min(entries.Length, MaxEntries);
        int work = plan.Poles is null || plan.Delays is not null ? ProductForm.WorkLength(plan.Ports) : 0;
        double* memory = stackalloc double[(2 * most + 1) * Tile.Points + work + Lanes.MaxCount];
        Complex* constants = stackalloc Complex[MaxEntries];
        fixed (double* grid = frequencies)
        fixed (Entry* all = entries)
        fixed (PoleShape* shapes = plan.Poles?.Shapes)
        fixed (TermWeights* weights = plan.Poles?.Weights)
        {
            var filler = new TileFiller<T> { Plan = plan, Frequencies = grid, Shapes = shapes, Weights = weights, Constants = constants };
            filler.Scaled = Lanes.Align(memory);
            filler.Work = filler.Scaled + Tile.Points;
            filler.Tile.Values = filler.Work + work;
            for (int first = 0; first < entries.Length; first += MaxEntries)
            {
                filler.Tile.Entries = all + first;
                filler.Tile.EntryCount = Math.Min(MaxEntries, entries.Length - first);
                for (int e = 0; e < filler.Tile.EntryCount; e++)
                    constants[e] = plan.Direct[all[first + e].Row * plan.Ports + all[first + e].Column];
                for (int start = 0; start < frequencies.Length; start += Tile.Points)
                {
                    filler.MoveTo(start, Math.Min(Tile.Points, frequencies.Length - start));
                    filler.Fill();
                    if (plan.Delays is { } delays)
                        filler.ApplyDelays(delays);
                    sink.Take<T>(filler.Tile);
                }
            }
        }
    }

    private ref struct Job<TSink> : ILaneJob
        where TSink : struct, ITileSink
    {
        public SweepPlan Plan;
        public ReadOnlySpan<double> Frequencies;
        public ReadOnlySpan<Entry> Entries;
        public ref TSink Sink;

        public readonly void Run<T>()
            where T : unmanaged, ILanes<T> => Run<T, TSink>(Plan, Frequencies, Entries, ref Sink);
    }
}
