namespace QnmFast.Fitting;

/// <summary>
/// From any fit to a general table: stable poles are chosen, and the residues follow by least squares.
/// </summary>
internal static class GeneralTable
{
    /// <summary>A pole beside the band keeps this many of its distances below the axis.</summary>
    private const double LeastSlant = 1e-9;

    /// <summary>And one inside it this many bands, so that it is still a decaying mode.</summary>
    private const double LeastDecay = 1e-30;

    /// <summary>
    /// How many poles are added under each piece, and at each cutoff, in turn until the table is close enough.
    /// </summary>
    private static readonly (int UnderBand, int AtCutoff)[] Additions =
        [(0, 0), (3, 16), (6, 28), (12, 40), (20, 56), (32, 72)];

    /// <summary>The smallest table within the tolerance, or else the best.</summary>
    public static Candidate Build(Target target, bool symmetric, double tolerance, CancellationToken cancellation)
    {
        Candidate? best = null;
        foreach ((int underBand, int atCutoff) in Additions)
        {
            cancellation.ThrowIfCancellationRequested();
            Complex[] poles =
            [
                .. target
                    .Poles.Where(pole => target.Band.DistanceTo(pole) < 1e4 * target.Band.Width)
                    .Select(pole => Stable(pole, target.Band)),
                .. target.Pieces.SelectMany(piece => Arc(piece.Axis.Band, underBand)),
                .. target.Cutoffs.SelectMany(cutoff => Cluster(target, cutoff, atCutoff)),
            ];
            Sample[] grid = target.Resolve(poles);
            Complex[][] terms = ResidueFit.Solve(poles, grid, target.Band.DistanceTo, tolerance);
            Candidate Measure(Complex[][] residues) =>
                target.Measure(
                    ResidueSplit.Of(
                        poles,
                        residues,
                        new() { Mirror = false, Band = target.Band },
                        symmetric,
                        tolerance),
                    grid);

            best = Measure(terms).OrBetter(best);
            if (best.IsWithin(tolerance))
            {
                Candidate pure = Measure(ResidueFit.Purify(poles, terms, grid, target.Band, tolerance));
                return pure.IsWithin(tolerance) ? pure : best;
            }
        }

        return best!;
    }

    /// <summary>Half an ellipse of poles below a band, which together can make any smooth background on it.</summary>
    public static IEnumerable<Complex> Arc(FrequencyBand band, int count) =>
        Enumerable.Range(0, count)
            .Select(j => band.Center + band.Width / 2 * Complex.Cos(new Complex(Math.PI * (j + 0.5) / count, 1.2)));

    /// <summary>
    /// A pole above the axis stands for background, or for a material that is not causal. It is reflected.
    /// </summary>
    private static Complex Stable(Complex pole, FrequencyBand band)
    {
        double least = LeastSlant * band.DistanceTo(pole) + LeastDecay * band.Width;
        return new(pole.Real, -Math.Max(Math.Abs(pole.Imaginary), least));
    }

    /// <summary>
    /// A root is a continuum of poles along its cut, here drawn downward and away from the band. They thin out toward
    /// the cutoff, where the root is small, as in the lightning method of Gopal and Trefethen.
    /// </summary>
    private static IEnumerable<Complex> Cluster(Target target, double cutoff, int count)
    {
        double farthest = target.PieceAt(cutoff).Axis.Band.Width;
        double nearest = Math.Max(target.Resolution(cutoff), target.Band.DistanceTo(cutoff) / 4);
        double decades = Math.Log10(Math.Max(farthest / nearest, 10));
        int needed = (int)Math.Ceiling(count * Math.Min(1, 0.1 + decades / 14));
        Complex direction = cutoff switch
        {
            _ when cutoff >= target.Band.To => new(0.96, -0.28),
            _ when cutoff <= target.Band.From => new(-0.96, -0.28),
            _ => new(0, -1),
        };
        return Enumerable.Range(1, needed)
            .Select(j => cutoff + direction * nearest * Math.Pow(10, decades * Taper(j, needed)));
    }

    private static double Taper(int j, int count) => count == 1 ? 1 : (Math.Sqrt(j) - 1) / (Math.Sqrt(count) - 1);
}
