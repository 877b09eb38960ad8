namespace QnmFast;

/// <summary>
/// A mode's coupling to a port, from fields sampled where the port first touches the device. The port's field is
/// normalized here, and the mode's may have any scale that is the same at all of its ports.
/// </summary>
public static class Overlap
{
    /// <summary>∫ conj φ·ψ / √∫|φ|², for acoustics, or for any ports that share one wave impedance.</summary>
    /// <param name="port">The port's field φ at the sample points.</param>
    /// <param name="mode">The mode's field ψ there.</param>
    /// <param name="weights">The quadrature weights: each point's share of the area.</param>
    public static Complex Scalar(ReadOnlySpan<Complex> port, ReadOnlySpan<Complex> mode, ReadOnlySpan<double> weights)
    {
        Check(weights, 1, port, mode);
        Complex overlap = 0;
        double power = 0;
        for (int i = 0; i < weights.Length; i++)
            (overlap, power) =
                (overlap + weights[i] * port[i].Conjugate() * mode[i], power + weights[i] * port[i].SquaredMagnitude());
        return Normalized(overlap, power);
    }

    /// <summary>
    /// ¼∫(conj E_p × H + E × conj H_p)·dS over the root of the port's power, ½Re∫E_p × conj H_p·dS. Each field gives
    /// its two tangential components x, y per point.
    /// Then x × y points away from the device, the way that the port's wave travels.
    /// </summary>
    public static Complex Electromagnetic(
        ReadOnlySpan<Complex> portE,
        ReadOnlySpan<Complex> portH,
        ReadOnlySpan<Complex> modeE,
        ReadOnlySpan<Complex> modeH,
        ReadOnlySpan<double> weights)
    {
        Check(weights, 2, portE, portH);
        Check(weights, 2, modeE, modeH);
        Complex overlap = 0;
        double power = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            int x = 2 * i;
            int y = 2 * i + 1;
            Complex ex = portE[x].Conjugate();
            Complex ey = portE[y].Conjugate();
            Complex hx = portH[x].Conjugate();
            Complex hy = portH[y].Conjugate();
            overlap += weights[i] / 4 * (ex * modeH[y] - ey * modeH[x] + modeE[x] * hy - modeE[y] * hx);
            power += weights[i] / 2 * (portE[x] * hy - portE[y] * hx).Real;
        }

        return Normalized(overlap, power);
    }

    private static void Check(
        ReadOnlySpan<double> weights,
        int components,
        ReadOnlySpan<Complex> first,
        ReadOnlySpan<Complex> second)
    {
        ModeChecks.CheckLength(first.Length, weights.Length * components, "A field", "weights × components");
        ModeChecks.CheckLength(second.Length, weights.Length * components, "A field", "weights × components");
    }

    private static Complex Normalized(Complex overlap, double power)
    {
        if (!Complex.IsFinite(overlap) || !double.IsFinite(power))
            throw new ArgumentException("A field or a weight is not finite.");
        if (power <= 0)
            throw new ArgumentException(
                "The port's field carries no power away from the device; x × y must point outward.");
        return overlap / Math.Sqrt(power);
    }
}
