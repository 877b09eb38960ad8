namespace QnmFast;

/// <summary>
/// A node in x, and the weight there of each of the five real polynomials of a <see cref="RatioTable"/>.
/// </summary>
internal struct RatioTerm
{
    public double Node, RealG, ImaginaryG, RealH, ImaginaryH, P;
}

/// <summary>
/// Which of a <see cref="RatioTable"/>'s polynomials are odd in f, and so are f times a polynomial in f².
/// </summary>
internal enum OddParts
{
    /// <summary>There are no mirrors to fold, and x = f.</summary>
    None,
    Real,
    Imaginary,
}

/// <summary>A lossless, reciprocal two-port as a ratio of five real polynomials, in barycentric form.</summary>
/// <remarks>
/// Let g = κ·Π(f − w), with the constant phase κ for which det S = conj g/g on the real axis. Unitarity and symmetry
/// then leave Belevitch's form
/// <code>
///   S₁₁ = h/g,    S₂₂ = conj h/g,    S₂₁ = S₁₂ = i·p/g,    with p real.
/// </code>
/// With mirrors, each of Re g, Im g, Re h, Im h and p is even or odd, so it has half the degree in x = f². Dividing all
/// five by Π(x − xₖ) changes no ratio, and turns each into c + Σ wₖ/(x − xₖ), where wₖ is its value at the node xₖ over
/// Π′(xₖ − xⱼ). That is five real multiply-adds a mode, where the pole sum has twelve. The reactance has this form too,
/// but its poles would have to be found, and rounding moves them by ε·Q linewidths. Here the nodes are free: one goes
/// inside each line, and S is exact there.
/// </remarks>
internal sealed class RatioTable
{
    /// <summary>
    /// Past this, panels are faster on most grids, and setting up would cost as much as the rest of the model.
    /// </summary>
    public const int MostNodes = 48;

    /// <summary>The error of the sums per unit of <see cref="Growth"/>.</summary>
    private const double PerUnitGrowth = 4 * ErrorBudget.Epsilon;

    private RatioTable(OddParts odd, int nodes)
    {
        Odd = odd;

        // Terms go in pairs. One that is far away and has no weight fills the last.
        Terms = new RatioTerm[Lanes.RoundUp(nodes, 2)];
        Terms[^1] = new RatioTerm { Node = -1e70 };
    }

    public OddParts Odd { get; }

    public RatioTerm[] Terms { get; }

    /// <summary>The constants c; the node means nothing.</summary>
    public RatioTerm AtInfinity { get; private set; }

    /// <summary>The rounding error that this form adds to a swept entry of S.</summary>
    public double ErrorEstimate { get; private set; }

    /// <summary>Null if there are too many poles.</summary>
    /// <param name="poles">
    /// Every pole in the kernels' unit, by rising frequency and with each mirror after its mode.
    /// </param>
    /// <param name="poleSum">
    /// The same model's pole sum, in that unit and with no delays, which gives S at the nodes.
    /// </param>
    /// <param name="entries">The three entries that it holds.</param>
    public static RatioTable? Of(Complex[] poles, SweepPlan poleSum, Entry[] entries)
    {
        bool folded = poleSum.Poles!.Folded;
        if (poles.Length == 0 || poles.Length > (folded ? 2 : 1) * MostNodes)
            return null;
        double[] nodes = RatioNodes.Place(poles, folded);
        var s = new Complex[4 * nodes.Length];
        Sweeper.Interleaved(poleSum, new(nodes), entries, s, 4, null);

        // A real C has the determinant ±1.
        // Π(f − w) has an even real part if its degree is even, and κ = ±i swaps the parts.
        Complex[] c = poleSum.Direct;
        Complex determinant = c[0] * c[3] - c[1] * c[2];
        Complex kappa = folded
            ? (determinant.Real > 0 ? 1 : Complex.ImaginaryOne)
            : Complex.Sqrt(determinant).Conjugate();
        bool realIsEven = poles.Length % 2 == 0 == determinant.Real > 0;
        OddParts odd = realIsEven ? OddParts.Imaginary : OddParts.Real;
        var table = new RatioTable(folded ? odd : OddParts.None, nodes.Length);

        // An odd degree has a node to spare, and so no constant.
        table.AtInfinity = folded && poles.Length % 2 == 1 ? default : table.Term(0, kappa, c, 1);
        for (int k = 0; k < nodes.Length; k++)
            table.Terms[k] =
                table.Term(table.X(nodes[k]), kappa * Weight(poles, nodes, k, folded), s.AsSpan(4 * k, 4), nodes[k]);
        table.ErrorEstimate = PerUnitGrowth * table.Growth(RatioNodes.Probes(poles, nodes, folded));
        return table;
    }

    /// <summary>
    /// Π(fₖ − w) over Π′(xₖ − xⱼ), with the factors taken in turns so that the product stays near its final size.
    /// </summary>
    [MethodImpl(Hot)]
    private static Complex Weight(Complex[] poles, double[] nodes, int k, bool folded)
    {
        double f = nodes[k];
        Complex product = 1;
        for (int j = 0, n = 0; j < nodes.Length; j++)
        {
            Complex factor = f - poles[n++];
            if (folded && n < poles.Length)
                factor *= f - poles[n++];
            double gap = folded ? (f - nodes[j]) * (f + nodes[j]) : f - nodes[j];
            product *= j == k ? factor : factor * (1 / gap);
        }

        return product;
    }

    private double X(double frequency) => Odd == OddParts.None ? frequency : frequency * frequency;

    private RatioTerm Term(double node, Complex g, ReadOnlySpan<Complex> s, double frequency)
    {
        Complex h = (s[0] * g + (s[3] * g).Conjugate()) / 2;
        double p = (s[2] * g).Imaginary;
        double real = Odd == OddParts.Real ? 1 / frequency : 1;
        double imaginary = Odd == OddParts.Imaginary ? 1 / frequency : 1;
        return new()
        {
            Node = node,
            RealG = g.Real * real,
            ImaginaryG = g.Imaginary * imaginary,
            RealH = h.Real * real,
            ImaginaryH = h.Imaginary * imaginary,
            P = p * imaginary,
        };
    }

    /// <summary>
    /// The largest ratio of the sizes of the terms to the size of their sum g. Rounding in S at a node spreads to all
    /// five weights, so each counts with the whole size of g there.
    /// </summary>
    [MethodImpl(Hot)]
    private double Growth(double[] probes)
    {
        bool folded = Odd != OddParts.None;
        Span<double> evenSizes = stackalloc double[Terms.Length], oddSizes = stackalloc double[Terms.Length];
        for (int k = 0; k < Terms.Length; k++)
        {
            double node = Math.Sqrt(Math.Abs(Terms[k].Node));
            evenSizes[k] = Math.Sqrt(G(Terms[k].RealG, Terms[k].ImaginaryG, node).SquaredMagnitude());
            oddSizes[k] = folded ? evenSizes[k] / node : 0;
        }

        double largest = 0;
        foreach (double f in probes)
        {
            double real = AtInfinity.RealG;
            double imaginary = AtInfinity.ImaginaryG;
            double size = Math.Abs(real) + Math.Abs(imaginary);
            double x = X(f), below = folded ? Math.FusedMultiplyAdd(f, f, -x) : 0;
            for (int k = 0; k < Terms.Length; k++)
            {
                double u = 1 / (x - Terms[k].Node + below + RatioForm.Tiny);
                real += Terms[k].RealG * u;
                imaginary += Terms[k].ImaginaryG * u;
                size += double.MaxNative(evenSizes[k], oddSizes[k] * f) * Math.Abs(u);
            }

            largest = Math.Max(largest, size / Math.Sqrt(G(real, imaginary, f).SquaredMagnitude()));
        }

        return largest;
    }

    [MethodImpl(Inline)]
    private Complex G(double real, double imaginary, double f) =>
        new(Odd == OddParts.Real ? real * f : real, Odd == OddParts.Imaginary ? imaginary * f : imaginary);
}
