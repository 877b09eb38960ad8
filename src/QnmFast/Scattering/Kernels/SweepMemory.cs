namespace QnmFast;

/// <summary>The working memory of a sweep, in doubles. Each piece is whole cache lines.</summary>
internal readonly unsafe struct SweepMemory
{
    private readonly int work, values, stored, series, constants;

    public SweepMemory(SweepPlan plan, int entries)
    {
        work = plan.Poles is null || plan.Delays is not null ? ProductForm.WorkLength(plan.Ports) : Tile.Points;
        values = 2 * entries * Tile.Points;
        stored = plan.Poles is null ? 0 : WeightedSum.StoredLength(entries);
        series = plan.UsesPanels ? Panels.MostLevels * entries * 2 * ChebyshevSeries.Nodes : 0;
        constants = Lanes.RoundUp(2 * entries, Lanes.MaxCount);
    }

    public int Length => Tile.Points + work + values + stored + series + constants;

    [MethodImpl(Inline)]
    public void HandOut<T>(double* memory, ref TileFiller<T> filler)
        where T : unmanaged, ILanes<T>
    {
        filler.Scaled = memory;
        filler.Work = memory += Tile.Points;
        filler.Tile.Values = memory += work;
        filler.Tile.StoredBasis = memory += values;
        filler.Series = (TermWeights*)(memory += stored);
        filler.Constants = (Complex*)(memory + series);
    }
}
