namespace QnmFast;

/// <summary>
/// What a <see cref="ModeSet"/> holds besides its poles and couplings. Whatever is left empty is absent.
/// </summary>
public sealed record ModeSetOptions
{
    /// <summary>
    /// Whether each mode off the imaginary axis brings its mirror (−conj w, conj D), as it does when real inputs give
    /// real outputs. Turn it off for rotating-wave and quantum problems.
    /// </summary>
    public bool Mirror { get; init; } = true;

    /// <summary>One pole per mode with absorption or gain turned on.</summary>
    public ReadOnlyMemory<Complex> LossyPoles { get; init; }

    /// <summary>One flag per mode, set for the low-Q modes that make up the background.</summary>
    public ReadOnlyMemory<bool> Background { get; init; }

    /// <summary>One delay τ per port, in 1/(frequency unit): S becomes E·S·E with E = diag exp(2πi·f·τ).</summary>
    public ReadOnlyMemory<double> PortDelays { get; init; }

    /// <summary>
    /// A constant background C in place of −I, row by row: unitary, unless there are <see cref="InputCouplings"/>.
    /// </summary>
    public ReadOnlyMemory<Complex> Direct { get; init; }

    /// <summary>
    /// Mode n's coupling from port q at <c>[n * ports + q]</c>, in place of the one that unitarity gives. The set then
    /// has the general form S = C − Σₙ Dₙ·Kₙᵗ/(i(f − wₙ)), for a lossy, leaky or non-reciprocal device, and the scale
    /// of Dₙ counts.
    /// </summary>
    public ReadOnlyMemory<Complex> InputCouplings { get; init; }

    /// <summary>Where the modes give the device's S, if that is known to be a band only.</summary>
    public FrequencyBand? Band { get; init; }

    /// <summary>
    /// One per mode: the errors of its frequency and decay, as real and imaginary part; NaN if unknown.
    /// </summary>
    public ReadOnlyMemory<Complex> PoleErrors { get; init; }
}
