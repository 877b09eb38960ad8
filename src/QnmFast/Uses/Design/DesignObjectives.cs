namespace QnmFast;

/// <summary>
/// A caller's own objective. Each design starts from a fresh copy of the struct, and sees its spectrum in short pieces.
/// </summary>
public interface ISpectrumReducer
{
    /// <summary>The objective, once every piece has been added.</summary>
    double Result { get; }

    /// <summary>Takes one entry at consecutive frequencies. An entry's pieces come in the grid's order.</summary>
    /// <param name="entry">The entry's position among those asked for.</param>
    /// <param name="first">The grid index of the first value.</param>
    /// <param name="real">The real parts.</param>
    /// <param name="imaginary">The imaginary parts.</param>
    void Add(int entry, int first, ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary);
}

/// <summary>
/// From modes to one number per design, without storing spectra. Poles, couplings and statuses are as for
/// <see cref="DesignBatch.Sweep"/>; a design that fails gets NaN.
/// </summary>
public static class DesignObjectives
{
    /// <summary>Writes each design's objective.</summary>
    public static void Evaluate(
        this DesignBatch batch, ReadOnlySpan<Complex> poles, ReadOnlySpan<Complex> couplings, Objective objective,
        Span<double> values,
        Span<SolveStatus> status, RunOptions? run =
            null) => Evaluate(new Designs(batch, poles, couplings, status), objective, values, run);

    /// <summary>Writes each lossy design's objective; see <see cref="DesignBatch.SweepLossy"/>.</summary>
    public static void EvaluateLossy(
        this DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> lossyPoles,
        ReadOnlySpan<Complex> couplings,
        Objective objective,
        Span<double> values,
        Span<SolveStatus> status,
        RunOptions? run = null) =>
        Evaluate(new Designs(batch, poles, couplings, status).WithLoss(lossyPoles), objective, values, run);

    /// <summary>
    /// Writes each design's objective J and its gradient, laid out like the poles and the couplings, as ∂J/∂Re z +
    /// i·∂J/∂Im z. A mirror moves with its mode, and a mode on the axis stays on it. The gradient needs the residues,
    /// so heavily overlapping modes give <see cref="SolveStatus.IllConditioned"/>: the value is right, and the gradient
    /// may have under six digits.
    /// </summary>
    public static void Gradient(
        this DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Objective objective,
        Span<double> values,
        Span<Complex> poleGradients,
        Span<Complex> couplingGradients,
        Span<SolveStatus> status,
        RunOptions? run = null) =>
        Differentiate(
            new Designs(batch, poles, couplings, status),
            objective,
            values,
            poleGradients,
            [],
            couplingGradients,
            run);

    /// <summary>
    /// As <see cref="Gradient"/> for lossy designs, with the lossless and the lossy poles as separate variables. Where
    /// a pole's absorption stays fixed as it moves, its gradient is the sum of the two.
    /// </summary>
    public static void GradientLossy(
        this DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> lossyPoles,
        ReadOnlySpan<Complex> couplings,
        Objective objective,
        Span<double> values,
        Span<Complex> poleGradients,
        Span<Complex> lossyPoleGradients,
        Span<Complex> couplingGradients,
        Span<SolveStatus> status,
        RunOptions? run = null)
    {
        Designs designs = new Designs(batch, poles, couplings, status).WithLoss(lossyPoles);
        Differentiate(designs, objective, values, poleGradients, lossyPoleGradients, couplingGradients, run);
    }

    /// <summary>Writes each design's <see cref="ISpectrumReducer.Result"/> over some entries.</summary>
    public static void Reduce<TReducer>(
        this DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        ReadOnlySpan<PortPair> entries,
        TReducer reducer,
        Span<double> values,
        Span<SolveStatus> status,
        RunOptions? run = null)
        where TReducer : struct, ISpectrumReducer =>
        Reduce(new Designs(batch, poles, couplings, status), entries, reducer, values, run);

    /// <summary>Writes each lossy design's <see cref="ISpectrumReducer.Result"/> over some entries.</summary>
    public static void ReduceLossy<TReducer>(
        this DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> lossyPoles,
        ReadOnlySpan<Complex> couplings,
        ReadOnlySpan<PortPair> entries,
        TReducer reducer,
        Span<double> values,
        Span<SolveStatus> status,
        RunOptions? run = null)
        where TReducer : struct, ISpectrumReducer =>
        Reduce(new Designs(batch, poles, couplings, status).WithLoss(lossyPoles), entries, reducer, values, run);

    private static void Evaluate(in Designs designs, Objective objective, Span<double> values, RunOptions? run)
    {
        Check(designs, objective, values);
        ObjectiveTask.Run(designs, objective, values, [], [], [], run);
    }

    private static void Differentiate(
        in Designs designs,
        Objective objective,
        Span<double> values,
        Span<Complex> poleGradients,
        Span<Complex> lossyPoleGradients,
        Span<Complex> couplingGradients,
        RunOptions? run)
    {
        Extent results = Check(designs, objective, values);
        Extent byPole = designs.CheckOutput(poleGradients, designs.Poles.Length, "one per pole");
        Extent byLossyPole = designs.CheckOutput(lossyPoleGradients, designs.LossyPoles.Length, "one per pole");
        Extent byCoupling = designs.CheckOutput(couplingGradients, designs.Couplings.Length, "one per coupling");
        byPole.KeepClearOf(results);
        byLossyPole.KeepClearOf(results, byPole);
        byCoupling.KeepClearOf(results, byPole, byLossyPole);
        if (!objective.IsSmooth)
            throw new ArgumentException(
                "A worst margin has no gradient; use a least-squares objective.", nameof(objective));
        ObjectiveTask.Run(designs, objective, values, poleGradients, lossyPoleGradients, couplingGradients, run);
    }

    private static void Reduce<TReducer>(
        in Designs designs,
        ReadOnlySpan<PortPair> entries,
        TReducer reducer,
        Span<double> values,
        RunOptions? run)
        where TReducer : struct, ISpectrumReducer
    {
        Entry[] chosen = Objective.EntriesOf(entries);
        Objective.CheckEntries(chosen, designs.Batch.Ports);
        designs.CheckOutput(values, designs.Status.Length, "one per design");
        ReducerTask<TReducer>.Run(designs, chosen, reducer, values, run);
    }

    private static Extent Check(in Designs designs, Objective objective, Span<double> values)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Objective.CheckEntries(objective.Entries, designs.Batch.Ports);
        objective.CheckGrid(designs.Batch.Frequencies);
        return designs.CheckOutput(values, designs.Status.Length, "one per design");
    }
}
