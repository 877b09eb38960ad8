namespace QnmFast.Fitting;

/// <summary>
/// One table for several pieces. It is made from their fits, which together know S everywhere on the band.
/// </summary>
internal static class JoinedTable
{
    /// <summary>The work is cubic in the number of poles.</summary>
    private const int MostPoles = 800;

    public static (ModeSet Table, Peak Error) Build(Validation[] pieces, CancellationToken cancellation)
    {
        var target = new Target([.. pieces.Select(piece => piece.FullFit)]);
        if (target.Poles.Length > MostPoles)
        {
            throw new NumericalException(
                $"From {target.Band} there are about {target.Poles.Length} poles, "
                + $"and one fitted table takes {MostPoles}. Narrow the band; a sweep has no such limit.");
        }

        Precision precision = pieces.MaxBy(piece => piece.Precision.Goal)!.Precision;
        Candidate joined = Realization.Build(target, precision, mayFallBack: true, cancellation);
        Peak atSamples =
            Misfit.Of(joined.Model, [.. pieces.SelectMany(piece => piece.Checks.Concat(piece.Trial.Samples))]);
        return (joined.Model.Modes, Peak.Worst([joined.Error, atSamples, .. pieces.Select(piece => piece.Error)]));
    }
}
