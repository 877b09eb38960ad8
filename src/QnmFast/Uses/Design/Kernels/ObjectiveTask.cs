using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>An objective, and perhaps its gradient, as a task of a <see cref="DesignLoop"/>.</summary>
/// <remarks>
/// A group is evaluated at once, a design to a lane. Each design is then looked at alone, to see whether its terms
/// cancelled too much for that result to stand.
/// </remarks>
internal unsafe struct ObjectiveTask : IDesignTask, ILaneJob
{
    /// <summary>A gradient is ill-conditioned if rounding may have changed it by more than this share.</summary>
    private const double GradientError = 1e-6;

    private DesignBatch batch;
    private Objective objective;

    // The caller's arrays. A gradient that is not wanted is null.
    private double* values;
    private Complex* couplings, byPole, byLossyPole, byCoupling;

    // The present group, and how far each member's terms exceed their sum.
    private DesignWorker worker;
    private int firstDesign;
    private fixed double growth[DesignWorker.Capacity];

    private readonly bool WantsGradient => byPole != null;

    /// <summary>With empty gradients, only the values.</summary>
    public static void Run(
        in Designs designs,
        Objective objective,
        Span<double> values,
        Span<Complex> poleGradients,
        Span<Complex> lossyPoleGradients,
        Span<Complex> couplingGradients,
        RunOptions? run)
    {
        fixed (double* results = values)
        fixed (Complex* given = designs.Couplings)
        fixed (Complex* byPole = poleGradients, byLossyPole = lossyPoleGradients, byCoupling = couplingGradients)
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
        firstDesign = first;
        worker = group;
        Lanes.Run(Hardware.Width, ref this);
    }

    [MethodImpl(Hot)]
    public void Run<T>()
        where T : unmanaged, ILanes<T>
    {
        // The memory holds the designs, a vector of sums, one of growths, and the objective's workspace.
        long forDesigns = LaneDesigns<T>.Vectors(worker.Order, batch.Ports);
        long forObjective = LaneObjective<T, Yes>.Vectors(worker.Terms.Length);
        T* memory = (T*)worker.Spare(T.Count * (forDesigns + 2 + forObjective));
        T* sums = memory + forDesigns;
        T* growths = sums + 1;
        T* work = growths + 1;

        var designs = LaneDesigns<T>.At(memory, worker.Order, batch.Ports, worker.IsLossy);
        bool gradient = WantsGradient;
        for (int first = 0; first < worker.Count; first += T.Count)
        {
            designs.Load(worker, first, gradient);
            T scale = MemoryMarshal.Cast<double, T>(worker.Scales[first..])[0];
            *sums = worker.Folded
                ? LaneObjective<T, Yes>.Evaluate(designs, worker, scale, batch.Frequencies, objective, gradient, work)
                : LaneObjective<T, No>.Evaluate(designs, worker, scale, batch.Frequencies, objective, gradient, work);
            *growths = designs.Growth();
            if (gradient && batch.Ports == 2)
                designs.ThroughSolve<Yes>(worker.Terms);
            else if (gradient)
                designs.ThroughSolve<No>(worker.Terms);

            for (int lane = 0; lane < Math.Min(T.Count, worker.Count - first); lane++)
            {
                int member = first + lane;
                values[firstDesign + member] = ObjectivePoint.Result(objective.Kind, ((double*)sums)[lane]);
                growth[member] = ((double*)growths)[lane];
                if (gradient)
                    CollectGradients(designs, lane, member);
            }
        }
    }

    /// <summary>The lanes' value stands unless its terms cancel too much; then the design is swept alone.</summary>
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
        if (WantsGradient && !(size * size * size * ErrorBudget.Epsilon <= GradientError))
            return size * ErrorBudget.Epsilon < 1 ? SolveStatus.IllConditioned : SolveStatus.Singular;
        return cancels ? group.Accuracy() : SolveStatus.Ok;
    }

    public readonly void Fail(int design)
    {
        values[design] = double.NaN;
        Spoil(byPole, design, batch.Modes);
        Spoil(byLossyPole, design, batch.Modes);
        Spoil(byCoupling, design, batch.Modes * batch.Ports);
    }

    private static void Spoil(Complex* gradients, int design, int perDesign)
    {
        if (gradients != null)
            new Span<Complex>(gradients + (long)design * perDesign, perDesign).Fill(Complex.NaN);
    }

    /// <summary>A mirror's pole is −conj w, and a pole on the axis can only move along it.</summary>
    [MethodImpl(Inline)]
    private static Complex PoleSlope<T>(ComplexLanes<T>* coefficient, int lane, bool paired, bool onAxis)
        where T : unmanaged, ILanes<T>
    {
        Complex slope = Lanes.Get(coefficient, lane).Conjugate();
        if (paired)
            slope -= Lanes.Get(coefficient + 1, lane);
        return onAxis ? new Complex(0, slope.Imaginary) : slope;
    }

    /// <summary>From the gradients for a lane's expanded, scaled poles to those for the caller's modes.</summary>
    [MethodImpl(Hot)]
    private readonly void CollectGradients<T>(in LaneDesigns<T> designs, int lane, int member)
        where T : unmanaged, ILanes<T>
    {
        int ports = designs.Ports;
        double scale = worker.Scales[member];
        long firstMode = (long)(firstDesign + member) * batch.Modes;
        for (int listed = 0, n = 0; listed < batch.Modes; listed++)
        {
            long mode = firstMode + listed;
            bool paired = worker.IsPaired(listed);
            bool onAxis = batch.Shared.Mirror && !paired;
            byPole[mode] = PoleSlope(designs.ByPole + n, lane, paired, onAxis) * scale;
            if (byLossyPole != null)
                byLossyPole[mode] = PoleSlope(designs.ByLossyPole + n, lane, paired, onAxis) * scale;

            // A mirror's couplings are the conjugates of its mode's.
            Complex* slopes = byCoupling + mode * ports;
            for (int p = 0; p < ports; p++)
            {
                Complex slope = Lanes.Get(designs.ByCoupling + n * ports + p, lane).Conjugate();
                slopes[p] = paired ? slope + Lanes.Get(designs.ByCoupling + (n + 1) * ports + p, lane) : slope;
            }

            if (onAxis)
                TurnBack(slopes, designs.D + n * ports, lane, couplings + mode * ports);
            n += paired ? 2 : 1;
        }
    }

    /// <summary>Undoes the turn that made an axis mode's given couplings real.</summary>
    [MethodImpl(Inline)]
    private readonly void TurnBack<T>(Complex* slopes, ComplexLanes<T>* real, int lane, Complex* given)
        where T : unmanaged, ILanes<T>
    {
        Complex turn = default;
        for (int p = 0; p < batch.Ports; p++)
            turn += Lanes.Get(real + p, lane).Real * given[p];
        for (int p = 0; p < batch.Ports; p++)
            slopes[p] = slopes[p].Real / turn.Magnitude * turn;
    }
}
