namespace QnmFast.Families;

/// <summary>
/// A patch at fixed parameters: a denominator and some numerators, as functions of the scaled frequency x. Each is a
/// Chebyshev polynomial, plus one for every product of the roots √(x − cutoff).
/// </summary>
internal readonly ref struct Slice(ReadOnlySpan<Complex> coefficients, ReadOnlySpan<double> cutoffs, int length)
{
    /// <summary>
    /// No solve is put nearer to a pole than this, in x. Toward a bound state a line narrows without end, and no model
    /// could follow it there.
    /// </summary>
    public const double Resolution = 1e-6;

    /// <summary>A step of Newton's under this leaves an error of its square.</summary>
    private const double LastStep = 1e-9;

    /// <summary>Poles are sought this far out in x. Any that are farther belong to the fit, not the device.</summary>
    private const double Reach = 3;

    private const int MostSteps = 40;

    private readonly ReadOnlySpan<Complex> coefficients = coefficients;
    private readonly ReadOnlySpan<double> cutoffs = cutoffs;

    public int Numerators => coefficients.Length / (length << cutoffs.Length) - 1;

    /// <summary>The root, continued straight down from the real axis, where it is positive or imaginary.</summary>
    public static Complex Root(Complex x, double cutoff) =>
        x.Real >= cutoff ? Complex.Sqrt(x - cutoff) : Complex.ImaginaryOne * Complex.Sqrt(cutoff - x);

    /// <summary>A series and its derivative in x. The denominator is series 0.</summary>
    /// <param name="series">The series.</param>
    /// <param name="x">The scaled frequency.</param>
    /// <param name="cutoffSpeeds">If given, the derivative is at fixed x, with the cutoffs moving so fast.</param>
    public (Complex Value, Complex Slope) At(int series, Complex x, scoped ReadOnlySpan<double> cutoffSpeeds = default)
    {
        Complex value = 0, slope = 0;
        for (int bits = 0; bits < 1 << cutoffs.Length; bits++)
        {
            int start = ((series << cutoffs.Length) + bits) * length;
            (Complex part, Complex partSlope) = Clenshaw(coefficients.Slice(start, length), x);
            partSlope = cutoffSpeeds.IsEmpty ? partSlope : 0;
            for (int m = 0; m < cutoffs.Length; m++)
            {
                if ((bits >> m & 1) == 0)
                    continue;
                Complex root = Root(x, cutoffs[m]);
                double rate = cutoffSpeeds.IsEmpty ? 1 : -cutoffSpeeds[m];
                (part, partSlope) = (part * root, partSlope * root + (rate == 0 ? 0 : part * rate / (2 * root)));
            }

            value += part;
            slope += partSlope;
        }

        return (value, slope);
    }

    /// <summary>Writes each numerator over the denominator.</summary>
    public void Ratios(Complex x, scoped Span<Complex> s)
    {
        Complex inverse = 1 / At(0, x).Value;
        for (int e = 0; e < s.Length; e++)
            s[e] = At(1 + e, x).Value * inverse;
    }

    /// <summary>The largest residue of a ratio at a pole.</summary>
    public double Residue(Complex pole)
    {
        double largest = 0;
        for (int e = 0; e < Numerators; e++)
            largest = Math.Max(largest, At(1 + e, pole).Value.Magnitude);
        return largest / At(0, pole).Slope.Magnitude;
    }

    /// <summary>The zeros of the denominator, by Newton's method from places along the band.</summary>
    /// <remarks>A polynomial's would be eigenvalues, but the roots make it none.</remarks>
    public Complex[] Poles()
    {
        Span<Complex> found = stackalloc Complex[2 * length];
        int count = 0, most = cutoffs.IsEmpty ? length - 1 : found.Length;
        for (int start = 0; start < found.Length && count < most; start++)
        {
            double x = double.CosPi(Halton.RadicalInverse(start + 1, 2));
            if (PoleFrom(new Complex(x, -0.5 / length), found[..count]) is { } pole)
                found[count++] = pole;
        }

        return [.. found[..count]];
    }

    /// <summary>Newton's method, with the known poles divided out (Maehly). Null if it leaves the reach.</summary>
    public Complex? PoleFrom(Complex x, scoped ReadOnlySpan<Complex> known = default)
    {
        for (int step = 0; step < MostSteps && x.Magnitude < Reach; step++)
        {
            (Complex value, Complex slope) = At(0, x);
            foreach (Complex pole in known)
                slope -= value / (x - pole);
            Complex change = value / slope;
            x -= change;
            if (change.Magnitude < LastStep)
                return x;
        }

        return null;
    }

    private static (Complex Value, Complex Slope) Clenshaw(ReadOnlySpan<Complex> c, Complex x)
    {
        Complex b1 = 0, b2 = 0, d1 = 0, d2 = 0, twice = x + x;
        for (int i = c.Length - 1; i > 0; i--)
        {
            (d1, d2) = (b1 + b1 + twice * d1 - d2, d1);
            (b1, b2) = (c[i] + twice * b1 - b2, b1);
        }

        return (c[0] + x * b1 - b2, b1 + x * d1 - d2);
    }
}
