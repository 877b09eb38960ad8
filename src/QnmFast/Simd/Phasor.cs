namespace QnmFast.Simd;

/// <summary>
/// exp(2πi·turns), as the Padé approximant R/conj R of degree 11, which has modulus 1 whatever its error.
/// </summary>
/// <remarks>
/// Whole turns drop out exactly, and on the half turn that is left the error is 1.5e-17. With θ = 2π·turns and n = 11,
/// R = Σ cₖ·(iθ)ᵏ where cₖ₊₁ = cₖ·(n − k)/((2n − k)(k + 1)).
/// </remarks>
internal static class Phasor
{
    private const double C1 = Math.Tau * 11 / (22 * 1);
    private const double C2 = C1 * Math.Tau * 10 / (21 * 2);
    private const double C3 = C2 * Math.Tau * 9 / (20 * 3);
    private const double C4 = C3 * Math.Tau * 8 / (19 * 4);
    private const double C5 = C4 * Math.Tau * 7 / (18 * 5);
    private const double C6 = C5 * Math.Tau * 6 / (17 * 6);
    private const double C7 = C6 * Math.Tau * 5 / (16 * 7);
    private const double C8 = C7 * Math.Tau * 4 / (15 * 8);
    private const double C9 = C8 * Math.Tau * 3 / (14 * 9);
    private const double C10 = C9 * Math.Tau * 2 / (13 * 10);
    private const double C11 = C10 * Math.Tau * 1 / (12 * 11);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> Of<T>(T turns)
        where T : unmanaged, ILanes<T>
    {
        T t = turns - T.Round(turns), square = t * t;
        T even = T.MulAdd(square, T.Of(-C10), T.Of(C8)), odd = T.MulAdd(square, T.Of(-C11), T.Of(C9));
        even = T.MulAdd(even, square, T.Of(-C6));
        odd = T.MulAdd(odd, square, T.Of(-C7));
        even = T.MulAdd(even, square, T.Of(C4));
        odd = T.MulAdd(odd, square, T.Of(C5));
        even = T.MulAdd(even, square, T.Of(-C2));
        odd = T.MulAdd(odd, square, T.Of(-C3));
        even = T.MulAdd(even, square, T.Of(1));
        odd = T.MulAdd(odd, square, T.Of(C1)) * t;

        // R/conj R = R²/|R|².
        T evenSquared = even * even, scale = T.Of(1) / T.MulAdd(odd, odd, evenSquared);
        return new ComplexLanes<T>(T.NegMulAdd(odd, odd, evenSquared), (even + even) * odd) * scale;
    }
}
