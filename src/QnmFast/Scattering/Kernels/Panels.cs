using System.Diagnostics;

namespace QnmFast;

/// <summary>The pole sum on a dense, sorted grid at a cost that grows like modes + points.</summary>
/// <remarks>
/// A pole four half-widths from the centre of a panel lies outside the Bernstein ellipse of ρ = 4 + √15, so a series of 16
/// terms holds it to ρ⁻¹⁶ = 5e-15 of its own size there. A panel inherits its parent's series, adds the poles that are now
/// far, and splits in four; a last panel sums its few near poles point by point. Poles are sorted by frequency, so the near
/// ones are a range. Panels split by index, which adapts to any spacing, and nodes are offsets from the centre, which keeps
/// their digits in a narrow band at high Q.
/// </remarks>
internal static unsafe class Panels
{
    /// <summary>Evaluating a series costs about as much as eight poles, so fewer than twice that are summed directly.</summary>
    public const int FewestTerms = 2 * ChebyshevSeries.Terms;

    /// <summary>Panels split in four down to 512 points, from blocks of at most 64 points for each of 40,000 poles.</summary>
    public const int MostLevels = 9;

    private const int FewestPoints = 128;
    private const double FarHalfWidths = 4;

    /// <summary>Whether a block is long enough, and rises or falls throughout.</summary>
    [MethodImpl(Hot)]
    public static bool Suit(ReadOnlySpan<double> block)
    {
        if (block.Length < FewestPoints)
            return false;
        double direction = block[^1] < block[0] ? -1 : 1;
        int i = 0;
        for (; i + Vector<double>.Count < block.Length; i += Vector<double>.Count)
        {
            if (
                Vector.LessThanAny((new Vector<double>(block[(i + 1)..]) - new Vector<double>(block[i..])) * direction, Vector<double>.Zero))
                return false;
        }

        while (i + 1 < block.Length && (block[i + 1] - block[i]) * direction >= 0)
            i++;
        return i + 1 == block.Length;
    }

    public static void Sweep<T, TSink>(ref TileFiller<T> filler, ref TSink sink, int start, int count)
        where T : unmanaged, ILanes<T>
        where TSink : struct, ITileSink => Descend(ref filler, ref sink, start, count, 0, filler.Plan.Poles!.Count, default);

    /// <summary>Sweeps a panel, given a series that holds C and every pole outside first..end.</summary>
    [MethodImpl(Hot)]
    private static void Descend<T, TSink>(
        ref TileFiller<T> filler,
        ref TSink sink,
        int start,
        int count,
        int first,
        int end,
        ChebyshevSeries series)
        where T : unmanaged, ILanes<T>
        where TSink : struct, ITileSink
    {
        double a = filler.ScaledAt(start), b = filler.ScaledAt(start + count - 1), center = (a + b) / 2;
        double halfWidth = Math.Max(Math.Max(Math.Abs(a - center), Math.Abs(b - center)), 1e-100);

        // Of a folded pair, the pole on the panel's side of zero is the nearer.
        double side = filler.Plan.Poles!.Folded ? Math.Abs(center) : center, reach = FarHalfWidths * halfWidth;
        int nearFirst = first, nearEnd = end;
        while (nearFirst < nearEnd && IsFar(filler.Shapes[nearFirst], side, reach))
            nearFirst++;
        while (nearFirst < nearEnd && IsFar(filler.Shapes[nearEnd - 1], side, reach))
            nearEnd--;

        if (nearFirst - first + end - nearEnd >= (series.Coefficients == null ? ChebyshevSeries.Terms : 1))
        {
            // A series lies after its parent's, which the parent's other panels still need.
            int length = filler.Tile.EntryCount * ChebyshevSeries.Terms;
            TermWeights* coefficients = series.Coefficients == null ? filler.Series : series.Coefficients + length;
            Debug.Assert(coefficients < filler.Series + MostLevels * length);
            var own = new ChebyshevSeries { Coefficients = coefficients, Center = center, HalfWidth = halfWidth };
            filler.Tile.Count = ChebyshevSeries.Nodes;
            for (int j = 0; j < ChebyshevSeries.Nodes; j++)
                filler.Scaled[j] = halfWidth * ChebyshevSeries.NodePositions[j];
            if (series.Coefficients != null)
                series.Evaluate<T>(center, filler.Scaled, filler.Work, filler.Tile);
            filler.SumPolesAround(center, first, nearFirst, series.Coefficients == null ? filler.Constants : null);
            filler.SumPolesAround(center, nearEnd, end, null);
            own.Fit<T>(filler.Tile);
            (series, first, end) = (own, nearFirst, nearEnd);
        }

        // Splitting pays while the near poles cost more than four new series, of about 500 pole-points each.
        bool split = count >= 4 * FewestPoints && end - first > 1 && (long)(end - first) * count > 2500;
        int step = split ? Lanes.RoundUp((count + 3) / 4, Tile.Points) : Tile.Points;
        for (int offset = 0; offset < count; offset += step)
        {
            if (split)
            {
                Descend(ref filler, ref sink, start + offset, Math.Min(step, count - offset), first, end, series);
                continue;
            }

            filler.MoveTo(start + offset, Math.Min(step, count - offset));
            if (series.Coefficients != null)
                series.Evaluate<T>(0, filler.Scaled, filler.Work, filler.Tile);
            filler.Finish(first, end, series.Coefficients == null ? filler.Constants : null, ref sink);
        }
    }

    [MethodImpl(Inline)]
    private static bool IsFar(in PoleShape pole, double center, double reach) =>
        (pole.Frequency - center) * (pole.Frequency - center) + pole.SquaredDecay >= reach * reach;
}
