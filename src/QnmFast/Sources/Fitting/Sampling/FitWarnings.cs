namespace QnmFast.Fitting;

/// <summary>What a fit has to admit, each kind once.</summary>
internal static class FitWarnings
{
    public static IEnumerable<Diagnostic> Of(BandFit fit, Validation[] pieces, bool reachedLimit)
    {
        double accuracy = pieces[0].Precision.Accuracy;
        if (!(fit.Error.Value <= accuracy))
        {
            yield return new(
                Doubt.AccuracyMissed,
                $"The accuracy of {accuracy:g2} was not reached: "
                + $"S may be off by {fit.Error.Value:g2} at {Phrase.AtFrequency(fit.Error.Frequency, 9)}. "
                + $"{Cause(fit, pieces, reachedLimit)}");
        }

        Diagnostic[] ofTails = OfTails([.. pieces.SelectMany(piece => piece.UncheckedLines)]);
        if (ofTails is [Diagnostic unseen])
        {
            yield return unseen;
        }
        else if (Array.Find(pieces, piece => !piece.IsChecked) is { } thin)
        {
            yield return new(
                Doubt.FewChecks,
                $"From {thin.Band}, only {thin.Checks.Length} sample(s) could be spared to measure "
                + $"the error.");
        }

        if (fit.Tables.Any(table => table.IsGeneral)
            && Array.TrueForAll(pieces, piece => piece.IsLosslessAndReciprocal))
        {
            yield return new(
                Doubt.NotUnitary,
                $"The data is lossless and reciprocal, but no ordinary table followed it closely enough: "
                + $"it may not be causal, be in exp(+jωt), end at a cutoff, or hold a long delay or a double pole. "
                + $"The general form is used, which is unitary only to its error.");
        }
    }

    /// <summary>One warning, if there are any such lines.</summary>
    public static Diagnostic[] OfTails(SpectralLine[] lines)
    {
        if (lines.Length == 0)
            return [];
        SpectralLine narrowest = lines.MinBy(line => line.HalfWidth);
        return
        [
            new(
                Doubt.UnsampledLine,
                $"{lines.Length} line(s) are known only from their tails, "
                + $"with no spare sample inside to check them; "
                + $"the narrowest is at {Phrase.At(narrowest.Center, 12)}, "
                + $"with decay {Phrase.Width(narrowest.HalfWidth, narrowest.Center, 3)}."),
        ];
    }

    private static string Cause(BandFit fit, Validation[] pieces, bool reachedLimit)
    {
        double noise = pieces.Max(piece => piece.Precision.Noise);
        if (noise > pieces[0].Precision.Accuracy / 100)
            return Invariant($"The samples seem to have noise of about {noise:g1}; ")
                + "solve more accurately, or ask for less.";
        if (pieces.Max(piece => piece.Precision.Rounding) > fit.Error.Value / 3)
            return "A line is so narrow that rounding its frequency to double precision does that much.";
        if (reachedLimit)
            return Invariant($"The limit on solves stopped the fit after {fit.Solves}; raise it, or narrow the band.");
        if (!Array.TrueForAll(pieces, piece => piece.Error.Value <= piece.Precision.Goal))
            return "There may be too few samples there, a cutoff, or a line too narrow for double precision.";

        // S is known well enough, so the fault is the table's.
        static bool HasGrowingPole(Validation piece) =>
            piece.FullFit.PoleFrequencies.Any(pole =>
                pole.Imaginary > 0 && piece.Band.DistanceTo(pole) < piece.Band.Width);
        return Array.Exists(pieces, HasGrowingPole)
            ? "S seems to have a pole above the real axis, which no stable model holds: "
                + "it may be in exp(+jωt), past a lasing threshold, or from a material that is not causal."
            : "No one table follows this band; narrow it.";
    }
}
