namespace QnmFast;

/// <summary>M as a dense matrix: the paper's own route to the residues, through LAPACK's Cholesky.</summary>
internal static class DenseMMatrix
{
    /// <summary>The largest order that is formed: a gigabyte.</summary>
    public const int MaxOrder = 8192;

    /// <summary>1 / (i(w_l − conj wₙ)).</summary>
    [MethodImpl(Inline)]
    public static Complex Kernel(Complex rowPole, Complex columnPole)
    {
        double decay = -rowPole.Imaginary - columnPole.Imaginary, detuning = columnPole.Real - rowPole.Real;
        double inverse = 1 / (decay * decay + detuning * detuning);
        return new(decay * inverse, -detuning * inverse);
    }

    /// <summary>
    /// Writes M⁻¹D†, laid out like the couplings. False if M is not positive definite to working precision.
    /// </summary>
    [MethodImpl(Hot)]
    public static bool Solve(
        ILapack lapack,
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int ports,
        Span<Complex> k)
    {
        int order = poles.Length;
        if (order > MaxOrder)
            throw new ArgumentException(
                Invariant($"A dense solve takes at most {MaxOrder} poles, not {order}; use the Schur recursion."));
        if (order == 0)
            return true;

        // Scale each mode so that M has a unit diagonal.
        Complex[] scaled = couplings.ToArray();
        double[] scales = new double[order];
        Matrix<Complex> m = new(order, order), solution = new(order, ports);
        for (int l = 0; l < order; l++)
        {
            Span<Complex> column = scaled.AsSpan(l * ports, ports);
            scales[l] = Math.Sqrt(-2 * poles[l].Imaginary) / ComplexVector.Norm(column);
            for (int p = 0; p < ports; p++)
                solution[l, p] = (column[p] *= scales[l]).Conjugate();
            m[l, l] = 1;
            for (int n = 0; n < l; n++)
                m[l, n] =
                    (m[n, l] = ComplexVector.Dot(scaled.AsSpan(n * ports, ports), column) * Kernel(poles[n], poles[l]))
                        .Conjugate();
        }

        if (!lapack.CholeskySolve(m, solution))
            return false;
        for (int n = 0; n < order; n++)
        {
            // A singular M often gets past the factorization on a pivot of rounding noise.
            if (m[n, n].SquaredMagnitude() < 8 * order * ErrorBudget.Epsilon)
                return false;
            for (int p = 0; p < ports; p++)
                k[n * ports + p] = solution[n, p] * scales[n];
        }

        return true;
    }

    /// <summary>
    /// M⁻¹[n,l] = Σ_p k[n,p]·conj k[l,p] / (i(wₙ − conj w_l)). Multiplying i(MΩ − Ω†M) = D†D by M⁻¹ on both sides shows
    /// that the inverse has the same displacement structure, with K for D; so it costs O(N²P) once K is known.
    /// </summary>
    [MethodImpl(Hot)]
    public static void InverseFromSolution(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> k,
        int ports,
        Span<Complex> inverseByRows)
    {
        int order = poles.Length;
        for (int n = 0; n < order; n++)
        {
            for (int l = 0; l <= n; l++)
            {
                Complex entry = ComplexVector.Dot(k.Slice(l * ports, ports), k.Slice(n * ports, ports))
                    * Kernel(poles[l], poles[n]);
                inverseByRows[l * order + n] = entry.Conjugate();
                inverseByRows[n * order + l] = entry;
            }
        }
    }
}
