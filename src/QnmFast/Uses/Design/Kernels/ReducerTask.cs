namespace QnmFast;

/// <summary>A caller's reducer as a task of a <see cref="DesignLoop"/>.</summary>
internal readonly unsafe struct ReducerTask<TReducer>(
    DesignBatch batch, Entry[] entries, TReducer reducer, double* values) : IDesignTask
    where TReducer : struct, ISpectrumReducer
{
    public static void Run(in Designs designs, Entry[] entries, TReducer reducer, Span<double> values, RunOptions? run)
    {
        fixed (double* results = values)
            DesignLoop.Run(designs, new ReducerTask<TReducer>(designs.Batch, entries, reducer, results), run);
    }

    public void Begin(int first, DesignWorker group)
    {
    }

    public SolveStatus Use(int design, DesignWorker group)
    {
        Sink sink =
            Sweeper.Run(group.Plan(entries), new(batch.Frequencies), entries, new Sink { Reducer = reducer }, null);
        values[design] = sink.Reducer.Result;
        return group.Accuracy();
    }

    public void Fail(int design) => values[design] = double.NaN;

    private struct Sink : ITileSink
    {
        public TReducer Reducer;

        public readonly Complex* TwoPortMatrices(in Tile tile) => null;

        public void Take<T>(in Tile tile)
            where T : unmanaged, ILanes<T>
        {
            for (int e = 0; e < tile.EntryCount; e++)
                Reducer.Add(tile.Entries[e].Slot, tile.Start, new(tile.Re(e), tile.Count), new(tile.Im(e), tile.Count));
        }
    }
}
