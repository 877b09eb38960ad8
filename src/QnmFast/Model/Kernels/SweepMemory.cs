namespace QnmFast;

/// <summary>The working memory of a sweep, in doubles. Each piece is whole cache lines.</summary>
internal readonly unsafe struct SweepMemory
{
    private readonly int work, values, stored, series, phasors, constants;

    public SweepMemory(SweepPlan plan, int entries)
    {
        work = plan switch
        {
            { Poles: null } => ProductForm.WorkLength(plan.Ports),
            { Ratio: not null } => RatioForm.WorkLength,
            _ => 0,
        };
        values = entries * Tile.RowPair;
        stored = plan.Poles is null ? 0 : StoredSum.Length(entries);
        series = plan.UsesPanels ? Panels.MostLevels * entries * 2 * PanelSeries.Nodes : 0;
        phasors = plan.Delays is null ? 0 : DelayPhasors.Length(plan.Ports);
        constants = Lanes.RoundUp(2 * entries, Lanes.MaxCount);
    }

    public int Length => Tile.Points + work + values + stored + series + phasors + constants;

    [MethodImpl(Inline)]
    public void HandOut<T>(double* memory, ref TileFiller<T> filler)
        where T : unmanaged, ILanes<T>
    {
        filler.Scaled = Take(ref memory, Tile.Points);
        filler.Work = Take(ref memory, work);
        filler.Tile.Values = Take(ref memory, values);
        filler.Tile.StoredBasis = Take(ref memory, stored);
        filler.Series = Take(ref memory, series);
        filler.Constants = (Complex*)Take(ref memory, constants);
        if (phasors > 0)
            filler.Phasors = new DelayPhasors(filler.Plan, Take(ref memory, phasors));
    }

    [MethodImpl(Inline)]
    private static double* Take(ref double* memory, int length)
    {
        memory += length;
        return memory - length;
    }
}
