using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// Runs a plan over a grid, tile by tile. It allocates nothing: little memory is on the stack, and more is pooled.
/// </summary>
internal static unsafe class Sweeper
{
    /// <summary>The most entries in a tile: 48 KB.</summary>
    public const int MaxEntries = 48;

    /// <summary>
    /// The most doubles to take from the stack: 24 KB. A host's threads may have only 128 KB, as under musl.
    /// </summary>
    private const int StackLimit = 3 << 10;

    public static void Interleaved(
        SweepPlan plan, SweepGrid grid, ReadOnlySpan<Entry> entries, Span<Complex> s, int slots, RunOptions? run)
    {
        Debug.Assert(s.Length >= (long)grid.Frequencies.Length * slots);
        fixed (Complex* output = s)
            Run(plan, grid, entries, new InterleavedSink(output, slots), run);
    }

    public static void Planar(
        SweepPlan plan,
        SweepGrid grid,
        ReadOnlySpan<Entry> entries,
        Span<double> real,
        Span<double> imaginary,
        RunOptions? run)
    {
        fixed (double* re = real, im = imaginary)
            Run(plan, grid, entries, new PlanarSink(re, im, grid.Frequencies.Length), run);
    }

    /// <summary>
    /// Returns the sink as the last tile left it; with threads, each block has a copy of its own instead.
    /// </summary>
    public static TSink Run<TSink>(
        SweepPlan plan,
        SweepGrid grid,
        ReadOnlySpan<Entry> entries,
        TSink sink,
        RunOptions? run)
        where TSink : struct, ITileSink
    {
        fixed (double* frequencies = grid.Frequencies)
        fixed (Entry* all = entries)
        {
            var job = new Job<TSink>
            {
                Plan = plan,
                Frequencies = frequencies,
                IsSorted = grid.IsSorted,
                End = grid.Frequencies.Length,
                Entries = all,
                EntryCount = entries.Length,
                Sink = sink,
            };
            if (run is null)
                Lanes.Run(plan.Width, ref job);
            else
                RunInBlocks(job, run);
            return job.Sink;
        }
    }

    private static void RunInBlocks<TSink>(Job<TSink> whole, RunOptions run)
        where TSink : struct, ITileSink => run.ForBlocks(whole.End, whole.Plan.BlockLength, (first, end) =>
        {
            Job<TSink> block = whole with { First = first, End = end };
            Lanes.Run(block.Plan.Width, ref block);
        });

    private struct Job<TSink> : ILaneJob
        where TSink : struct, ITileSink
    {
        public SweepPlan Plan;
        public double* Frequencies;
        public bool IsSorted;
        public int First, End;
        public Entry* Entries;
        public int EntryCount;
        public TSink Sink;

        [MethodImpl(Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            var layout = new SweepMemory(Plan, Math.Min(EntryCount, MaxEntries));
            if (layout.Length <= StackLimit)
            {
                double* memory = stackalloc double[layout.Length + Lanes.MaxCount];
                Run<T>(layout, Lanes.Align(memory));
                return;
            }

            using var scratch = new Scratch(layout.Length);
            Run<T>(layout, scratch.Take<double>(layout.Length));
        }

        [MethodImpl(Hot)]
        private void Run<T>(in SweepMemory layout, double* memory)
            where T : unmanaged, ILanes<T>
        {
            SweepPlan plan = Plan;
            fixed (PoleShape* shapes = plan.Poles?.Shapes)
            fixed (TermWeights* weights = plan.Poles?.Weights)
            {
                var filler = new TileFiller<T>
                {
                    Plan = plan,
                    Frequencies = Frequencies,
                    Shapes = shapes,
                    Weights = weights,
                };
                layout.HandOut(memory, ref filler);
                for (int start = First, count; start < End; start += count)
                {
                    count = Math.Min(plan.BlockLength, End - start);
                    var block = new ReadOnlySpan<double>(Frequencies + start, count);
                    bool panels =
                        plan.UsesPanels && Panels.Pay(plan, block) && (IsSorted || SweepGrid.RisesOrFalls(block));
                    if (plan.Delays is not null)
                        filler.Phasors.BeginBlock<T>(filler.ScaledAt(start), filler.ScaledAt(start + count - 1), count);
                    for (int first = 0; first < EntryCount; first += MaxEntries)
                    {
                        filler.Tile.Entries = Entries + first;
                        filler.Tile.EntryCount = Math.Min(MaxEntries, EntryCount - first);
                        for (int e = 0; e < filler.Tile.EntryCount; e++)
                            filler.Constants[e] =
                                plan.Direct[Entries[first + e].Row * plan.Ports + Entries[first + e].Column];
                        if (panels)
                            Panels.Sweep(ref filler, ref Sink, start, count);
                        else
                            SweepDirectly(ref filler, start, start + count);
                    }
                }
            }
        }

        [MethodImpl(Hot)]
        private void SweepDirectly<T>(ref TileFiller<T> filler, int start, int end)
            where T : unmanaged, ILanes<T>
        {
            PanelSeries constants = PanelSeries.Of(filler.Constants);
            for (; start < end; start += Tile.Points)
            {
                filler.MoveTo(start, Math.Min(Tile.Points, end - start));
                if (Plan.Ratio is not null)
                    filler.FinishRatioForm(ref Sink);
                else if (Plan.Poles is { } table)
                    filler.FinishPoleSum(0, table.Count, &constants, ref Sink);
                else
                    filler.FinishProductForm(ref Sink);
            }
        }
    }
}
