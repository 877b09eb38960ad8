namespace QnmFast.Studies.Design;

/// <summary>Ends a search that has spent its solves.</summary>
internal sealed class OutOfSolvesException : Exception;

/// <summary>The solves that all devices of one search have made, and may make.</summary>
internal sealed class SolveBudget
{
    private long spent;

    public long Limit { get; set; } = long.MaxValue;

    public long Spent => Interlocked.Read(ref spent);

    /// <summary>Called before the solves, so that the limit is never passed.</summary>
    public void Spend(long solves)
    {
        if (Interlocked.Add(ref spent, solves) <= Limit)
            return;
        Interlocked.Add(ref spent, -solves);
        throw new OutOfSolvesException();
    }
}
