namespace QnmFast;

/// <summary>Tells from a table's lossy poles whether its device amplifies.</summary>
/// <remarks>
/// Absorption raises the sum of the decays, which is the trace of the system's matrix. It need not raise each one:
/// modes that share a port trade decay, so one may lose some to its neighbours. So a fall is gain only if the sum falls
/// too, or if no neighbour overlaps enough to have taken it.
/// </remarks>
internal sealed class LossBalance(ModeSet modes)
{
    /// <summary>A change of a decay by less than this share is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Random networks trade less than the overlaps allow. This leaves room for missing modes.</summary>
    private const double Leeway = 3;

    /// <summary>A decay that falls by more than this share would show as gain, if gain is what it is.</summary>
    private const double Noticeable = 0.05;

    public bool HasGain => AmplifiesOverall || Falling(Rounding).Any(n => Shift(n).Imaginary > Leeway * Traded(n));

    /// <summary>Whether the sum of the decays falls. A mode off the axis counts for its mirror too.</summary>
    public bool AmplifiesOverall =>
        Falling(Rounding).Any() && All.Sum(n => (modes.IsOnAxis(n) ? 1 : 2) * Shift(n).Imaginary) > 0;

    private IEnumerable<int> All => Enumerable.Range(0, modes.LossyPoles.Length);

    /// <summary>A warning for whoever takes the table for passive, if that overrules a fall that matters.</summary>
    public Diagnostic[] Doubts()
    {
        if (Falling(Noticeable).ToArray() is not [int first, ..] falling)
            return [];
        return
        [
            new(
                Doubt.GainOrOverlap,
                $"{falling.Length} lossy pole(s) decay more slowly than without loss, as at "
                + $"{Phrase.At(modes.Poles[first].Real)}. That is taken for a trade between overlapping modes. "
                + $"If a material amplifies, use the paper's formula for loss."),
        ];
    }

    private Complex Shift(int n) => modes.LossyPoles[n] - modes.Poles[n];

    private IEnumerable<int> Falling(double share) =>
        All.Where(n => Shift(n).Imaginary > -share * modes.Poles[n].Imaginary);

    /// <summary>
    /// The others' shifts, each times its mode's overlap with this one: 4·γ·γ′·|d†d′|²/|w − w′|², for unit couplings.
    /// </summary>
    private double Traded(int n)
    {
        Complex pole = modes.Poles[n];
        Complex[] own = ComplexVector.Unit([.. modes.CouplingsOf(n)]);
        Complex[] ownMirrored = Array.ConvertAll(own, Complex.Conjugate);
        double Overlap(Complex at, Complex[] couplings, int other)
        {
            double decay = -Math.Min(modes.Poles[other].Imaginary, modes.LossyPoles[other].Imaginary);
            double shared = ComplexVector.Dot(couplings, ComplexVector.Unit([.. modes.CouplingsOf(other)])).Magnitude;
            double apart = (at - modes.Poles[other]).SquaredMagnitude();
            return apart == 0 ? 1 : Math.Min(1, -4 * at.Imaginary * decay * shared * shared / apart);
        }

        double sum = 0;
        foreach (int other in All)
        {
            double direct = other == n ? 0 : Overlap(pole, own, other);
            bool hasMirror = modes.Mirror && !modes.IsOnAxis(other);
            double mirrored = hasMirror ? Overlap(Mirrors.Of(pole), ownMirrored, other) : 0;
            sum += (direct + mirrored) * Shift(other).Magnitude;
        }

        return sum;
    }
}
