namespace QnmFast;

/// <summary>What a <see cref="ModeSet"/> holds besides its poles and couplings. Whatever is left empty is absent.</summary>
public sealed record ModeSetOptions
{
    /// <summary>
    /// Whether each mode off the imaginary axis brings its mirror (−conj w, conj D), as it does when real inputs give real
    /// outputs. Turn it off for rotating-wave and quantum problems.
    /// </summary>
    public bool Mirror { get; init; } = true;

    /// <summary>One pole per mode with absorption or gain turned on.</summary>
    public ReadOnlyMemory<Complex> LossyPoles { get; init; }

    /// <summary>One flag per mode, set for the low-Q modes that make up the background.</summary>
    public ReadOnlyMemory<bool> Background { get; init; }

    /// <summary>One delay τ per port, in 1/(frequency unit): S becomes E·S·E with E = diag exp(2πi·f·τ).</summary>
    public ReadOnlyMemory<double> PortDelays { get; init; }

    /// <summary>A constant unitary background C in place of −I, row by row.</summary>
    public ReadOnlyMemory<Complex> Direct { get; init; }
}
