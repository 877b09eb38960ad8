namespace QnmFast.Fitting;

/// <summary>Chooses the form of a table from what its data obeys.</summary>
internal static class Realization
{
    /// <summary>The share of the error that the step from a fit to a table may use.</summary>
    private const double Share = 0.1;

    /// <summary>
    /// An ordinary table for lossless, reciprocal data, and a general one otherwise. The first kind is always causal
    /// and passive, so it cannot follow data that is not; the general form then takes over, if
    /// <paramref name="mayFallBack"/>.
    /// </summary>
    public static Candidate Build(Target target, Precision precision, bool mayFallBack, CancellationToken cancellation)
    {
        double tolerance = Share * precision.Aim;
        (bool lossless, bool reciprocal) = target.Constraints(precision);
        Candidate? unitary = lossless && reciprocal ? UnitaryTable.Build(target, tolerance, cancellation) : null;
        if (unitary is not null && (unitary.IsWithin(precision.Goal) || !mayFallBack))
            return unitary;
        Candidate general = GeneralTable.Build(target, reciprocal, tolerance, cancellation);
        return unitary is not null && unitary.IsWithin(2 * general.Error.Value) ? unitary : general;
    }
}
