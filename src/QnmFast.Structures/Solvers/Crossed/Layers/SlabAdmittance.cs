namespace QnmFast.Structures;

/// <summary>
/// The currents into a slab's faces, over i, from the tangential E on them: <c>Own</c> on the same face and <c>Far</c>
/// on the other. Both are real where nothing is lost.
/// </summary>
internal readonly record struct Admittance<T>(T Own, T Far);

/// <summary>A slab's admittance, which needs none of its modes.</summary>
/// <remarks>
/// The tangential field obeys the <see cref="WaveEquation{T}"/> E″ = P·Q·E. With half the thickness h, Z = h²·P·Q and
/// τ = tanh √Z/√Z, a field that is equal on both faces draws Q·τ·h/k, and one that is opposite draws (τ·P)⁻¹/(k·h).
/// τ has no branch cut, and costs a few products where the modes cost an eigensolver.
/// </remarks>
internal static class SlabAdmittance
{
    /// <summary>At a cutoff kz/k is held to this, whose square is under the rounding.</summary>
    private const double LeastDecay = 1e-8;

    /// <summary>A TM wave that grazes a layer has no impedance, so its kz²/k² is held this far from 0.</summary>
    private const double LeastSquare = 1e-8;

    /// <summary>Up to this |Z|, the rational form below is good to 1e-13.</summary>
    private const double Reach = 12;

    /// <summary>Lambert's fraction 1/(1 + Z/(3 + Z/(5 + … Z/25))), by rising powers of Z.</summary>
    private static readonly (double[] Above, double[] Below) Lambert = ExpandFraction(depth: 13);

    /// <summary>The decay constant κ of a wave, which is −i·kz for one that travels.</summary>
    public static Complex Decay(Complex square) =>
        square.Imaginary == 0 && square.Real < 0 ? new Complex(0, -Math.Sqrt(-square.Real)) : Complex.Sqrt(square);

    /// <summary>
    /// The admittances over i of a half-space, for a TM and a TE wave with the in-plane wavevector g.
    /// </summary>
    public static (Complex TM, Complex TE) OfHalfSpace(Complex epsilon, double k, Planar g)
    {
        // At a cutoff one of them is infinite.
        Complex decay = Decay(g.Dot(g) - epsilon * k * k);
        if (decay.Magnitude < LeastDecay * k)
            decay = LeastDecay * k;
        return (-epsilon * k / decay, decay / k);
    }

    /// <summary>κ² in a uniform layer. Its admittance and its fields must agree on it where a wave grazes.</summary>
    public static Complex SquaredDecay(Complex epsilon, double k, Planar g)
    {
        Complex square = g.Dot(g) - epsilon * k * k;
        return square.SquaredMagnitude() < Math.Pow(LeastSquare * k * k, 2) ? LeastSquare * k * k : square;
    }

    public static (Admittance<Complex> TM, Admittance<Complex> TE) OfUniform(
        Complex epsilon, double thickness, double k, Planar g)
    {
        Complex square = SquaredDecay(epsilon, k, g);
        Complex length = thickness / 2 * TanhRatio(square * (thickness * thickness / 4));
        Complex inverse = 1 / length;
        return (
            FromParities(even: -epsilon * k * length, odd: -epsilon * k * inverse / square),
            FromParities(even: square * length / k, odd: inverse / k));
    }

    public static Admittance<Matrix<T>> OfUniform<T>(
        Complex epsilon, double thickness, Incidence light, Order[] orders)
        where T : unmanaged, INumberBase<T>
    {
        int count = orders[^1].End;
        var slab = new Admittance<Matrix<T>>(new Matrix<T>(count, count), new Matrix<T>(count, count));
        foreach (Order order in orders)
        {
            Planar g = light.Wavevector(order);
            (Admittance<Complex> tm, Admittance<Complex> te) = OfUniform(epsilon, thickness, light.K, g);
            order.AddTo(slab.Own, Dyad.Of(tm.Own, te.Own, g));
            order.AddTo(slab.Far, Dyad.Of(tm.Far, te.Far, g));
        }

        return slab;
    }

    public static Admittance<Matrix<T>> OfPatterned<T>(WaveEquation<T> equation, double thickness, double k)
        where T : unmanaged, INumberBase<T>
    {
        double half = thickness / 2;
        Matrix<T> z = equation.PQ();
        z.Scale(half * half);
        Matrix<T> tau = TanhRatio(z);

        Matrix<T> even = equation.Q.Times(tau);
        even.Scale(half / k);
        Matrix<T> impedance = equation.TimesP(tau);
        Matrix<T> odd = impedance.Invert();
        odd.Scale(1 / (k * half));

        // Own = (even + odd)/2 and Far = (even − odd)/2, in place.
        odd.Add(1, even);
        odd.Scale(0.5);
        even.Add(-1, odd);
        return new Admittance<Matrix<T>>(Own: odd, Far: even);
    }

    /// <summary>
    /// A slab as one piece; or as two, if a wave finds it so near a whole number of half waves thick that its
    /// admittance has a pole. Round numbers hit that exactly, and the golden section is the farthest from them all.
    /// </summary>
    public static (double Thickness, Admittance<Matrix<T>> Admittance)[] Pieces<T>(
        double thickness, double k, Func<double, Admittance<Matrix<T>>> admittanceOf)
        where T : unmanaged, INumberBase<T>
    {
        const double NearPole = 1e3, GoldenSection = 0.381966011250105;
        Admittance<Matrix<T>> whole = admittanceOf(thickness);
        if (whole.Far.Norm() < NearPole * (1 + 1 / (k * thickness)))
            return [(thickness, whole)];
        double first = GoldenSection * thickness;
        return [(first, admittanceOf(first)), (thickness - first, admittanceOf(thickness - first))];
    }

    /// <summary>tanh √Z/√Z, from Z/4ⁿ by τ(4Z) = τ/(1 + Z·τ²). Z is overwritten.</summary>
    internal static Matrix<T> TanhRatio<T>(Matrix<T> z)
        where T : unmanaged, INumberBase<T>
    {
        // Z is far from normal, and the root of a power's norm is the closer bound on its eigenvalues.
        Matrix<T> square = z.Times(z), cube = square.Times(z);
        double size = Math.Cbrt(cube.Norm());
        if (!double.IsFinite(size))
            throw new NumericalException("A layer's matrix overflowed; check the units.");
        int doublings = size > Reach ? (int)Math.Ceiling(Math.Log(size / Reach, 4)) : 0;
        double shrink = Math.Pow(4, -doublings);
        Matrix<T>[] powers = [z, square, cube];
        for (int i = 0; i < powers.Length; i++)
            powers[i].Scale(Math.Pow(shrink, i + 1));

        Matrix<T> tau = Polynomial(Lambert.Above, powers);
        Polynomial(Lambert.Below, powers).SolveInPlace(tau);
        if (doublings == 0)
            return tau;

        // Z·τ² is tanh², which stays bounded. Formed anew from Z, it would multiply the rounding by |Z| at each step.
        Matrix<T> tanhSquared = z.Times(tau).Times(tau);
        for (; doublings > 1; doublings--)
        {
            tanhSquared.AddToDiagonal(1);
            Matrix<T> ratio = tanhSquared.Invert();
            tau = ratio.Times(tau);
            tanhSquared.Set(ratio);
            tanhSquared.AddProduct(-1, ratio, ratio);
            tanhSquared.Scale(4);
        }

        tanhSquared.AddToDiagonal(1);
        tanhSquared.SolveInPlace(tau);
        return tau;
    }

    private static Complex TanhRatio(Complex z)
    {
        if (z.Imaginary != 0)
            return Complex.Tanh(Complex.Sqrt(z)) / Complex.Sqrt(z);
        double root = Math.Sqrt(Math.Abs(z.Real));
        if (root == 0)
            return 1;
        return (z.Real > 0 ? Math.Tanh(root) : Math.Tan(root)) / root;
    }

    private static Admittance<Complex> FromParities(Complex even, Complex odd) =>
        new((even + odd) / 2, (even - odd) / 2);

    /// <summary>A polynomial of degree six from Z, Z² and Z³, with one more product.</summary>
    private static Matrix<T> Polynomial<T>(double[] coefficients, Matrix<T>[] powers)
        where T : unmanaged, INumberBase<T>
    {
        int order = powers[0].Rows;
        Matrix<T> low = new(order, order), high = new(order, order);
        low.AddToDiagonal(coefficients[0]);
        for (int i = 0; i < 3; i++)
        {
            low.Add(coefficients[1 + i], powers[i]);
            high.Add(coefficients[4 + i], powers[i]);
        }

        low.AddProduct(1, powers[2], high);
        return low;
    }

    /// <summary>From the innermost term out: p/q becomes q/((2n − 1)·q + Z·p).</summary>
    private static (double[] Above, double[] Below) ExpandFraction(int depth)
    {
        double[] above = new double[depth / 2 + 1], below = new double[depth / 2 + 1];
        below[0] = 1;
        for (int n = depth; n >= 1; n--)
        {
            double[] next = [.. below.Select((term, i) => (2 * n - 1) * term + (i > 0 ? above[i - 1] : 0))];
            above = below;
            below = next;
        }

        return (above, below);
    }
}
