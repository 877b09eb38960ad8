using System.Diagnostics;

namespace QnmFast;

/// <summary>
/// A polynomial in t = (f − Center)/HalfWidth for each real and imaginary row of a tile, which stands for some poles.
/// </summary>
/// <remarks>
/// It interpolates at 16 Chebyshev nodes, and is kept in powers of t for Horner's rule. Going from values to powers at
/// once would lose five digits. Going by way of the Chebyshev coefficients loses none, since they fall faster than the
/// powers in Tₖ grow. The nodes come in pairs ±t, whose sums give the even terms and whose differences the odd ones,
/// which halves both steps.
/// </remarks>
internal unsafe struct PanelSeries
{
    public const int Nodes = Tile.Step;

    private const int Pairs = Nodes / 2;

    /// <summary>cos((j + ½)π/16) for j under 8, and then their negatives.</summary>
    public static readonly double* NodePositions = Table(1, (_, j, parity) => (1 - 2 * parity) * Cosine(1, j));

    /// <summary>The discrete cosine transform: what the sum or the difference of pair j adds to T₂ₖ or T₂ₖ₊₁.</summary>
    private static readonly double* ToChebyshev =
        Table(Pairs, (j, k, parity) => (k + parity == 0 ? 1.0 : 2.0) / Nodes * Cosine(2 * k + parity, j));

    /// <summary>The coefficient of t²ᵏ in T₂ⱼ, or of t²ᵏ⁺¹ in T₂ⱼ₊₁.</summary>
    private static readonly double* ToPowers = PowersInChebyshev();

    /// <summary>That of tᵏ for row r is at <c>[r * RowStride + k]</c>.</summary>
    public double* Coefficients;
    public nint RowStride;

    /// <summary>The coefficients that are not lost in rounding.</summary>
    public int Length;
    public double Center, InverseHalfWidth;

    /// <summary>No pole that it holds is nearer than this to its centre.</summary>
    public double Clearance;

    /// <summary>A constant for each entry, which holds no pole.</summary>
    public static PanelSeries Of(Complex* constants) =>
        new() { Coefficients = (double*)constants, RowStride = 1, Length = 1, Clearance = double.PositiveInfinity };

    /// <summary>
    /// The coefficients that hold a pole to 5e-15 of its size, if it lies so many half-widths from the centre.
    /// </summary>
    /// <remarks>
    /// A pole at the distance d lies outside the Bernstein ellipse of ρ = d + √(d² − 1), which is over 2d − ¼ for any
    /// that is far. Then n coefficients leave ρ⁻ⁿ, so n = 48.5/log₂ρ, and 16 always suffice. The leading bits of a
    /// double, read as an integer, are a lower bound on its logarithm.
    /// </remarks>
    [MethodImpl(Inline)]
    public static int LengthFor(double halfWidths)
    {
        const int Fraction = 8, BitsWanted = (int)(48.5 * (1 << Fraction));
        double ellipse = 2 * halfWidths - 0.25;
        int bitsGained = (int)(BitConverter.DoubleToInt64Bits(ellipse) >> (52 - Fraction)) - (1023 << Fraction);
        return bitsGained * Nodes <= BitsWanted ? Nodes : (BitsWanted + bitsGained - 1) / bitsGained;
    }

    /// <summary>Interpolates a tile that holds values at the nodes, and overwrites it.</summary>
    [MethodImpl(Hot)]
    public readonly void Fit<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(RowStride == Nodes && Length is > 0 and <= Nodes && tile.Count == Nodes);
        double* end = tile.Re(tile.EntryCount);
        for (double* row = tile.Values; row < end; row += Tile.Points)
        {
            for (int j = 0; j < Pairs; j += T.Count)
            {
                T above = T.Load(row + j), below = T.Load(row + Pairs + j);
                T.Store(above + below, row + j);
                T.Store(above - below, row + Pairs + j);
            }
        }

        // Each pass is over all entries, so that one's sums run while another's stores settle.
        int terms = (Length + 1) / 2;
        for (double* row = tile.Values; row < end; row += Tile.RowPair)
            Transform<T, No>(ToChebyshev, row, Pairs, terms, row + Nodes, Tile.Points);
        for (double* row = tile.Values + Nodes; row < end && Length % 2 == 1; row += Tile.Points)
            row[Pairs + Length / 2] = 0;
        for (int e = 0; e < tile.EntryCount; e++)
            Transform<T, Yes>(ToPowers, tile.Re(e) + Nodes, terms, terms, Coefficients + 2 * e * Nodes, Nodes);
    }

    private static double Cosine(int order, int node) => double.CosPi(order * (node + 0.5) / Nodes);

    /// <summary>
    /// Rows of 8 even and then 8 odd entries, which start on a cache line and live as long as this type.
    /// </summary>
    private static double* Table(int rows, Func<int, int, int, double> entry)
    {
        int bytes = sizeof(double) * (rows * Nodes + Lanes.MaxCount);
        double* table = Lanes.Align((double*)RuntimeHelpers.AllocateTypeAssociatedMemory(typeof(PanelSeries), bytes));
        for (int i = 0; i < rows * Nodes; i++)
            table[i] = entry(i / Nodes, i % Pairs, i / Pairs % 2);
        return table;
    }

    /// <summary>Tₖ₊₁ = 2t·Tₖ − Tₖ₋₁.</summary>
    private static double* PowersInChebyshev()
    {
        double[] powers = new double[Nodes * Nodes];
        powers[0] = powers[Nodes + 1] = 1;
        for (int i = 2 * Nodes; i < powers.Length; i++)
            powers[i] = (i % Nodes == 0 ? 0 : 2 * powers[i - Nodes - 1]) - powers[i - 2 * Nodes];
        return Table(Pairs, (j, k, parity) => powers[(2 * j + parity) * Nodes + 2 * k + parity]);
    }

    /// <summary>
    /// Multiplies the even and the odd half of a tile's real and imaginary row by a table. The halves of the result
    /// stay apart, or else are merged in the order of their terms.
    /// </summary>
    [MethodImpl(Inline)]
    private static void Transform<T, TMerged>(
        double* table, double* source, nint inputs, nint outputs, double* target, nint targetStride)
        where T : unmanaged, ILanes<T>
        where TMerged : struct, IFlag
    {
        for (nint k = 0; k < outputs; k += Products<T>.Length)
        {
            Products<T> even = default, odd = default;
            for (double* shares = table + k, value = source; value < source + inputs; value++, shares += Nodes)
            {
                even.Add(shares, value);
                odd.Add(shares + Pairs, value + Pairs);
            }

            Store<T, TMerged>(even.Re0, odd.Re0, target, k);
            Store<T, TMerged>(even.Im0, odd.Im0, target + targetStride, k);
            if (T.Count == Pairs)
                return;
            Store<T, TMerged>(even.Re1, odd.Re1, target, k + T.Count);
            Store<T, TMerged>(even.Im1, odd.Im1, target + targetStride, k + T.Count);
        }
    }

    [MethodImpl(Inline)]
    private static void Store<T, TMerged>(T even, T odd, double* row, nint k)
        where T : unmanaged, ILanes<T>
        where TMerged : struct, IFlag
    {
        if (TMerged.IsSet)
        {
            T.Scatter(even, odd, (Complex*)row + k, 1);
            return;
        }

        T.Store(even, row + k);
        T.Store(odd, row + Pairs + k);
    }

    /// <summary>A table's outputs for a real and an imaginary row: two vectors, unless one holds them all.</summary>
    private struct Products<T>
        where T : unmanaged, ILanes<T>
    {
        public T Re0, Re1, Im0, Im1;

        public static int Length => 2 * T.Count;

        [MethodImpl(Inline)]
        public void Add(double* shares, double* value)
        {
            T re = T.Of(value[0]), im = T.Of(value[Tile.Points]), first = T.Load(shares);
            Re0 = T.MulAdd(first, re, Re0);
            Im0 = T.MulAdd(first, im, Im0);
            if (T.Count == Pairs)
                return;
            T second = T.Load(shares + T.Count);
            Re1 = T.MulAdd(second, re, Re1);
            Im1 = T.MulAdd(second, im, Im1);
        }
    }
}
