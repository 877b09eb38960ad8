namespace QnmFast;

/// <summary>
/// The poles of the textbook low-pass filters with their edge at 1, in the left half of the Laplace plane.
/// </summary>
internal static class LowPassPrototype
{
    /// <summary>With a smaller complementary modulus, 1 − k² has no digits left.</summary>
    private const double LeastComplement = 1e-7;

    /// <summary>The moduli fall quadratically, and one under this changes no digit.</summary>
    private const double LastModulus = 1e-40;

    public static Complex[] Poles(FilterFamily family, int order, double ripple, double attenuation)
    {
        // |H|² = 1/(1 + ε²·R²), with |R| = 1 at the edge.
        double passEpsilon = Math.Sqrt(double.Exp10(ripple / 10) - 1);
        double stopEpsilon = Math.Sqrt(double.Exp10(attenuation / 10) - 1);
        Func<double, Complex> pole = family switch
        {
            FilterFamily.Butterworth => u => new(-double.SinPi(u / 2), double.CosPi(u / 2)),
            FilterFamily.Chebyshev1 => u => Chebyshev(u, Math.Asinh(1 / passEpsilon) / order),
            FilterFamily.Chebyshev2 => u => 1 / Chebyshev(u, Math.Asinh(stopEpsilon) / order),
            _ => Elliptic(order, passEpsilon, passEpsilon / stopEpsilon),
        };
        return
        [
            .. Enumerable.Range(0, order).Select(n => 2 * n + 1 == order ? pole(1).Real : pole((2 * n + 1.0) / order)),
        ];
    }

    /// <summary>Those of an equal ripple with transmission zeros at some real Ω, in their order along Ω.</summary>
    /// <remarks>
    /// R = cos Σ acos xₙ, with xₙ = (Ω − 1/zₙ)/(1 − Ω/zₙ). Its zeros are where the sum is an odd multiple of π/2,
    /// and each pole is followed from one as the sum gains i·asinh(1/ε).
    /// </remarks>
    public static Complex[] WithZeros(int order, double ripple, double[] zeros)
    {
        const int Strides = 40, NewtonSteps = 5, Halvings = 60;
        double spread = Math.Asinh(1 / Math.Sqrt(double.Exp10(ripple / 10) - 1));
        double[] inverses = [.. zeros.Select(zero => 1 / zero), .. new double[order - zeros.Length]];
        (Complex Sum, Complex Slope) At(Complex omega)
        {
            (Complex sum, Complex slope) = (0, 0);
            foreach (double u in inverses)
            {
                Complex angle = Complex.Acos((omega - u) / (1 - u * omega));
                sum += angle;
                slope -= (1 - u * u) / ((1 - u * omega) * (1 - u * omega) * Complex.Sin(angle));
            }

            return (sum, slope);
        }

        Complex Pole(int n)
        {
            (double angle, double low, double high) = ((n + 0.5) * Math.PI, -1, 1);
            for (int k = 0; k < Halvings; k++)
            {
                double middle = (low + high) / 2;
                (low, high) = At(middle).Sum.Real > angle ? (middle, high) : (low, middle);
            }

            Complex omega = low;
            for (int k = 0; k < Strides * NewtonSteps; k++)
            {
                (Complex sum, Complex slope) = At(omega);
                omega -= (sum - new Complex(angle, spread * (k / NewtonSteps + 1) / Strides)) / slope;
            }

            return -Complex.ImaginaryOne * omega;
        }

        return [.. Enumerable.Range(0, order).Select(Pole)];
    }

    private static Complex Chebyshev(double u, double spread) =>
        new(-Math.Sinh(spread) * double.SinPi(u / 2), Math.Cosh(spread) * double.CosPi(u / 2));

    /// <summary>
    /// The poles are i·cd((u − iv)·K, k), where sn(i·N·v·K₁, k₁) = i/ε, and the degree equation gives
    /// k′ = k₁′ᴺ·Π sn⁴((2n − 1)/N·K₁′, k₁′) over the first half of n.
    /// </summary>
    private static Func<double, Complex> Elliptic(int order, double epsilon, double k1)
    {
        double k1Complement = Math.Sqrt((1 - k1) * (1 + k1));
        double complement = Enumerable
            .Range(0, order / 2)
            .Aggregate(
                Math.Pow(k1Complement, order),
                (product, n) => product * Math.Pow(Cd(1 - (2 * n + 1.0) / order, Landen(k1Complement, k1)).Real, 4));
        if (complement < LeastComplement && order > 1)
            throw new ArgumentException(
                "At this order the elliptic filter's skirts are steeper than double precision holds; "
                + "lower the order or raise the attenuation.");

        // The inverse of sn on the imaginary axis, by the same transformations in the other direction.
        double y = 1 / epsilon;
        double previous = k1;
        foreach (double modulus in Landen(k1, k1Complement))
            (y, previous) = (2 * y / ((1 + modulus) * (1 + double.Hypot(1, previous * y))), modulus);
        double v = 2 / Math.PI * Math.Asinh(y) / order;
        List<double> moduli = Landen(Math.Sqrt((1 - complement) * (1 + complement)), complement);
        return u => Complex.ImaginaryOne * Cd(new Complex(u, -v), moduli);
    }

    /// <summary>
    /// The falling moduli of Landen's transformation. The complement is carried along, as 1 − k² would lose it.
    /// </summary>
    private static List<double> Landen(double k, double complement)
    {
        var moduli = new List<double>();
        while (k > LastModulus && moduli.Count < 60)
        {
            k = Math.Pow(k / (1 + complement), 2);
            complement = 2 * Math.Sqrt(complement) / (1 + complement);
            moduli.Add(k);
        }

        return moduli;
    }

    /// <summary>cd(u·K, k), which at modulus zero is cos(uπ/2).</summary>
    private static Complex Cd(Complex u, List<double> moduli) =>
        Enumerable.Reverse(moduli).Aggregate(Complex.Cos(u * Math.PI / 2), (w, k) => (1 + k) * w / (1 + k * w * w));
}
