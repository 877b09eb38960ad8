namespace QnmFast;

/// <summary>What a batch does with each design once it is solved.</summary>
internal interface IDesignTask
{
    /// <summary>Sees a whole group, which starts at design <paramref name="first"/>, before any of its designs is used.</summary>
    void Begin(int first, DesignWorker group);

    /// <summary>Uses the group's current design, and returns its status.</summary>
    SolveStatus Use(int design, DesignWorker group);

    /// <summary>Marks the results of a design that could not be solved.</summary>
    void Fail(int design);
}

/// <summary>Feeds designs to a task, solving them a vector at a time.</summary>
internal static unsafe class DesignLoop
{
    public static void Sweep(
        DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Span<Complex> s,
        Span<SolveStatus> status,
        RunOptions? run)
    {
        fixed (Complex* output = s)
            Run(batch, poles, couplings, new SpectrumTask(batch, output), status, run);
    }

    public static void Run<TTask>(
        DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        TTask task,
        Span<SolveStatus> status,
        RunOptions? run)
        where TTask : struct, IDesignTask
    {
        fixed (Complex* w = poles, d = couplings)
        fixed (SolveStatus* outcomes = status)
        {
            var loop = new Loop<TTask>(batch, w, d, outcomes, task);
            if (run is null)
                loop.Run(0, status.Length);
            else
                run.ForBlocks(status.Length, 8 * DesignWorker.Capacity, loop.Run);
        }
    }

    private readonly struct Loop<TTask>(DesignBatch batch, Complex* poles, Complex* couplings, SolveStatus* status, TTask shared)
        where TTask : struct, IDesignTask
    {
        [MethodImpl(Hot)]
        public void Run(int first, int end)
        {
            DesignWorker worker = batch.RentWorker();
            TTask task = shared;
            int modes = batch.Modes, length = modes * batch.Ports;
            for (int design = first; design < end;)
            {
                worker.Clear();
                int start = design;
                while (design < end && worker.TryAdd(poles + (long)design * modes, couplings + (long)design * length))
                    design++;
                worker.Solve();
                task.Begin(start, worker);
                for (int i = start; i < design; i++)
                {
                    status[i] = worker.Select(i - start);
                    if (status[i] == SolveStatus.Ok)
                        status[i] = task.Use(i, worker);
                    if (status[i] > SolveStatus.IllConditioned)
                        task.Fail(i);
                }
            }

            batch.Return(worker);
        }
    }

    private readonly struct SpectrumTask(DesignBatch batch, Complex* s) : IDesignTask
    {
        private readonly int length = batch.Frequencies.Length * batch.AllEntries.Length;

        public void Begin(int first, DesignWorker group)
        {
        }

        public SolveStatus Use(int design, DesignWorker group)
        {
            var sink = new InterleavedSink(s + (long)design * length, batch.AllEntries.Length);
            Sweeper.Run(group.Plan(batch.AllEntries), batch.Frequencies, batch.AllEntries, sink, null);
            return SolveStatus.Ok;
        }

        public void Fail(int design) => new Span<Complex>(s + (long)design * length, length).Fill(Complex.NaN);
    }
}
