namespace QnmFast;

/// <summary>A caller's own objective. Each design starts from a fresh copy of the struct, and sees its spectrum in short pieces.</summary>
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
        this DesignBatch batch, ReadOnlySpan<Complex> poles, ReadOnlySpan<Complex> couplings, Objective objective, Span<double> values,
        Span<SolveStatus> status, RunOptions? run = null)
    {
        Check(batch, poles, couplings, objective, values, status);
        ObjectiveTask.Run(batch, poles, couplings, objective, values, [], [], status, run);
    }

    /// <summary>
    /// Writes each design's objective J and its gradient, laid out like the poles and the couplings, as ∂J/∂Re z + i·∂J/∂Im z.
    /// A mirror moves with its mode, and a mode on the axis stays on it. The gradient needs the residues, so heavily overlapping
    /// modes give <see cref="SolveStatus.IllConditioned"/>: the value is right, and the gradient may have under six digits.
    /// </summary>
    public static void Gradient(
        this DesignBatch batch, ReadOnlySpan<Complex> poles, ReadOnlySpan<Complex> couplings, Objective objective, Span<double> values,
        Span<Complex> poleGradients, Span<Complex> couplingGradients, Span<SolveStatus> status, RunOptions? run = null)
    {
        Check(batch, poles, couplings, objective, values, status);
        MMatrixBatch.CheckOutput(poles, couplings, status, poleGradients, poles.Length, "one per pole");
        MMatrixBatch.CheckOutput(poles, couplings, status, couplingGradients, couplings.Length, "one per coupling");
        Extent.Of<Complex>(poleGradients).KeepClearOf(Extent.Of<Complex>(couplingGradients), Extent.Of<double>(values));
        Extent.Of<Complex>(couplingGradients).KeepClearOf(Extent.Of<double>(values));
        if (!objective.IsSmooth)
            throw new ArgumentException("A worst margin has no gradient; use a least-squares objective.", nameof(objective));
        ObjectiveTask.Run(batch, poles, couplings, objective, values, poleGradients, couplingGradients, status, run);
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
        where TReducer : struct, ISpectrumReducer
    {
        Entry[] chosen = Objective.EntriesOf(entries);
        Check(batch, poles, couplings, chosen, values, status);
        ReducerTask<TReducer>.Run(batch, poles, couplings, chosen, reducer, values, status, run);
    }

    private static void Check(
        DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Objective objective,
        Span<double> values,
        Span<SolveStatus> status)
    {
        ArgumentNullException.ThrowIfNull(objective);
        Check(batch, poles, couplings, objective.Entries, values, status);
        objective.CheckGrid(batch.Frequencies);
    }

    private static void Check(
        DesignBatch batch,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        Entry[] entries,
        Span<double> values,
        Span<SolveStatus> status)
    {
        ArgumentNullException.ThrowIfNull(batch);
        MMatrixBatch.CheckDesigns(poles, couplings, batch.Modes, batch.Ports, status.Length);
        MMatrixBatch.CheckOutput(poles, couplings, status, values, status.Length, "one per design");
        Objective.CheckEntries(entries, batch.Ports);
    }
}
