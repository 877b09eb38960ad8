namespace QnmFast;

/// <summary>Writes S row by row, in exp(−iωt), at each of a few points.</summary>
/// <param name="points">For each point, its parameters and then its frequency.</param>
/// <param name="s">Receives one matrix after another.</param>
public delegate void FamilySolver(ReadOnlySpan<double> points, Span<Complex> s);

/// <summary>How a <see cref="Family"/> is built.</summary>
public sealed record FamilyOptions
{
    /// <summary>The largest error in an entry of S.</summary>
    public double Accuracy { get; init; } = 1e-4;

    /// <summary>The samples after which the search ends with a warning.</summary>
    public int MaxSolves { get; init; } = 10_000;

    /// <summary>
    /// For each diffraction order or guided mode that starts to carry power in or near the band, the frequency at which
    /// it does, as a smooth function of the parameters.
    /// </summary>
    public IReadOnlyList<Func<double[], double>> Cutoffs { get; init; } = [];

    /// <summary>Samples to start from, to which every new solve is added.</summary>
    public FamilySamples? Samples { get; init; }

    internal void Check()
    {
        const double Finest = 1e-7;
        if (Accuracy is not (>= Finest and <= 0.1))
            throw new ArgumentException(Invariant($"The accuracy is {Accuracy}; it must be from 1e-7 to 0.1."));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MaxSolves);
    }
}
