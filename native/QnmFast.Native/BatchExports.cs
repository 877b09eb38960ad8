namespace QnmFast.Native;

/// <summary>The batches and objectives of qnmfast.h, which documents each function.</summary>
internal static unsafe class BatchExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solve")]
    public static int Solve(
        Complex* poles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        int modes,
        int ports,
        Complex* k,
        long kLength,
        SolveStatus* status,
        long designs,
        int threads) => Guard(() => MMatrixBatch.Solve(
            Array(poles, polesLength, "poles"), Array(couplings, couplingsLength, "couplings"), modes, ports,
            Array(k, kLength, "k"),
            Array(status, designs, "status"), new BatchOptions { Run = Threads(threads) }));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_batch_create")]
    public static int CreateBatch(
        int modes,
        int ports,
        double* frequencies,
        long points,
        Options* options,
        nint* batch) =>
        Create(batch, () =>
            new DesignBatch(modes, ports, Array(frequencies, points, "frequencies"), Options.Read(options)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_batch_sweep")]
    public static int Sweep(
        nint batch,
        Complex* poles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        Complex* s,
        long length,
        SolveStatus* status,
        long designs,
        int threads) =>
        Guard(() =>
            Target<DesignBatch>(batch, "batch")
                .Sweep(
                    Array(poles, polesLength, "poles"),
                    Array(couplings, couplingsLength, "couplings"),
                    Array(s, length, "s"),
                    Array(status, designs, "status"),
                    Threads(threads)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_batch_evaluate")]
    public static int Evaluate(
        nint batch,
        nint objective,
        Complex* poles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        double* values,
        SolveStatus* status,
        long designs,
        Complex* poleGradients,
        Complex* couplingGradients,
        int threads) =>
        Guard(() =>
        {
            DesignBatch plan = Target<DesignBatch>(batch, "batch");
            Objective goal = Target<Objective>(objective, "objective");
            Span<Complex> w = Array(poles, polesLength, "poles"),
                d = Array(couplings, couplingsLength, "couplings");
            if (poleGradients == null && couplingGradients == null)
            {
                plan.Evaluate(
                    w, d, goal, Array(values, designs, "values"), Array(status, designs, "status"), Threads(threads));
                return;
            }

            plan.Gradient(
                w,
                d,
                goal,
                Array(values, designs, "values"),
                Array(poleGradients, polesLength, "pole_gradients"),
                Array(couplingGradients, couplingsLength, "coupling_gradients"),
                Array(status, designs, "status"),
                Threads(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_batch_sweep_lossy")]
    public static int SweepLossy(
        nint batch,
        Complex* poles,
        Complex* lossyPoles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        Complex* s,
        long length,
        SolveStatus* status, long designs, int threads) => Guard(() => Target<DesignBatch>(batch, "batch").SweepLossy(
            Array(poles, polesLength, "poles"),
            Array(lossyPoles, polesLength, "lossy_poles"),
            Array(couplings, couplingsLength, "couplings"),
            Array(s, length, "s"),
            Array(status, designs, "status"),
            Threads(threads)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_batch_evaluate_lossy")]
    public static int EvaluateLossy(
        nint batch,
        nint objective,
        Complex* poles,
        Complex* lossyPoles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        double* values,
        SolveStatus* status,
        long designs,
        Complex* poleGradients,
        Complex* lossyPoleGradients,
        Complex* couplingGradients,
        int threads) => Guard(() =>
        {
            DesignBatch plan = Target<DesignBatch>(batch, "batch");
            Objective goal = Target<Objective>(objective, "objective");
            Span<Complex> w = Array(poles, polesLength, "poles"), lossy = Array(lossyPoles, polesLength, "lossy_poles");
            Span<Complex> d = Array(couplings, couplingsLength, "couplings");
            Span<double> results = Array(values, designs, "values");
            Span<SolveStatus> outcomes = Array(status, designs, "status");
            if (poleGradients == null && lossyPoleGradients == null && couplingGradients == null)
            {
                plan.EvaluateLossy(w, lossy, d, goal, results, outcomes, Threads(threads));
                return;
            }

            Span<Complex> byPole = Array(poleGradients, polesLength, "pole_gradients");
            Span<Complex> byLossyPole = Array(lossyPoleGradients, polesLength, "lossy_pole_gradients");
            Span<Complex> byCoupling = Array(couplingGradients, couplingsLength, "coupling_gradients");
            plan.GradientLossy(w, lossy, d, goal, results, byPole, byLossyPole, byCoupling, outcomes, Threads(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_objective_least_squares")]
    public static int LeastSquares(
        PortPair* entries,
        long count,
        Complex* target,
        double* weights,
        long length,
        nint* objective) =>
        Create(objective, () => Objective.LeastSquares(
            Array(entries, count, "entries"), Array(target, length, "target"), Weights(weights, length)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_objective_power")]
    public static int Power(
        PortPair* entries,
        long count,
        double* target,
        double* weights,
        long length,
        nint* objective) =>
        Create(objective, () => Objective.PowerLeastSquares(
            Array(entries, count, "entries"), Array(target, length, "target"), Weights(weights, length)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_objective_average")]
    public static int Average(
        int output,
        int input,
        double* frequencies,
        long points,
        double from,
        double to,
        nint* objective) =>
        Create(objective, () =>
            Objective.BandAverage(new(output, input), Array(frequencies, points, "frequencies"), from, to));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_objective_mask")]
    public static int Mask(
        int output,
        int input,
        double* frequencies,
        long points,
        Band* bands,
        long count,
        nint* objective) =>
        Create(objective, () => Objective.MaskMargin(
            new(output, input),
            Array(frequencies, points, "frequencies"),
            [.. Array(bands, count, "bands").ToArray().Select(band => band.ToMaskBand())]));

    private static Span<double> Weights(double* weights, long length) =>
        weights == null ? [] : Array(weights, length, "weights");
}
