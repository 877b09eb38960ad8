namespace QnmFast;

/// <summary>The largest singular value of one S: the most that any input's amplitude is multiplied by.</summary>
internal static class Gain
{
    /// <summary>
    /// An excess over 1 that no rounding or truncation explains. It is the usual tolerance of a direct solution, and
    /// under the error of any table.
    /// </summary>
    public const double Plain = 1e-3;

    /// <summary>NaN if an entry is not finite.</summary>
    public static double Of(ReadOnlySpan<Complex> s, int ports)
    {
        foreach (Complex entry in s)
        {
            if (!Complex.IsFinite(entry))
                return double.NaN;
        }

        return ports switch
        {
            1 => s[0].Magnitude,
            2 => OfTwoPort(s),
            _ => Lapack.Provider.SingularValues(new Matrix<Complex>(ports, ports, s.ToArray()))[0],
        };
    }

    /// <summary>The gain where it passes a level, and otherwise some bound on it that does not.</summary>
    public static double Over(double level, ReadOnlySpan<Complex> s, int ports) =>
        ports > 2 && Bound(s, ports) is var bound && bound <= level ? bound : Of(s, ports);

    /// <summary>From the larger eigenvalue of S·S†, in a form that does not cancel when S is unitary.</summary>
    private static double OfTwoPort(ReadOnlySpan<Complex> s)
    {
        double first = s[0].SquaredMagnitude() + s[1].SquaredMagnitude();
        double second = s[2].SquaredMagnitude() + s[3].SquaredMagnitude();
        Complex overlap = s[0] * s[2].Conjugate() + s[1] * s[3].Conjugate();
        double gap = (first - second) / 2;
        return Math.Sqrt((first + second) / 2 + Math.Sqrt(gap * gap + overlap.SquaredMagnitude()));
    }

    /// <summary>The root of the largest row sum of |S·S†|, which needs no decomposition.</summary>
    private static double Bound(ReadOnlySpan<Complex> s, int ports)
    {
        double largest = 0;
        for (int p = 0; p < ports; p++)
        {
            double sum = 0;
            for (int q = 0; q < ports; q++)
                sum += ComplexVector.Dot(s.Slice(p * ports, ports), s.Slice(q * ports, ports)).Magnitude;
            largest = Math.Max(largest, sum);
        }

        return Math.Sqrt(largest);
    }
}
