using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// A polynomial in t = (f − Center)/HalfWidth for each real and imaginary row of a tile, which stands for some poles.
/// </summary>
/// <remarks>
/// It interpolates at 16 Chebyshev nodes, and is kept in powers of t for Horner's rule. Going from values to powers at
/// once would lose five digits. Going by way of the Chebyshev coefficients loses none, since they fall faster than the
/// powers in Tₖ grow.
/// </remarks>
internal unsafe struct PanelSeries
{
    public const int Nodes = Tile.Step;

    /// <summary>cos((j + ½)π/16).</summary>
    public static readonly double* NodePositions =
        Aligned(Enumerable.Range(0, Nodes).Select(j => double.CosPi((j + 0.5) / Nodes)));

    /// <summary>
    /// The discrete cosine transform: what node j adds to the coefficient of Tₖ, at <c>[j * Nodes + k]</c>.
    /// </summary>
    private static readonly double* ToChebyshev = Aligned(
        from j in Enumerable.Range(0, Nodes)
        from k in Enumerable.Range(0, Nodes)
        select (k == 0 ? 1.0 : 2.0) / Nodes * double.CosPi(k * (j + 0.5) / Nodes));

    /// <summary>The coefficient of tᵏ in Tⱼ, at <c>[j * Nodes + k]</c>.</summary>
    private static readonly double* ToPowers = Aligned(ChebyshevPolynomials());

    /// <summary>That of tᵏ for row r is at <c>[r * RowStride + k]</c>.</summary>
    public double* Coefficients;
    public nint RowStride;

    /// <summary>The coefficients that are not lost in rounding.</summary>
    public int Length;
    public double Center, InverseHalfWidth;

    /// <summary>The least distance from its frequencies to a pole that it holds.</summary>
    public double Clearance;

    /// <summary>A constant for each entry, which holds no pole.</summary>
    public static PanelSeries Of(Complex* constants) =>
        new() { Coefficients = (double*)constants, RowStride = 1, Length = 1, Clearance = double.PositiveInfinity };

    /// <summary>
    /// The coefficients that hold a pole to 5e-15 of its size, if it lies so many half-widths from the panel.
    /// </summary>
    /// <remarks>
    /// A pole at the distance d lies outside the Bernstein ellipse of ρ = 2d, and n coefficients leave ρ⁻ⁿ; so n =
    /// 47.5/log₂ρ. The leading bits of a double, read as an integer, are a lower bound on its logarithm. Panels keep ρ
    /// over 7.8, so 16 always suffice.
    /// </remarks>
    [MethodImpl(Inline)]
    public static int LengthFor(double halfWidths)
    {
        const int Fraction = 8, BitsWanted = (int)(47.5 * (1 << Fraction));
        int bitsGained = (int)(BitConverter.DoubleToInt64Bits(2 * halfWidths) >> (52 - Fraction)) - (1023 << Fraction);
        return bitsGained * Nodes <= BitsWanted ? Nodes : (BitsWanted + bitsGained - 1) / bitsGained;
    }

    /// <summary>Interpolates a tile that holds values at the nodes, and overwrites it.</summary>
    [MethodImpl(Hot)]
    public readonly void Fit<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(RowStride == Nodes && Length is > 0 and <= Nodes && tile.Count == Nodes);
        for (int e = 0; e < tile.EntryCount; e++)
            Transform<T>(ToChebyshev, Nodes, tile.Re(e), tile.Re(e) + Nodes, Tile.Points);
        for (int e = 0; e < tile.EntryCount; e++)
            Transform<T>(ToPowers, Length, tile.Re(e) + Nodes, Coefficients + 2 * e * Nodes, Nodes);
    }

    /// <summary>A table that starts on a cache line, and lives as long as this type.</summary>
    private static double* Aligned(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double* table = Lanes.Align(
            (double*)RuntimeHelpers.AllocateTypeAssociatedMemory(
                typeof(PanelSeries), sizeof(double) * (all.Length + Lanes.MaxCount)));
        all.CopyTo(new Span<double>(table, all.Length));
        return table;
    }

    /// <summary>Tₖ₊₁ = 2t·Tₖ − Tₖ₋₁.</summary>
    private static double[] ChebyshevPolynomials()
    {
        double[] powers = new double[Nodes * Nodes];
        powers[0] = powers[Nodes + 1] = 1;
        for (int i = 2 * Nodes; i < powers.Length; i++)
            powers[i] = (i % Nodes == 0 ? 0 : 2 * powers[i - Nodes - 1]) - powers[i - 2 * Nodes];
        return powers;
    }

    /// <summary>
    /// Multiplies the first <paramref name="inputs"/> values of a tile's real and imaginary row by a matrix.
    /// </summary>
    [MethodImpl(Inline)]
    private readonly void Transform<T>(double* matrix, nint inputs, double* source, double* target, nint targetStride)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = 0; k < Length; k += 2 * T.Count)
        {
            // Two sets of sums take turns, so that neither waits for its last addition.
            Products<T> even = default, odd = default;
            double* shares = matrix + k, value = source, last = source + inputs - 1;
            for (; value < last; value += 2, shares += 2 * Nodes)
            {
                even.Add(shares, value);
                odd.Add(shares + Nodes, value + 1);
            }

            if (value == last)
                even.Add(shares, value);
            T.Store(even.Re0 + odd.Re0, target + k);
            T.Store(even.Re1 + odd.Re1, target + k + T.Count);
            T.Store(even.Im0 + odd.Im0, target + targetStride + k);
            T.Store(even.Im1 + odd.Im1, target + targetStride + k + T.Count);
        }
    }

    /// <summary>Two vectors of a matrix's outputs, for a real and an imaginary row.</summary>
    private struct Products<T>
        where T : unmanaged, ILanes<T>
    {
        public T Re0, Re1, Im0, Im1;

        [MethodImpl(Inline)]
        public void Add(double* shares, double* value)
        {
            Re0 = T.MulAdd(T.Load(shares), value, Re0);
            Re1 = T.MulAdd(T.Load(shares + T.Count), value, Re1);
            Im0 = T.MulAdd(T.Load(shares), value + Tile.Points, Im0);
            Im1 = T.MulAdd(T.Load(shares + T.Count), value + Tile.Points, Im1);
        }
    }
}
