namespace QnmFast;

/// <summary>How the samples of a <see cref="MeasuredFit"/> count.</summary>
public enum FitWeighting
{
    /// <summary>All alike, as suits noise of one level.</summary>
    Uniform,

    /// <summary>Each over its own size, down to 1e-5 of the largest, so that a stop band fits in decibels.</summary>
    Relative,
}

/// <summary>What a <see cref="MeasuredFit"/> is told. Whatever is left null, it finds from the data.</summary>
public sealed record MeasuredFitOptions
{
    /// <summary>
    /// The number of poles, with a resonance and its mirror as two. A sample at zero frequency may add one.
    /// </summary>
    public int? Order { get; init; }

    /// <summary>The band to fit. Samples outside it are not used.</summary>
    public FrequencyBand? Band { get; init; }

    /// <summary>
    /// The rms error at which no more poles are added, even if it is over the noise; from 1e-12 to 0.1.
    /// </summary>
    public double Accuracy { get; init; } = 1e-6;

    /// <summary>How the samples count.</summary>
    public FitWeighting Weighting { get; init; }

    /// <summary>Whether each port may have a cable's delay.</summary>
    public bool FitDelays { get; init; } = true;

    /// <summary>
    /// Whether to rule out gain. By default that is done for data that is passive, or within 1% or its noise of that.
    /// </summary>
    public bool? Passive { get; init; }

    /// <summary>Whether S is symmetric. By default it is if the data is, within its noise.</summary>
    public bool? Reciprocal { get; init; }

    /// <summary>
    /// Whether the model has mirror modes, and so a real response, as a circuit needs. By default it has, unless they
    /// would cost accuracy or the band has negative frequencies.
    /// </summary>
    public bool? Mirror { get; init; }

    /// <summary>The accuracy that the user asked for, where a finer one is aimed at.</summary>
    internal double? Promised { get; init; }

    /// <summary>Whether something is asked for that only least squares can give.</summary>
    internal bool StatesAnything => this != new MeasuredFitOptions { Band = Band, Accuracy = Accuracy };

    internal void Check()
    {
        if (Accuracy is not (>= Roundoff.Computed and <= 0.1))
            throw new ArgumentException(Invariant($"The accuracy is {Accuracy}; it must lie from 1e-12 to 0.1."));
        if (Order is < 0 or > MeasuredFit.MaxOrder)
            throw new ArgumentException(
                Invariant($"The order is {Order}; it must lie from 0 to the limit of {MeasuredFit.MaxOrder}."));
        if (!Enum.IsDefined(Weighting))
            throw new ArgumentException("The weighting is neither uniform nor relative.");
    }
}
