namespace QnmFast;

/// <summary>
/// One step of the generalized Schur recursion. M[n,l] = Dₙ†D_l / (i(w_l − conj wₙ)) has displacement rank P, so its
/// Cholesky factor U follows from the couplings alone, as in modified Gram–Schmidt. Start with V = D. For each k,
/// <code>
///   û_k = √(2γ_k)·V_k/|V_k|,    U[k,j] = û_k†V_j / (i(w_j − conj w_k)),    V_j ← V_j − û_k·U[k,j]    for j ≥ k.
/// </code>
/// Then M = U†U and D = ÛU, so Kᵗ = M⁻¹D† = U⁻¹Û†. M is never formed, and the error grows as √cond M, not cond M.
/// </summary>
internal static unsafe class SchurStep
{
    /// <summary>i(w_l − conj wₙ) = (γ_l + γₙ) + i(Ω_l − Ωₙ), the denominator of M[n,l].</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Denominator<T>(ComplexLanes<T> rowPole, ComplexLanes<T> columnPole)
        where T : unmanaged, ILanes<T> => new(-rowPole.Im - columnPole.Im, columnPole.Re - rowPole.Re);

    /// <summary>a†b.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Dot<T>(ComplexLanes<T>* a, ComplexLanes<T>* b, int ports)
        where T : unmanaged, ILanes<T>
    {
        var sum = a[0].ConjugateTimes(b[0]);
        for (int p = 1; p < ports; p++)
            sum = sum.PlusConjugate(a[p], b[p]);
        return sum;
    }

    [MethodImpl(Inline)]
    public static T SquaredNorm<T>(ComplexLanes<T>* a, int ports)
        where T : unmanaged, ILanes<T>
    {
        T sum = a[0].SquaredMagnitude();
        for (int p = 1; p < ports; p++)
            sum += a[p].SquaredMagnitude();
        return sum;
    }

    /// <summary>Takes û out of V, and returns the entry of U.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Eliminate<T>(
        ComplexLanes<T>* u,
        ComplexLanes<T>* v,
        ComplexLanes<T> denominator,
        int ports)
        where T : unmanaged, ILanes<T>
    {
        var entry = Dot(u, v, ports).Over(denominator);
        for (int p = 0; p < ports; p++)
            v[p] = v[p].Minus(u[p], entry);
        return entry;
    }
}
