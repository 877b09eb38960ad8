namespace QnmFast.Fitting;

/// <summary>A table for one band, not yet marked with its resonances.</summary>
/// <param name="Table">The table.</param>
/// <param name="Evidence">What is known of S there.</param>
/// <param name="Error">
/// The larger of the evidence's error and the table's own miss, at the samples and across the band.
/// </param>
internal sealed record FittedPiece(ModeSet Table, Evidence Evidence, Peak Error)
{
    public bool MeetsGoal => Error.Value <= Evidence.Precision.Goal;

    /// <summary>Whether the table also has the form that its data calls for.</summary>
    public bool IsGood => MeetsGoal && !(Table.IsGeneral && Evidence.IsLosslessAndReciprocal);

    public static FittedPiece From(Evidence evidence, bool mayFallBack, CancellationToken cancellation)
    {
        // The general form would only follow a doubtful fit into its faults.
        mayFallBack &= evidence.Error.Value <= evidence.Precision.Goal;
        Candidate candidate =
            Realization.Build(new Target(evidence.FullFit), evidence.Precision, mayFallBack, cancellation);
        Peak atSamples = Misfit.Of(candidate.Model, [.. evidence.Checks, .. evidence.Trial.Samples]);
        return new FittedPiece(candidate.Model.Modes, evidence, Peak.Worst(evidence.Error, candidate.Error, atSamples));
    }
}
