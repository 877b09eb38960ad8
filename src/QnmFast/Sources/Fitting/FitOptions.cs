namespace QnmFast;

/// <summary>Solves a device directly.</summary>
/// <param name="frequencies">Real frequencies, in no particular order.</param>
/// <param name="s">Receives S_pq in exp(−iωt) at <c>[(f * ports + p) * ports + q]</c>.</param>
public delegate void ScatteringSolver(ReadOnlySpan<double> frequencies, Span<Complex> s);

/// <summary>What a <see cref="BandFit"/> aims for, and what it may spend.</summary>
public sealed record FitOptions
{
    /// <summary>The largest error wanted in an entry of S, from 1e-12 to 0.1.</summary>
    public double Accuracy { get; init; } = 1e-6;

    /// <summary>
    /// The most frequencies to solve at. A fit that runs into the limit ends with its best table and a warning.
    /// </summary>
    public int MaxSolves { get; init; } = 1000;

    /// <summary>
    /// The fewest frequencies asked for at once. More keep more machines busy, for a few more solves in all.
    /// </summary>
    public int BatchSize { get; init; } = 2;

    /// <summary>
    /// The frequencies, in or near the band, at which a diffraction order or a waveguide's mode starts to carry power.
    /// </summary>
    public ReadOnlyMemory<double> Cutoffs { get; init; }

    /// <summary>
    /// Frequencies to solve at from the start, such as those of lines too narrow to be found by their tails.
    /// </summary>
    public ReadOnlyMemory<double> Seeds { get; init; }

    internal void Check()
    {
        if (Accuracy is not (>= Roundoff.Computed and <= 0.1))
            throw new ArgumentException(Invariant($"The accuracy is {Accuracy}; it must lie from 1e-12 to 0.1."));
        if (MaxSolves < 1 || BatchSize < 1)
            throw new ArgumentException("The limit on solves and the batch size must be positive.");
        if (!Array.TrueForAll([.. Cutoffs.Span, .. Seeds.Span], double.IsFinite))
            throw new ArgumentException("The cutoffs and the seeds must be finite.");
    }
}
