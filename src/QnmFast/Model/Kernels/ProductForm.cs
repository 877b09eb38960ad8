using System.Diagnostics;

namespace QnmFast;

/// <summary>The product-form kernel: pushes columns of C through the factors of a <see cref="FactorTable"/>.</summary>
/// <remarks>
/// Each factor depends on the one before, so the factor is the outer loop and the tile's independent vectors the inner.
/// </remarks>
internal static unsafe class ProductForm
{
    /// <summary>The doubles of working memory that <see cref="Fill"/> needs.</summary>
    public static int WorkLength(int ports) => 2 * Math.Max(ports, 4) * Tile.Points;

    public static void Fill<T>(
        FactorTable factors,
        Complex[] direct,
        int ports,
        double* frequencies,
        double* work,
        in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(direct.Length == ports * ports && factors.Directions.Length >= factors.Count * ports);
        Debug.Assert(tile.Count <= Tile.Points && work == Lanes.Align(work));
        Tile state = tile;
        state.Values = work;
        if (ports == 2)
            TwoPort<T>(factors, direct, frequencies, state);
        for (int e = 0; e < tile.EntryCount; e++)
        {
            Entry entry = tile.Entries[e];
            if (ports != 2 && (e == 0 || entry.Column != tile.Entries[e - 1].Column))
                Column<T>(factors, direct, ports, entry.Column, frequencies, state);
            int row = ports == 2 ? 2 * entry.Column + entry.Row : entry.Row;
            for (nint i = 0, padded = tile.Padded; i < padded; i += T.Count)
                tile.Store(e, i, state.Load<T>(row, i));
        }
    }

    /// <summary>g = −2iγ/(f − w) = −2(1 + iξ)/(1 + ξ²), with ξ = (f − Ω)/γ.</summary>
    [MethodImpl(Inline)]
    private static ComplexLanes<T> Gain<T>(T frequency, T center, T inverseDecay)
        where T : unmanaged, ILanes<T>
    {
        T xi = (frequency - center) * inverseDecay, real = T.Of(-2) / T.MulAdd(xi, xi, T.Of(1));
        return new(real, real * xi);
    }

    [MethodImpl(Inline)]
    private static void Begin<T>(in Tile state, int row, Complex value)
        where T : unmanaged, ILanes<T>
    {
        for (nint i = 0; i < state.Padded; i += T.Count)
            state.Store(row, i, ComplexLanes<T>.Of(value));
    }

    [MethodImpl(Hot)]
    private static void Column<T>(
        FactorTable factors,
        Complex[] direct,
        int ports,
        int column,
        double* frequencies,
        Tile state)
        where T : unmanaged, ILanes<T>
    {
        for (int p = 0; p < ports; p++)
            Begin<T>(state, p, direct[p * ports + column]);
        fixed (Complex* directions = factors.Directions)
        {
            for (int k = factors.Count - 1; k >= 0; k--)
            {
                Complex* u = directions + k * ports;
                T center = T.Of(factors.Poles[k].Real), inverseDecay = T.Of(-1 / factors.Poles[k].Imaginary);
                for (nint i = 0, padded = state.Padded; i < padded; i += 2 * T.Count)
                {
                    nint j = i + T.Count;
                    ComplexLanes<T> along0 = default, along1 = default;
                    for (int p = 0; p < ports; p++)
                    {
                        var up = ComplexLanes<T>.Of(u[p]);
                        along0 = along0.PlusConjugate(up, state.Load<T>(p, i));
                        along1 = along1.PlusConjugate(up, state.Load<T>(p, j));
                    }

                    along0 *= Gain(T.Load(frequencies + i), center, inverseDecay);
                    along1 *= Gain(T.Load(frequencies + j), center, inverseDecay);
                    for (int p = 0; p < ports; p++)
                    {
                        var up = ComplexLanes<T>.Of(u[p]);
                        state.Store(p, i, state.Load<T>(p, i).Plus(up, along0));
                        state.Store(p, j, state.Load<T>(p, j).Plus(up, along1));
                    }
                }
            }
        }
    }

    /// <summary>
    /// A unitary 2×2 matrix with first column (a, b) and determinant Δ has second column Δ·(−conj b, conj a), and each
    /// factor multiplies Δ by 1 + g. So one column and one number are carried. The rows end as S₁₁, S₂₁, S₁₂, S₂₂.
    /// </summary>
    [MethodImpl(Hot)]
    private static void TwoPort<T>(FactorTable factors, Complex[] direct, double* frequencies, in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        const int Im = Tile.Points, B = 2 * Tile.Points, Determinant = 4 * Tile.Points;
        Begin<T>(tile, 0, direct[0]);
        Begin<T>(tile, 1, direct[2]);
        Begin<T>(tile, 2, direct[0] * direct[3] - direct[1] * direct[2]);
        double* first = tile.Values, end = first + tile.Padded;
        for (int k = factors.Count - 1; k >= 0; k--)
        {
            T center = T.Of(factors.Poles[k].Real), inverseDecay = T.Of(-1 / factors.Poles[k].Imaginary);
            T u0 = T.Of(factors.Directions[2 * k].Real);
            var u1 = ComplexLanes<T>.Of(factors.Directions[2 * k + 1]);
            for (double* x = first, f = frequencies; x < end; x += T.Count, f += T.Count)
            {
                ComplexLanes<T> a = Tile.Load<T>(x);
                ComplexLanes<T> b = Tile.Load<T>(x + B);
                ComplexLanes<T> determinant = Tile.Load<T>(x + Determinant);
                var g = Gain(T.Load(f), center, inverseDecay);
                var along = (a * u0).PlusConjugate(u1, b) * g;
                b = b.Plus(u1, along);
                determinant = determinant.Plus(determinant, g);
                T.Store(T.MulAdd(u0, along.Re, a.Re), x);
                T.Store(T.MulAdd(u0, along.Im, a.Im), x + Im);
                T.Store(b.Re, x + B);
                T.Store(b.Im, x + B + Im);
                T.Store(determinant.Re, x + Determinant);
                T.Store(determinant.Im, x + Determinant + Im);
            }
        }

        for (nint i = 0; i < tile.Padded; i += T.Count)
        {
            var determinant = tile.Load<T>(2, i);
            tile.Store(2, i, default(ComplexLanes<T>).MinusConjugate(tile.Load<T>(1, i), determinant));
            tile.Store(3, i, tile.Load<T>(0, i).ConjugateTimes(determinant));
        }
    }
}
