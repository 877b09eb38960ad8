using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// A vector of solved designs, one per lane, and the coefficients that a gradient gathers for them: for each quantity
/// z, the one in dJ = Re(coefficient·dz).
/// </summary>
internal unsafe struct LaneDesigns<T>
    where T : unmanaged, ILanes<T>
{
    public ComplexLanes<T>* W, D, K, ByPole, ByCoupling, BySolution, Y;

    /// <summary>
    /// The poles of S and their coefficients; without loss, <see cref="W"/> and <see cref="ByPole"/> themselves.
    /// </summary>
    public ComplexLanes<T>* LossyW, ByLossyPole;
    public int Order, Ports;

    public static long Vectors(int order, int ports) => 2L * order * (4 + 5 * ports);

    public static LaneDesigns<T> At(T* memory, int order, int ports, bool lossy)
    {
        var designs = new LaneDesigns<T> { W = (ComplexLanes<T>*)memory, Order = order, Ports = ports };
        int lossyLength = lossy ? order : 0;
        designs.LossyW = designs.W + lossyLength;
        designs.D = designs.LossyW + order;
        designs.K = designs.D + order * ports;
        designs.ByPole = designs.K + order * ports;
        designs.ByLossyPole = designs.ByPole + lossyLength;
        designs.ByCoupling = designs.ByLossyPole + order;
        designs.BySolution = designs.ByCoupling + order * ports;
        designs.Y = designs.BySolution + order * ports;
        return designs;
    }

    /// <summary>
    /// Takes the worker's designs from <paramref name="first"/> on. Lanes past its last are never read out.
    /// </summary>
    [MethodImpl(Hot)]
    public readonly void Load(DesignWorker worker, int first, bool forGradient)
    {
        int length = Order * Ports;
        Debug.Assert((first + T.Count) * length <= worker.AllCouplings.Length, "A whole vector of designs is read.");
        fixed (Complex* w = worker.AllPoles, lossy = worker.AllLossyPoles, d = worker.AllCouplings)
        fixed (Complex* k = worker.AllSolutions)
        {
            for (int n = 0; n < Order; n++)
                W[n] = T.Gather(w + first * Order + n, Order);
            for (int n = 0; worker.IsLossy && n < Order; n++)
                LossyW[n] = T.Gather(lossy + first * Order + n, Order);
            for (int i = 0; i < length; i++)
            {
                D[i] = T.Gather(d + first * length + i, length);
                K[i] = T.Gather(k + first * length + i, length);
            }
        }

        if (forGradient)
            new Span<ComplexLanes<T>>(ByPole, (int)(Y + length - ByPole)).Clear();
    }

    /// <summary>Σₙ |Rₙ|/γₙ, about √cond M; with gain, over the narrower lossy line.</summary>
    [MethodImpl(Hot)]
    public readonly T Growth()
    {
        T sum = default;
        for (int n = 0; n < Order; n++)
        {
            T size = T.Sqrt(SchurStep.SquaredNorm(D + n * Ports, Ports) * SchurStep.SquaredNorm(K + n * Ports, Ports));
            sum -= size / T.Max(W[n].Im, LossyW[n].Im);
        }

        return sum;
    }

    /// <summary>One entry of a residue's right vector, −i·KₙᵗC.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Right(int n, Complex[] direct, int column)
    {
        ComplexLanes<T> sum = default;
        for (int p = 0; p < Ports; p++)
            sum = sum.Plus(K[n * Ports + p], ComplexLanes<T>.Of(direct[p * Ports + column]));
        return new(sum.Im, -sum.Re);
    }

    /// <summary>Carries the coefficients b of K = M⁻¹D† back to the poles and couplings, in O(N²P).</summary>
    /// <remarks>
    /// Let Y = M⁻¹·conj b, with M⁻¹ from <see cref="DenseMMatrix.InverseFromSolution"/>. Then dJ = Re tr Y†(dD† −
    /// dM·K), and since M is Hermitian the change in its rows adds to that in its columns:
    /// <code>
    ///   dJ = Re Σ_l Y_l·dD_l − Re Σ_{n,l} Z·κ·(Dₙ†dD_l − i·κ·Dₙ†D_l·dw_l),
    ///   Z = Yₙ†K_l + Kₙ†Y_l,    κ = 1/(i(w_l − conj wₙ)).
    /// </code>
    /// Swapping n and l conjugates κ, Z and Dₙ†D_l, so each pair is worked out once.
    /// </remarks>
    [MethodImpl(Hot)]
    public readonly void ThroughSolve<TTwoPorts>(ReadOnlySpan<int> terms)
        where TTwoPorts : struct, IFlag
    {
        nint ports = TTwoPorts.IsSet ? 2 : Ports, order = Order;
        ComplexLanes<T>* w = W, k = K, y = Y, byCoupling = ByCoupling, b = BySolution;
        foreach (int n in terms)
        {
            for (nint l = 0; l < order; l++)
            {
                var inverse =
                    SchurStep.Dot(k + n * ports, k + l * ports, (int)ports).Over(SchurStep.Denominator(w[n], w[l]));
                for (nint p = 0; p < ports; p++)
                    y[l * ports + p] = y[l * ports + p].PlusConjugate(b[n * ports + p], inverse);
            }
        }

        for (nint l = 0; l < order; l++)
        {
            for (nint p = 0; p < ports; p++)
                byCoupling[l * ports + p] += y[l * ports + p];
            for (nint n = 0; n <= l; n++)
                Pair<TTwoPorts>(n, l);
        }
    }

    [MethodImpl(Hot)]
    private readonly void Pair<TTwoPorts>(nint n, nint l)
        where TTwoPorts : struct, IFlag
    {
        int ports = TTwoPorts.IsSet ? 2 : Ports;
        ComplexLanes<T>* dn = D + n * ports, dl = D + l * ports;
        ComplexLanes<T> denominator = SchurStep.Denominator(W[n], W[l]),
            kappa = denominator.Conjugate() * (T.Of(1) / denominator.SquaredMagnitude());
        ComplexLanes<T> weight =
            (SchurStep.Dot(Y + n * ports, K + l * ports, ports) + SchurStep.Dot(K + n * ports, Y + l * ports, ports))
                * kappa;
        ComplexLanes<T> pull = weight * (kappa * SchurStep.Dot(dn, dl, ports));
        ComplexLanes<T>* ownColumn = ByCoupling + l * ports, otherColumn = ByCoupling + n * ports;
        ByPole[l] += new ComplexLanes<T>(-pull.Im, pull.Re);
        for (int p = 0; p < ports; p++)
            ownColumn[p] = ownColumn[p].MinusConjugate(dn[p], weight);
        if (n == l)
            return;
        ByPole[n] += new ComplexLanes<T>(pull.Im, pull.Re);
        for (int p = 0; p < ports; p++)
            otherColumn[p] = otherColumn[p].MinusConjugate(dl[p], weight.Conjugate());
    }
}
