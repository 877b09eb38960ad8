namespace QnmFast;

/// <summary>What a batch does with each design once it is solved.</summary>
internal interface IDesignTask
{
    /// <summary>
    /// Sees a whole group, which starts at design <paramref name="first"/>, before any of its designs is used.
    /// </summary>
    void Begin(int first, DesignWorker group);

    /// <summary>Uses the group's current design, and returns its status.</summary>
    SolveStatus Use(int design, DesignWorker group);

    /// <summary>Marks the results of a design that could not be solved.</summary>
    void Fail(int design);
}

/// <summary>Feeds designs to a task, solving them a vector at a time.</summary>
internal static unsafe class DesignLoop
{
    public static void Sweep(in Designs designs, Span<Complex> s, RunOptions? run)
    {
        fixed (Complex* output = s)
            Run(designs, new SpectrumTask(designs.Batch, output), run);
    }

    public static void Run<TTask>(in Designs designs, TTask task, RunOptions? run)
        where TTask : struct, IDesignTask
    {
        fixed (Complex* poles = designs.Poles, lossyPoles = designs.LossyPoles, couplings = designs.Couplings)
        fixed (SolveStatus* status = designs.Status)
        {
            var loop = new Loop<TTask>(designs.Batch, poles, lossyPoles, couplings, status, task);
            if (run is null)
                loop.Run(0, designs.Status.Length);
            else
                run.ForBlocks(designs.Status.Length, 8 * DesignWorker.Capacity, loop.Run);
        }
    }

    private readonly struct Loop<TTask>(
        DesignBatch batch,
        Complex* poles,
        Complex* lossy,
        Complex* couplings,
        SolveStatus* status,
        TTask shared)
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
                worker.Clear(lossy != null);
                int start = design;
                while (design < end
                    && worker.TryAdd(
                        Part(poles, design, modes),
                        Part(lossy, design, modes),
                        Part(couplings, design, length)))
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

        private static ReadOnlySpan<Complex> Part(Complex* all, int design, int length) =>
            all == null ? [] : new(all + (long)design * length, length);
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
            Sweeper.Run(group.Plan(batch.AllEntries), new(batch.Frequencies), batch.AllEntries, sink, null);
            return group.Accuracy();
        }

        public void Fail(int design) => new Span<Complex>(s + (long)design * length, length).Fill(Complex.NaN);
    }
}
