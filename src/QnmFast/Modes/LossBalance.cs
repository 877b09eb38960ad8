namespace QnmFast;

/// <summary>Tells from a table's lossy poles whether its device amplifies.</summary>
/// <remarks>
/// Absorption raises the sum of the decays, which is the trace of the system's matrix. It need not raise each one:
/// modes that share a port trade decay, so one may lose some to its neighbours. So a fall is gain only if the sum falls
/// too, or if no neighbour is near enough to have taken it.
/// </remarks>
internal static class LossBalance
{
    /// <summary>A change of a decay by less than this share is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>
    /// To first order, two modes that are Δ apart trade up to γ₁·γ₂/Δ² of a pole's shift. Strong loss and chains of
    /// neighbours trade more, and this many times that covers random networks of oscillators.
    /// </summary>
    private const double Leeway = 16;

    public static bool HasGain(ModeSet modes)
    {
        if (modes.LossyPoles.IsEmpty)
            return false;
        Complex[] poles = [.. modes.Poles];
        Complex[] shifts = [.. modes.LossyPoles.ToArray().Zip(poles, Complex.Subtract)];
        int[] all = [.. Enumerable.Range(0, poles.Length)];
        int[] falling = Array.FindAll(all, n => shifts[n].Imaginary > -Rounding * poles[n].Imaginary);

        // A mode off the axis counts for its mirror too.
        double Fall(int n) => modes.IsOnAxis(n) ? shifts[n].Imaginary / 2 : shifts[n].Imaginary;
        double Traded(int n, int other)
        {
            double Decay(int mode) => Math.Max(-poles[mode].Imaginary, -(poles[mode] + shifts[mode]).Imaginary);
            double overlap = Decay(n) * Decay(other) / (poles[n] - poles[other]).SquaredMagnitude();
            return other == n ? 0 : Math.Min(1, Leeway * overlap) * 2 * shifts[other].Magnitude;
        }

        bool IsUnexplained(int n) => shifts[n].Imaginary > all.Sum(other => Traded(n, other));
        return falling.Length > 0 && (all.Sum(Fall) > 0 || Array.Exists(falling, IsUnexplained));
    }
}
