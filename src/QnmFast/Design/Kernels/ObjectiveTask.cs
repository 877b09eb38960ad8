namespace QnmFast;

/// <summary>An objective, and perhaps its gradient, as a task of a <see cref="DesignLoop"/>.</summary>
internal unsafe struct ObjectiveTask : IDesignTask, ILaneJob
{
    private DesignBatch batch;
    private Objective objective;
    private double* values;
    private Complex* couplings, byPole, byLossyPole, byCoupling;
    private DesignWorker worker;
    private int firstDesign;
    private fixed double growth[DesignWorker.Capacity];

    /// <summary>With empty gradients, only the values.</summary>
    public static void Run(
        in Designs designs, Objective objective, Span<double> values, Span<Complex> poleGradients, Span<Complex> lossyPoleGradients,
        Span<Complex> couplingGradients, RunOptions? run)
    {
        fixed (double* results = values)
        fixed (Complex* given = designs.Couplings, byPole = poleGradients, byLossyPole = lossyPoleGradients, byCoupling = couplingGradients)
        {
            var task = new ObjectiveTask
            {
                batch = designs.Batch,
                objective = objective,
                values = results,
                couplings = given,
                byPole = byPole,
                byLossyPole = byLossyPole,
                byCoupling = byCoupling,
            };
            DesignLoop.Run(designs, task, run);
        }
    }

    public void Begin(int first, DesignWorker group)
    {
        (firstDesign, worker) = (first, group);
        Lanes.Run(Hardware.Width, ref this);
    }

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        long own = LaneDesigns<T>.Vectors(worker.Order, batch.Ports);
        T* memory = (T*)worker.Spare(T.Count * (own + 2 + LaneObjective<T, Yes>.Vectors(worker.Terms.Length))), results = memory + own;
        var designs = LaneDesigns<T>.At(memory, worker.Order, batch.Ports, worker.IsLossy);
        bool gradient = byPole != null;
        for (int first = 0; first < worker.Count; first += T.Count)
        {
            designs.Load(worker, first, gradient);
            T scale = System.Runtime.InteropServices.MemoryMarshal.Cast<double, T>(worker.Scales[first..])[0];
            results[0] = worker.Folded
                ? LaneObjective<T, Yes>.Evaluate(designs, worker, scale, batch.Frequencies, objective, gradient, results + 2)
                : LaneObjective<T, No>.Evaluate(designs, worker, scale, batch.Frequencies, objective, gradient, results + 2);
            results[1] = designs.Growth();
            if (gradient && batch.Ports == 2)
                designs.ThroughSolve<Yes>(worker.Terms);
            else if (gradient)
                designs.ThroughSolve<No>(worker.Terms);
            for (int lane = 0; lane < Math.Min(T.Count, worker.Count - first); lane++)
            {
                values[firstDesign + first + lane] = ObjectivePoint.Result(objective.Kind, ((double*)results)[lane]);
                growth[first + lane] = ((double*)(results + 1))[lane];
                if (gradient)
                    Collect(designs, lane, first + lane);
            }
        }
    }

    /// <summary>The lanes' value stands unless the design's terms cancel too much, when its own sweep chooses the kernel.</summary>
    [MethodImpl(Inline)]
    public SolveStatus Use(int design, DesignWorker group)
    {
        double size = growth[design - firstDesign];
        bool cancels = !(size * ErrorBudget.PerUnitTerm <= ErrorBudget.PoleSumLimit);
        if (cancels && !group.IsLossy)
            values[design] = ObjectiveSink.Evaluate(objective, group.Plan(objective.Entries), batch.Frequencies);
        if (double.IsNaN(values[design]))
            return SolveStatus.InvalidInput;

        // Each of the two solves with M, and the sum over residues, can lose a factor of the growth.
        if (byPole != null && !(size * size * size * ErrorBudget.Epsilon <= 1e-6))
            return size * ErrorBudget.Epsilon < 1 ? SolveStatus.IllConditioned : SolveStatus.Singular;
        return cancels ? group.Accuracy() : SolveStatus.Ok;
    }

    public readonly void Fail(int design)
    {
        values[design] = double.NaN;
        if (byPole == null)
            return;
        new Span<Complex>(byPole + (long)design * batch.Modes, batch.Modes).Fill(Complex.NaN);
        if (byLossyPole != null)
            new Span<Complex>(byLossyPole + (long)design * batch.Modes, batch.Modes).Fill(Complex.NaN);
        new Span<Complex>(byCoupling + (long)design * batch.Modes * batch.Ports, batch.Modes * batch.Ports).Fill(Complex.NaN);
    }

    [MethodImpl(Inline)]
    private static Complex PoleSlope<T>(ComplexLanes<T>* coefficient, int lane, bool paired, bool onAxis)
        where T : unmanaged, ILanes<T>
    {
        Complex own = Lanes.Get(coefficient, lane).Conjugate();
        Complex slope = paired ? own - Lanes.Get(coefficient + 1, lane) : own;
        return onAxis ? new(0, slope.Imaginary) : slope;
    }

    /// <summary>
    /// Adds each mirror's share to its mode's, and undoes the scaling and the turn that made an axis mode's couplings real.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly void Collect<T>(in LaneDesigns<T> designs, int lane, int member)
        where T : unmanaged, ILanes<T>
    {
        (int ports, bool mirror, double scale) = (designs.Ports, batch.Shared.Mirror, worker.Scales[member]);
        long mode = (long)(firstDesign + member) * batch.Modes;
        for (int n = 0, listed = 0; n < designs.Order; n++, listed++, mode++)
        {
            bool paired = worker.IsPaired(listed), onAxis = mirror && !paired;
            byPole[mode] = PoleSlope(designs.ByPole + n, lane, paired, onAxis) * scale;
            if (byLossyPole != null)
                byLossyPole[mode] = PoleSlope(designs.ByLossyPole + n, lane, paired, onAxis) * scale;
            Complex turn = default;
            for (int p = 0; onAxis && p < ports; p++)
                turn += Lanes.Get(designs.D + n * ports + p, lane).Real * couplings[mode * ports + p];
            for (int p = 0; p < ports; p++)
            {
                Complex own = Lanes.Get(designs.ByCoupling + n * ports + p, lane).Conjugate();
                byCoupling[mode * ports + p] =
                    paired ? own + Lanes.Get(designs.ByCoupling + (n + 1) * ports + p, lane)
                    : onAxis ? own.Real / turn.Magnitude * turn
                    : own;
            }

            n += paired ? 1 : 0;
        }
    }
}
