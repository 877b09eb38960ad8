namespace QnmFast;

/// <summary>
/// Couplings under trial, with the input couplings K that unitarity gives them. Both are laid out as a
/// <see cref="ModeSet"/>'s.
/// </summary>
/// <remarks>
/// The residue of mode n is Dₙ·Kₙᵗ up to a constant, with K taken through the background (−CᵗK). Sᵗ has the same poles
/// with the two vectors swapped.
/// So D ↦ K is an involution on coupling directions, and reciprocal devices are its fixed points.
/// </remarks>
internal sealed class TuningPoint
{
    private readonly Complex[] couplings, inputs;

    /// <summary>Takes over <paramref name="couplings"/>, and scales each mode's to unit length.</summary>
    public TuningPoint(TuningSpace space, Complex[] couplings)
    {
        int ports = space.Ports;
        Space = space;
        this.couplings = couplings;
        inputs = new Complex[couplings.Length];
        AllCouplings = new Complex[space.Poles.Length * ports];
        Solution = new Complex[AllCouplings.Length];
        for (int n = 0; n < space.Count; n++)
        {
            ComplexVector.Normalize(couplings.AsSpan(n * ports, ports));
            for (int p = 0, own = space.Position[n] * ports; p < ports; p++)
            {
                AllCouplings[own + p] = couplings[n * ports + p];
                if (space.HasMirror[n])
                    AllCouplings[own + ports + p] = couplings[n * ports + p].Conjugate();
            }
        }

        var directions = new Complex[Solution.Length];
        SchurRecursion.Solve(
            space.Poles, AllCouplings, ports, directions, Solution, Hardware.Width, cancellation: space.Cancellation);

        double squares = 0;
        for (int n = 0; n < space.Count; n++)
        {
            Span<Complex> k = inputs.AsSpan(n * ports, ports);
            space.ThroughBackground(Solution.AsSpan(space.Position[n] * ports, ports), k);
            for (int p = 0; space.OnAxis[n] && p < ports; p++)
                k[p] = k[p].Real;
            double sine = ComplexVector.Sine(D(n), k);
            squares += sine * sine;
        }

        Mismatch = Math.Sqrt(squares);
    }

    public TuningSpace Space { get; }

    public int Ports => Space.Ports;

    /// <summary>The listed modes' couplings, each of unit length.</summary>
    public ReadOnlySpan<Complex> Couplings => couplings;

    /// <summary>The couplings of every pole of the space, mirrors included.</summary>
    public Complex[] AllCouplings { get; }

    /// <summary>M⁻¹D† for every pole.</summary>
    public Complex[] Solution { get; }

    /// <summary>
    /// √Σ sin² of the angles between D and K: zero exactly when S is symmetric, and NaN for an invalid set.
    /// </summary>
    public double Mismatch { get; }

    public static TuningPoint Of(ModeSet modes, CancellationToken cancellation = default) =>
        new(new TuningSpace(modes, cancellation), [.. modes.Couplings]);

    public ReadOnlySpan<Complex> D(int mode) => couplings.AsSpan(mode * Ports, Ports);

    public ReadOnlySpan<Complex> K(int mode) => inputs.AsSpan(mode * Ports, Ports);

    public double Decay(int mode) => -Space.PoleOf(mode).Imaginary;

    /// <summary>The same poles with other couplings; null if those are no valid set of modes.</summary>
    public TuningPoint? With(Complex[] others) =>
        new TuningPoint(Space, others) is var point && double.IsFinite(point.Mismatch) ? point : null;
}
