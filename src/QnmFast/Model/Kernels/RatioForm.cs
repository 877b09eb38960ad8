using System.Diagnostics;

namespace QnmFast;

/// <summary>The kernel of a <see cref="RatioTable"/>: five real sums, and one complex division by g.</summary>
/// <remarks>The working rows hold g, h and p, and then S₁₁, S₂₁ and S₂₂ in their places.</remarks>
internal static unsafe class RatioForm
{
    /// <summary>
    /// Added to x, so that a frequency on a node divides by this and not by zero. That term is then all of the sum.
    /// </summary>
    public const double Tiny = 1e-100;

    /// <summary>The doubles of working memory that the kernel needs.</summary>
    public const int WorkLength = 3 * Tile.RowPair;

    [MethodImpl(Hot)]
    public static void Sum<T>(RatioTable table, double* frequencies, double* rows, nint points, Complex* matrices)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(table.Terms.Length >= 2 && table.Terms.Length % 2 == 0 && points % Tile.Step == 0);
        RatioTerm constants = table.AtInfinity;
        OddParts odd = table.Odd;
        int step = (T.HasManyRegisters ? 2 : 1) * T.Count;
        fixed (RatioTerm* terms = table.Terms)
        {
            RatioTerm* last = terms + table.Terms.Length - 2;
            for (nint i = 0; i < points; i += step)
            {
                if (matrices != null)
                    Tile.PrefetchAhead(matrices + 4 * i, step);
                Sums<T> first = default, second = default;
                first.Begin(frequencies + i, odd, constants, terms);
                if (T.HasManyRegisters) second.Begin(frequencies + i + T.Count, odd, constants, terms);
                for (RatioTerm* pair = terms; pair < last; pair += 2)
                {
                    first.Advance(pair + 2);
                    if (T.HasManyRegisters) second.Advance(pair + 2);
                    first.Add(pair, first.OverA);
                    if (T.HasManyRegisters) second.Add(pair, second.OverA);
                    first.Add(pair + 1, first.OverB);
                    if (T.HasManyRegisters) second.Add(pair + 1, second.OverB);
                }

                first.End(last, frequencies + i, odd, rows + i);
                if (T.HasManyRegisters) second.End(last, frequencies + i + T.Count, odd, rows + i + T.Count);
            }
        }
    }

    /// <summary>
    /// From the sums to S, which goes to <paramref name="matrices"/>, or back to the rows if that is null.
    /// </summary>
    /// <remarks>
    /// With delays, the first row of <paramref name="phasors"/> is that of τ₁ + τ₂, which turns all of S. The second is
    /// that of τ₁ − τ₂, which turns h: S₁₁ one way, and S₂₂ the other.
    /// </remarks>
    [MethodImpl(Hot)]
    public static void Divide<T, TDelayed>(double* rows, double* phasors, nint points, Complex* matrices)
        where T : unmanaged, ILanes<T>
        where TDelayed : struct, IFlag
    {
        for (nint i = 0; i < points; i += T.Count)
        {
            ComplexLanes<T> g = Tile.Load<T>(rows + i), h = Tile.Load<T>(rows + Tile.RowPair + i);
            T p = T.Load(rows + 2 * Tile.RowPair + i), scale = T.Of(1) / g.SquaredMagnitude();
            ComplexLanes<T> inverse = TDelayed.IsSet
                ? g.ConjugateTimes(Tile.Load<T>(phasors + i)) * scale
                : g.Conjugate() * scale;
            if (TDelayed.IsSet)
                h *= Tile.Load<T>(phasors + Tile.RowPair + i);

            T real = h.Re * inverse.Re, imaginary = h.Re * inverse.Im;
            ComplexLanes<T> s11 = new(T.NegMulAdd(h.Im, inverse.Im, real), T.MulAdd(h.Im, inverse.Re, imaginary));
            ComplexLanes<T> s22 = new(T.MulAdd(h.Im, inverse.Im, real), T.NegMulAdd(h.Im, inverse.Re, imaginary));
            ComplexLanes<T> s21 = new(-p * inverse.Im, p * inverse.Re);
            if (matrices != null)
            {
                T.Interleave(s11, s21, s21, s22, matrices + 4 * i);
                continue;
            }

            Tile.Store(s11, rows + i);
            Tile.Store(s21, rows + Tile.RowPair + i);
            Tile.Store(s22, rows + 2 * Tile.RowPair + i);
        }
    }

    /// <summary>Copies S from the rows to whichever entries the tile holds.</summary>
    [MethodImpl(Hot)]
    public static void Distribute<T>(double* rows, in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        for (int e = 0; e < tile.EntryCount; e++)
        {
            double* row = rows + Tile.RowPair * (tile.Entries[e].Row + tile.Entries[e].Column);
            for (nint i = 0, padded = tile.Padded; i < padded; i += T.Count)
                tile.Store(e, i, Tile.Load<T>(row + i));
        }
    }

    /// <summary>The five sums at one vector of points.</summary>
    /// <remarks>
    /// Two terms share a division, as 1/a = b/ab.
    /// It is started one pair early, or the sums that wait for it would fill the scheduler.
    /// </remarks>
    private struct Sums<T>
        where T : unmanaged, ILanes<T>
    {
        public T OverA, OverB;
        private T x, xError, a, b, shared, realG, imaginaryG, realH, imaginaryH, p;

        /// <summary>
        /// f² is kept as a sum of two doubles, so that x − xₖ has all its digits inside a line of high Q.
        /// </summary>
        [MethodImpl(Inline)]
        public void Begin(double* frequency, OddParts odd, in RatioTerm constants, RatioTerm* firstPair)
        {
            T f = T.Load(frequency);
            x = odd == OddParts.None ? f : f * f;
            xError = odd == OddParts.None ? T.Of(Tiny) : Lanes.SquareError(f, x) + T.Of(Tiny);
            Start(firstPair);
            realG = T.Of(constants.RealG);
            imaginaryG = T.Of(constants.ImaginaryG);
            realH = T.Of(constants.RealH);
            imaginaryH = T.Of(constants.ImaginaryH);
            p = T.Of(constants.P);
        }

        [MethodImpl(Inline)]
        public void Advance(RatioTerm* nextPair)
        {
            OverA = b * shared;
            OverB = a * shared;
            Start(nextPair);
        }

        [MethodImpl(Inline)]
        public void End(RatioTerm* lastPair, double* frequency, OddParts odd, double* row)
        {
            Add(lastPair, b * shared);
            Add(lastPair + 1, a * shared);
            T f = T.Load(frequency);
            if (odd == OddParts.Real)
            {
                realG *= f;
                realH *= f;
            }
            else if (odd == OddParts.Imaginary)
            {
                imaginaryG *= f;
                imaginaryH *= f;
                p *= f;
            }

            Tile.Store(new ComplexLanes<T>(realG, imaginaryG), row);
            Tile.Store(new ComplexLanes<T>(realH, imaginaryH), row + Tile.RowPair);
            T.Store(p, row + 2 * Tile.RowPair);
        }

        [MethodImpl(Inline)]
        private void Start(RatioTerm* pair)
        {
            a = x - T.Of(pair[0].Node) + xError;
            b = x - T.Of(pair[1].Node) + xError;
            shared = T.Of(1) / (a * b);
        }

        [MethodImpl(Inline)]
        public void Add(RatioTerm* term, T basis)
        {
            realG = T.MulAdd(basis, &term->RealG, realG);
            imaginaryG = T.MulAdd(basis, &term->ImaginaryG, imaginaryG);
            realH = T.MulAdd(basis, &term->RealH, realH);
            imaginaryH = T.MulAdd(basis, &term->ImaginaryH, imaginaryH);
            p = T.MulAdd(basis, &term->P, p);
        }
    }
}
