using System.Diagnostics;

namespace QnmFast;

/// <summary>The pole sum on a dense, sorted grid at a cost that grows like modes + points.</summary>
/// <remarks>
/// A pole four half-widths from the centre of a panel lies outside the Bernstein ellipse of ρ = 4 + √15, so a series of
/// 16 terms holds it to ρ⁻¹⁶ = 5e-15 of its own size there. A panel inherits its parent's series, adds the poles that
/// are now far, and splits in four; a last panel sums its few near poles point by point. Where every pole is much
/// farther, the series is shorter. Poles are sorted by frequency, so the near ones are a range. Panels split by index,
/// which adapts to any spacing.
/// Nodes are offsets from the centre, which keeps their digits in a narrow band at high Q.
/// <para>Costs are counted in steps of Horner's rule at one point, and were measured on two-ports.</para>
/// </remarks>
internal static unsafe class Panels
{
    /// <summary>Gives a panel of equal frequencies a width to divide by.</summary>
    private const double LeastHalfWidth = 1e-100;

    /// <summary>No series is cheaper than this many poles.</summary>
    public const int FewestTerms = 4;

    /// <summary>From this many poles on, panels pay on any sorted grid that is not tiny, and blocks are long.</summary>
    public const int ManyTerms = 16;

    /// <summary>
    /// Panels split in four down to a tile, from blocks of at most 64 points for each of 40,000 poles.
    /// </summary>
    public const int MostLevels = 10;

    private const int FewestPoints = 2 * Tile.Points;
    private const double FarHalfWidths = 4;

    /// <summary>
    /// A pole at a point; a series, beyond its poles; and the four series of a split, with their poles.
    /// </summary>
    private const int PoleCost = 3, FitCost = 40 * PanelSeries.Nodes, SplitCost = 6000;

    /// <summary>Whether a sorted block would be quicker by panels than directly.</summary>
    [MethodImpl(Inline)]
    public static bool Pay(SweepPlan plan, ReadOnlySpan<double> block)
    {
        PoleTable table = plan.Poles!;
        if (block.Length < FewestPoints || (table.Count >= ManyTerms && plan.Ratio is null))
            return block.Length >= FewestPoints;

        // A pole has the points between it and its neighbour, or at least its share of the block's.
        double spread = table.Shapes[table.Count - 1].Frequency - table.Shapes[0].Frequency;
        double width = Math.Abs(block[^1] - block[0]) * plan.Scale;
        double pointsPerPole = block.Length * Math.Max(1, spread / width) / table.Count;
        double direct = plan.Ratio is null ? PoleCost * table.Count : 5 + 1.3 * table.Count;
        return 9 + 510 / Math.Sqrt(pointsPerPole) < direct;
    }

    public static void Sweep<T, TSink>(ref TileFiller<T> filler, ref TSink sink, int start, int count)
        where T : unmanaged, ILanes<T>
        where TSink : struct, ITileSink
    {
        PanelSeries constants = PanelSeries.Of(filler.Constants);
        Descend(ref filler, ref sink, start, count, 0, filler.Plan.Poles!.Count, &constants, filler.Series);
    }

    /// <summary>
    /// Sweeps a panel, given a series that holds C and every pole outside first..end, and room for the series to come.
    /// </summary>
    [MethodImpl(Hot)]
    private static void Descend<T, TSink>(
        ref TileFiller<T> filler,
        ref TSink sink,
        int start,
        int count,
        int first,
        int end,
        PanelSeries* series,
        double* room)
        where T : unmanaged, ILanes<T>
        where TSink : struct, ITileSink
    {
        double a = filler.ScaledAt(start), b = filler.ScaledAt(start + count - 1), center = (a + b) / 2;
        double farther = double.MaxNative(Math.Abs(a - center), Math.Abs(b - center));
        double halfWidth = double.MaxNative(farther, LeastHalfWidth);

        // Of a folded pair, the pole on the panel's side of zero is the nearer.
        double side = filler.Plan.Poles!.Folded ? Math.Abs(center) : center, reach = FarHalfWidths * halfWidth;
        double squaredDistance = double.PositiveInfinity;
        int nearFirst = first, nearEnd = end;
        while (nearFirst < nearEnd && IsFar(filler.Shapes[nearFirst], side, reach, ref squaredDistance))
            nearFirst++;
        while (nearFirst < nearEnd && IsFar(filler.Shapes[nearEnd - 1], side, reach, ref squaredDistance))
            nearEnd--;

        var own = new PanelSeries
        {
            Coefficients = room,
            RowStride = PanelSeries.Nodes,
            Center = center,
            InverseHalfWidth = 1 / halfWidth,
        };
        double inherited = series->Clearance - Math.Abs(center - series->Center);
        own.Clearance = double.MinNative(Math.Sqrt(squaredDistance), inherited);
        own.Length = PanelSeries.LengthFor(own.Clearance * own.InverseHalfWidth);
        long farCost = PoleCost * (nearFirst - first + end - nearEnd);
        if ((farCost + series->Length - own.Length) * count > farCost * PanelSeries.Nodes + FitCost)
        {
            room += 2 * filler.Tile.EntryCount * PanelSeries.Nodes;
            Debug.Assert(room <= filler.Series + MostLevels * 2 * filler.Tile.EntryCount * PanelSeries.Nodes);
            filler.MoveToNodes(halfWidth);
            filler.SumPolesAround(center, first, nearFirst, series);
            if (nearEnd < end)
                filler.SumPolesAround(center, nearEnd, end, null);
            own.Fit<T>(filler.Tile);
            series = &own;
            first = nearFirst;
            end = nearEnd;
        }

        // In a quarter of the panel, three quarters of the near poles are far, and the series is shorter.
        double clearance = series->Clearance - Math.Abs(center - series->Center) - 0.75 * halfWidth;
        int shortening = series->Length - PanelSeries.LengthFor(4 * clearance * own.InverseHalfWidth);
        bool split = count >= FewestPoints && (0.75 * PoleCost * (end - first) + shortening) * count > SplitCost;
        int step = split ? Lanes.RoundUp((count + 3) / 4, Tile.Points) : Tile.Points;
        for (int offset = 0; offset < count; offset += step)
        {
            if (split)
            {
                Descend(ref filler, ref sink, start + offset, Math.Min(step, count - offset), first, end, series, room);
                continue;
            }

            filler.MoveTo(start + offset, Math.Min(step, count - offset));
            filler.FinishPoleSum(first, end, series, ref sink);
        }
    }

    /// <summary>A far pole also lowers the least squared distance of one.</summary>
    [MethodImpl(Inline)]
    private static bool IsFar(in PoleShape pole, double center, double reach, ref double least)
    {
        double squaredDistance = (pole.Frequency - center) * (pole.Frequency - center) + pole.SquaredDecay;
        if (squaredDistance < reach * reach)
            return false;
        least = double.MinNative(least, squaredDistance);
        return true;
    }
}
