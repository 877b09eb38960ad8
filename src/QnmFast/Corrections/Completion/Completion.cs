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
/// that. Completion leaves them nearly untouched.
/// It adds a few broad modes and port delays that stand for the missing ones.
/// </summary>
public static class Completion
{
    /// <summary>The most multiplications in one Jacobian.</summary>
    internal const double MostWork = 3e7;

    /// <summary>
    /// Completes a reciprocal device's table. Where that cannot gain, it is tuned, and the result says why.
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
        CancellationToken cancellation = run?.Cancellation ?? default;
        CompletionResult result = samples is null
            ? new SymmetryCompletion(modes, progress, cancellation).Run()
            : new SampleCompletion(modes, progress, cancellation).Run(samples);
        progress.Report(1);
        return result;
    }

    internal static TuningResult Tune(ModeSet modes, TuningMethod method, RunOptions run) =>
        Reciprocity.TuneWith(modes, new TuningOptions { Method = method, AcceptBest = true, Run = run });
}
