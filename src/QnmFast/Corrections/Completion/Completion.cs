namespace QnmFast;

/// <summary>A completed table, and what was done to it.</summary>
/// <param name="Tuning">
/// The last tuning. Its modes are the result: the table's own in their order, and then any added ones.
/// </param>
/// <param name="AddedModes">The number of broad modes added; they are marked as background.</param>
/// <param name="Fallback">
/// Why the table was only tuned by <see cref="TuningMethod.Auto"/>; null if it was completed, or needed nothing.
/// </param>
/// <param name="SampleError">The root mean square misfit at the samples, in S or in power; NaN without samples.</param>
/// <param name="Warnings">Reasons to doubt the result, the tuning's included.</param>
public sealed record CompletionResult(
    TuningResult Tuning,
    int AddedModes,
    string? Fallback,
    double SampleError,
    IReadOnlyList<string> Warnings)
{
    /// <summary>The completed modes, unitary and symmetric.</summary>
    public ModeSet Modes => Tuning.Modes;
}

/// <summary>
/// A table lacks its far modes, which shows as an S that is not symmetric. Tuning bends the true couplings to hide
/// that. Completion leaves them nearly untouched, and adds a few broad modes and port delays that stand for the missing
/// ones.
/// </summary>
public static class Completion
{
    /// <summary>The most multiplications in one Jacobian.</summary>
    private const double MostWork = 3e7;

    /// <summary>
    /// The asymmetry left by noise in the couplings, past which added modes would follow the noise and do harm.
    /// </summary>
    private const double LargestNoise = 0.007;

    /// <summary>More samples than this are thinned.</summary>
    private const int MostSamples = 64;

    /// <summary>
    /// A misfit under the first is as good as samples allow, and one past the second draws a warning.
    /// </summary>
    private const double GoodFit = 1e-3, PoorFit = 0.02;

    /// <summary>
    /// Completes a reciprocal device's table. Where that cannot gain, the table is tuned instead, and the result says
    /// why.
    /// </summary>
    /// <param name="modes">The modes, as the eigensolver gave them.</param>
    /// <param name="samples">
    /// Direct data. It also supplies broad modes that the eigensolver missed, which symmetry alone cannot show.
    /// </param>
    /// <param name="run">Cancellation and progress.</param>
    /// <exception cref="ArgumentException">
    /// The background cannot be reciprocal, or the table is general, or too large for its samples.
    /// </exception>
    public static CompletionResult Complete(ModeSet modes, DirectSamples? samples = null, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        var progress = new RisingProgress(run?.Progress);
        CompletionResult result = samples is null
            ? BySymmetry(modes, progress, run)
            : BySamples(modes, samples, progress, run);
        progress.Report(1);
        return result;
    }

    private static CompletionResult BySymmetry(ModeSet modes, RisingProgress progress, RunOptions? run)
    {
        CancellationToken cancellation = run?.Cancellation ?? default;
        CompletionResult OnlyTuned(string? reason)
        {
            TuningResult tuning = Tune(
                modes,
                TuningMethod.Auto,
                new RunOptions { Cancellation = cancellation, Progress = progress });
            return new CompletionResult(tuning, 0, reason, double.NaN, tuning.Warnings);
        }

        if (Reciprocity.Asymmetry(modes, cancellation).Value <= Reciprocity.Negligible)
            return OnlyTuned(null);
        Reciprocity.CheckTunable(modes);
        if (!Reciprocity.HasPortsApart(modes))
            return OnlyTuned("its direct matrix already states the whole background");

        // Symmetry gives ports − 1 equations for each mode off the axis. An added mode brings as many, and 2·ports
        // unknowns.
        int ports = modes.Ports, added = Math.Max(2, ports);
        int equations = (ports - 1) * Enumerable.Range(0, modes.Count).Count(n => !modes.IsOnAxis(n));
        int Spare() => equations - added * (ports + 1) - (ports - 1);
        while (added > 0 && Spare() < 2)
            added--;
        if (added == 0)
            return OnlyTuned("it has too few modes to show what is missing");
        var problem = new CompletionProblem(modes, null);
        if (problem.Work(added) * added * (2 * ports + 3) > MostWork)
            return OnlyTuned("it is too large");

        var search = new SupplementSearch(problem, modes, progress, cancellation);
        Supplement delays = search.DelaysOnly();
        double before = problem.Errors(delays).Asymmetry;
        problem.Pull = 0.003 * before;
        Supplement supplement = search.PastTheEnds(delays, added);
        double left = problem.Errors(supplement).Asymmetry;

        // The unknowns absorb their share of any noise, and with few equations to spare they may by chance absorb the
        // rest.
        double noise = left * Math.Sqrt((double)equations / Spare());
        if (!(left <= before / 5 && noise <= LargestNoise * Math.Min(1, Spare() / 5.0)))
            return OnlyTuned(
                "added modes do not remove its asymmetry, which is then noise in its couplings or a missing broad "
                + "mode");

        TuningResult last =
            Tune(problem.Apply(supplement), TuningMethod.Angle, new RunOptions { Cancellation = cancellation });
        return last.Asymmetry <= Reciprocity.Tolerance
            ? new CompletionResult(last, added, null, double.NaN, last.Warnings)
            : OnlyTuned("with added modes it overlaps too much to be tuned");
    }

    private static CompletionResult BySamples(
        ModeSet modes,
        DirectSamples samples,
        RisingProgress progress,
        RunOptions? run)
    {
        CancellationToken cancellation = run?.Cancellation ?? default;
        samples.Check(modes.Ports);
        Reciprocity.CheckTunable(modes);
        if (modes.Count == 0)
            throw new ArgumentException(
                "A table with no modes has nothing to complete; fit the samples instead.", nameof(modes));
        samples = samples.Thinned(MostSamples, modes.Ports);
        if (new CompletionProblem(modes, samples).Work(4) * modes.Ports * modes.Ports > MostWork / 2)
            throw new ArgumentException(
                "The table is too large to complete against samples; keep the modes near their band.",
                nameof(modes));
        double Misfit(TuningResult result, bool doubtsLines) =>
            new CompletionProblem(result.Modes, samples, doubtsLines).Errors(Supplement.None(modes.Ports)).Misfit;

        // If the samples cannot all be met, those beside sharp lines are the first to doubt.
        TuningResult tuning = FollowSamples(modes, samples, doubtsLines: false, progress, cancellation);
        double error = Misfit(tuning, doubtsLines: false);
        if (!(error <= GoodFit))
        {
            TuningResult other = FollowSamples(modes, samples, doubtsLines: true, progress, cancellation);
            if (Misfit(other, doubtsLines: true) < Misfit(tuning, doubtsLines: true) / 2)
                (tuning, error) = (other, Misfit(other, doubtsLines: true));
        }

        List<string> warnings = [.. tuning.Warnings];
        if (!(error <= PoorFit))
        {
            warnings.Add(
                Invariant($"The completed table still misses the samples by {error:g2}. They may be of another ")
                    + "device, unit, time convention or reference plane, or the table may lack a sharp mode.");
        }

        return new CompletionResult(tuning, tuning.Modes.Count - modes.Count, null, error, warnings);
    }

    private static TuningResult FollowSamples(
        ModeSet modes,
        DirectSamples samples,
        bool doubtsLines,
        RisingProgress progress,
        CancellationToken cancellation)
    {
        // A delay that all ports share winds the phases, so it needs several starts.
        var problem = new CompletionProblem(modes, samples, doubtsLines) { Pull = 1e-4 };
        var search = new SupplementSearch(problem, modes, progress, cancellation);
        double[] shared = samples.S.IsEmpty ? [0] : [0, 0.5, 1, 2, -0.5];
        double unit = problem.Range.Span / Math.Max(problem.Range.Top, problem.Range.Span);
        IEnumerable<Supplement> starts =
            shared.Select(delay => new Supplement([], [.. Enumerable.Repeat(delay * unit, modes.Ports)]));
        Supplement supplement = search.AmongSamples(starts, [.. samples.Frequencies.Span]);
        return Tune(problem.Apply(supplement), TuningMethod.Angle, new RunOptions { Cancellation = cancellation });
    }

    private static TuningResult Tune(ModeSet modes, TuningMethod method, RunOptions run) =>
        Reciprocity.TuneWith(modes, new TuningOptions { Method = method, AcceptBest = true, Run = run });
}
