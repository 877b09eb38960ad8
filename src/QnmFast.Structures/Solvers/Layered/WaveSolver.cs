namespace QnmFast.Structures;

/// <summary>The fields at one complex frequency, in a structure whose materials are fixed.</summary>
/// <remarks>
/// Inside, the field u is E for TE and H for TM, with the partner v = u′/i, or u′/(iε). A forward wave has v = Y·u. A
/// grating's outer kz have branch points.
/// So each call names its branch, by the real frequency whose radiating orders are continued.
/// </remarks>
internal abstract class WaveSolver(Structure structure)
{
    /// <summary>A grazing wave is given this index, whose square moves ε only by its rounding.</summary>
    private const double LeastIndex = 1e-6;

    protected Structure Structure => structure;

    protected double Tangential { get; } = structure.Tangential;

    protected bool HasBackPort { get; } = structure.HasBackPort;

    protected bool IsTM => structure.Options.Polarization == Polarization.TM;

    /// <summary>The sign that takes a reflection of H to that of the tangential E.</summary>
    protected double ReflectionSign => IsTM ? -1 : 1;

    /// <summary>√(Y₂/Y₁), which takes a transmitted amplitude to the root of a power.</summary>
    protected Complex PowerRatio =>
        Complex.Sqrt(Admittance(structure.BackEpsilon) / Admittance(structure.FrontEpsilon));

    public static WaveSolver For(Structure structure, int harmonics) =>
        structure.IsGrating ? new GratingSolver(structure, harmonics) : new StackSolver(structure);

    /// <summary>
    /// S₁₁, S₁₂, S₂₁, S₂₂ at a real frequency; with no port at the back, all but the first are zero. A constant complex
    /// ε holds for f &gt; 0, and its conjugate for f &lt; 0. Each port's diffracted power is written if there is room.
    /// </summary>
    public void Scatter(double frequency, Span<Complex> s, Span<double> diffracted = default)
    {
        diffracted.Clear();
        ScatterPositive(Math.Abs(frequency), s, diffracted.IsEmpty ? stackalloc double[2] : diffracted);
        if (!HasBackPort)
            s[1..4].Clear();
        if (frequency < 0)
            ComplexVector.Conjugate(s[..4]);
    }

    /// <summary>log F, up to a multiple of 2πi, for a function F that vanishes at the modes and has no poles.</summary>
    public abstract Complex LogCharacteristic(Complex frequency, double branch);

    /// <summary>
    /// A mode's outgoing amplitudes at the two ports, relative to its whole field on the outer faces.
    /// </summary>
    public abstract Complex[] Couplings(Complex pole, double branch);

    protected abstract void ScatterPositive(double frequency, Span<Complex> s, Span<double> diffracted);

    /// <summary>
    /// kz/k₀ in a uniform medium. It is kept off zero, where the forward and backward waves would coincide.
    /// </summary>
    protected Complex NormalIndex(Complex epsilon) =>
        Complex.Sqrt(epsilon - Tangential * Tangential) is { Magnitude: > LeastIndex } index ? index : LeastIndex;

    protected Complex Admittance(Complex epsilon) => NormalIndex(epsilon) / (IsTM ? epsilon : 1);
}
