namespace QnmFast.Fitting;

/// <summary>A table for one band, not yet marked with its resonances.</summary>
/// <param name="Table">The table.</param>
/// <param name="Validation">What is known of S there.</param>
/// <param name="Error">
/// The larger of the validation's error and the table's own miss, at the samples and across the band.
/// </param>
internal sealed record FittedPiece(ModeSet Table, Validation Validation, Peak Error)
{
    public bool MeetsGoal => Error.Value <= Validation.Precision.Goal;

    /// <summary>Whether the table also has the form that its data calls for.</summary>
    public bool IsGood => MeetsGoal && !(Table.IsGeneral && Validation.IsLosslessAndReciprocal);

    public static FittedPiece From(Validation validation, bool mayFallBack, CancellationToken cancellation)
    {
        // The general form would only follow a doubtful fit into its faults.
        mayFallBack &= validation.Error.Value <= validation.Precision.Goal;
        Candidate candidate =
            Realization.Build(new Target(validation.FullFit), validation.Precision, mayFallBack, cancellation);
        Peak atSamples = Misfit.Of(candidate.Model, [.. validation.Checks, .. validation.Trial.Samples]);
        Peak error = Peak.Worst(validation.Error, candidate.Error, atSamples);
        return new FittedPiece(candidate.Model.Modes, validation, error);
    }
}
