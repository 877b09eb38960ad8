namespace QnmFast;

/// <summary>
/// Asks a long call for threads, cancellation or progress. The results have the same bits on any number of threads.
/// </summary>
public sealed record RunOptions
{
    /// <summary>The most threads to use; every core by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Stops the call between blocks of work, with <see cref="OperationCanceledException"/> and the output incomplete.
    /// </summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives the fraction done, rising to 1, from one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>The same for one stage of the work, whose progress fills a part of the whole.</summary>
    internal RunOptions Stage(double from, double to) =>
        Progress is null ? this : this with { Progress = new StageProgress(Progress, from, to) };

    /// <summary>Calls <c>body(first, end)</c> on each block of items.</summary>
    internal void ForBlocks(int items, int blockLength, Action<int, int> body)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads);
        int blocks = (int)(((long)items + blockLength - 1) / blockLength), taken = 0, done = 0;
        var gate = new Lock();

        // Workers take the next block when free, since blocks differ in cost.
        void Work(ParallelLoopState? loop)
        {
            for (int block;
                loop?.ShouldExitCurrentIteration != true && (block = Interlocked.Increment(ref taken) - 1) < blocks;)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(block * blockLength, (int)Math.Min(items, (block + 1L) * blockLength));
                if (Progress is null)
                    continue;
                lock (gate)
                    Progress.Report((double)++done / blocks);
            }
        }

        // A lone worker stays on the calling thread, which a caller's own solver may need.
        Cancellation.ThrowIfCancellationRequested();
        int workers = Math.Min(Threads, blocks);
        if (workers <= 1)
        {
            Work(null);
            return;
        }

        try
        {
            Parallel.For(0, workers, new ParallelOptions { CancellationToken = Cancellation }, (_, loop) => Work(loop));
        }
        catch (AggregateException failure)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}

internal sealed class StageProgress(IProgress<double> whole, double from, double to) : IProgress<double>
{
    public void Report(double value) => whole.Report(double.Lerp(from, to, value));
}

/// <summary>Passes on estimates of the fraction done, held from 0 to 1 and never falling.</summary>
internal sealed class RisingProgress(IProgress<double>? listener) : IProgress<double>
{
    private double reported;

    public void Report(double value)
    {
        if (value > reported && reported < 1)
            listener?.Report(reported = Math.Min(value, 1));
    }
}
