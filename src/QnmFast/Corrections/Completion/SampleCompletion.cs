namespace QnmFast;

/// <summary>Completes a table against a few direct samples, and measures how well it would foretell another.</summary>
internal sealed class SampleCompletion(ModeSet modes, RisingProgress progress, CancellationToken cancellation)
{
    /// <summary>More samples than this are thinned.</summary>
    private const int MostSamples = 64;

    /// <summary>A misfit under the first is as good as samples allow, and one past the second warns.</summary>
    private const double GoodFit = 1e-3, PoorFit = 0.02;

    /// <summary>
    /// A sample that was left out may be missed by this. Its gap is twice as wide as any that the result has, so it is
    /// allowed more than the misfit.
    /// </summary>
    private const double PoorPrediction = 0.05;

    /// <summary>The samples are left out in at most so many interleaved groups.</summary>
    private const int MostFolds = 12;

    /// <summary>The error in S that an added mode's offset of one counts as.</summary>
    private const double Pull = 1e-4;

    public CompletionResult Run(DirectSamples given)
    {
        given.Check(modes.Ports);
        Reciprocity.CheckTunable(modes);
        if (modes.Count == 0)
            throw new ArgumentException("A table with no modes has nothing to complete; fit the samples instead.");
        DirectSamples samples = given.Thinned(MostSamples, modes.Ports);
        if (new CompletionProblem(modes, samples).Work(4) * modes.Ports * modes.Ports > Completion.MostWork / 2)
        {
            throw new ArgumentException(
                "The table is too large to complete against samples; keep the modes near their band.");
        }

        var nothingMore = Supplement.None(modes.Ports);
        double Misfit(Attempt attempt, bool doubtsLines) =>
            new CompletionProblem(attempt.Tuning.Modes, samples, doubtsLines).Errors(nothingMore).Misfit;

        // If the samples cannot all be met, those beside sharp lines are the first to doubt.
        Attempt best = Follow(samples, doubtsLines: false);
        if (!(Misfit(best, doubtsLines: false) <= GoodFit))
        {
            Attempt other = Follow(samples, doubtsLines: true);
            if (Misfit(other, doubtsLines: true) < Misfit(best, doubtsLines: true) / 2)
                best = other;
        }

        double error = Misfit(best, best.DoubtsLines);
        IReadOnlyList<string> warnings =
            Diagnostic.AsLines([.. Diagnostic.Of(best.Tuning.Warnings), .. Doubts(best, samples, error)]);
        return new CompletionResult(best.Tuning, best.Tuning.Modes.Count - modes.Count, null, error, warnings);
    }

    private Attempt Follow(DirectSamples samples, bool doubtsLines)
    {
        // A delay that all ports share winds the phases, so it needs several starts.
        var problem = new CompletionProblem(modes, samples, doubtsLines) { Pull = Pull };
        var search = new SupplementSearch(problem, modes, progress, cancellation);
        double[] shared = samples.S.IsEmpty ? [0] : [0, 0.5, 1, 2, -0.5];
        double unit = problem.Range.Span / Math.Max(problem.Range.Top, problem.Range.Span);
        IEnumerable<Supplement> starts =
            shared.Select(delay => new Supplement([], [.. Enumerable.Repeat(delay * unit, modes.Ports)]));
        Supplement supplement = search.AmongSamples(starts, [.. samples.Frequencies.Span]);
        var run = new RunOptions { Cancellation = cancellation };
        TuningResult tuning = Completion.Tune(problem.Apply(supplement), TuningMethod.Angle, run);
        return new Attempt(supplement, tuning, doubtsLines);
    }

    private IEnumerable<Diagnostic> Doubts(Attempt attempt, DirectSamples samples, double misfit)
    {
        if (!(misfit <= PoorFit))
        {
            yield return new(
                Doubt.SamplesMissed,
                $"The completed table still misses the samples by {misfit:g2}. "
                + $"They may be of another device, unit, time convention or reference plane, "
                + $"or the table may lack a sharp mode.");
        }
        else if (WorstPrediction(attempt, samples) is { Value: not <= PoorPrediction } missed)
        {
            yield return new(
                Doubt.SampleNotForetold,
                $"Completed without the sample at {Phrase.At(missed.Frequency)}, "
                + $"the table misses it by {missed.Value:g2}, so between the samples S may be that far off. "
                + $"The table may lack a mode near there; add it, or more samples.");
        }
    }

    /// <summary>Leaves each sample out in turn, and lets the added modes settle on the rest.</summary>
    private Peak WorstPrediction(Attempt attempt, DirectSamples samples)
    {
        int count = samples.Frequencies.Length;
        int folds = Math.Min(count, MostFolds);
        CompletionProblem With(Func<int, bool> isKept) =>
            new(modes, samples.Keeping(isKept, modes.Ports), attempt.DoubtsLines) { Pull = Pull };

        List<Peak> errors = [];
        for (int fold = 0; fold < folds && count > 1; fold++)
        {
            var search = new SupplementSearch(With(i => i % folds != fold), modes, progress, cancellation);
            Supplement without = search.Settle(attempt.Supplement);
            for (int left = fold; left < count; left += folds)
                errors.Add(new Peak(With(i => i == left).Errors(without).Misfit, samples.Frequencies.Span[left]));
        }

        return Peak.Worst(errors);
    }

    private sealed record Attempt(Supplement Supplement, TuningResult Tuning, bool DoubtsLines);
}
