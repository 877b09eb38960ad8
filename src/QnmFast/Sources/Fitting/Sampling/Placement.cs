namespace QnmFast.Fitting;

/// <summary>Where to solve.</summary>
internal static class Placement
{
    /// <summary>Where two fits agree exactly, this leaves the choice to the gaps between samples.</summary>
    private const double LeastDoubt = 1e-16;

    /// <summary>The solves that a first fit is made from.</summary>
    public const int FirstSolves = 7;

    /// <summary>Two fits that differ by more than this are both simply wrong, and by how much says nothing.</summary>
    private const double LargestDoubt = 0.1;

    private static readonly double[] FractionsOfGap = [0.21, 0.48, 0.77];
    private static readonly double[] OffsetsInLine = [0.3, -0.45, 0.75, -0.85, 0];

    /// <summary>
    /// Chebyshev points with both ends, pushed a little aside so that a symmetric spectrum repeats no value.
    /// </summary>
    public static double[] Start(BandAxis axis, int count = FirstSolves) =>
    [
        .. Enumerable.Range(0, count)
            .Select(j => -double.CosPi((double)j / (count - 1)))
            .Select(x => axis.Frequency(Math.Clamp(x + 0.04 * (1 - x * x), axis.First, axis.Last)))
            .Distinct(),
    ];

    /// <summary>
    /// The places where a fit and a rival differ most, looked for in every gap between samples and beside every pole. A
    /// place counts for less the nearer it is to a sample, measured against the distance to the nearest pole; and each
    /// gap gives one before any gives two.
    /// </summary>
    public static double[] Doubtful(
        Surrogate fit,
        Func<double, Complex[]> rival,
        int count,
        IEnumerable<double> alreadyChosen)
    {
        BandAxis axis = fit.Axis;
        List<double> taken =
            [.. fit.Samples.Select(sample => sample.Frequency).Concat(alreadyChosen).Select(axis.X).Order()];
        var chosen = new List<double>();
        while (chosen.Count < count)
        {
            double Score(double x)
            {
                double frequency = axis.Frequency(x);
                double doubt = Sample.Distance(fit.At(frequency), rival(frequency));
                double room = DistanceToNearest(taken, axis.X(frequency));
                double scale = DistanceToPole(fit, x);
                double need = doubt < LargestDoubt ? doubt + LeastDoubt : LargestDoubt;
                return need * room / (room + scale + double.Epsilon);
            }

            double[] best =
            [
                .. Places(fit, taken)
                    .Select(x => (X: x, Score: Score(x)))
                    .Where(place => place.Score > 0)
                    .OrderByDescending(place => place.Score)
                    .DistinctBy(place => taken.BinarySearch(place.X))
                    .Take(count - chosen.Count)
                    .Select(place => axis.Frequency(place.X)),
            ];
            if (best.Length == 0)
                break;
            chosen.AddRange(best);
            taken = [.. taken.Concat(best.Select(axis.X)).Order()];
        }

        return [.. chosen.Distinct()];
    }

    /// <summary>
    /// A frequency inside each line, as far from the fit's samples as the line allows. Lines that overlap share one.
    /// </summary>
    public static double[] InsideLines(IEnumerable<SpectralLine> lines, Surrogate fit)
    {
        BandAxis axis = fit.Axis;
        double first = axis.Frequency(axis.First);
        double last = axis.Frequency(axis.Last);
        var chosen = new List<double>();
        foreach (SpectralLine line in lines.Where(line => !chosen.Exists(line.Holds)))
        {
            double reach = Math.Min(line.HalfWidth, axis.Band.Width / 2);
            chosen.Add(OffsetsInLine
                .Select(offset => Math.Clamp(line.Center + offset * reach, first, last))
                .MaxBy(frequency => fit.Samples.Min(sample => Math.Abs(sample.Frequency - frequency))));
        }

        return [.. chosen];
    }

    /// <summary>
    /// The checks that a fit still needs: one in each line, one where it is least certain, and enough in all.
    /// </summary>
    public static double[] Checks(Surrogate fit, Sample[] made)
    {
        List<double> chosen = [.. InsideLines(fit.Lines.Where(line => !line.HoldsAny(made)), fit)];
        IEnumerable<double> taken = made.Select(check => check.Frequency).Concat(chosen);
        chosen.Add(LeastPinned(fit, taken));
        chosen.AddRange(Doubtful(fit, fit.CoarserAt, Validation.FewestChecks - made.Length - chosen.Count, taken));
        return [.. chosen.Distinct()];
    }

    /// <summary>
    /// The error of a rational interpolant is Π(x − xᵢ)/Π(x − pₙ)², over its samples and its poles, times a function
    /// that varies slowly. So that product shows where the error peaks, even where two fits stray alike.
    /// </summary>
    public static double LeastPinned(Surrogate fit, IEnumerable<double> alreadyChosen)
    {
        BandAxis axis = fit.Axis;
        List<double> taken =
            [.. fit.Samples.Select(sample => sample.Frequency).Concat(alreadyChosen).Select(axis.X).Order()];
        double[] samples = [.. fit.Samples.Select(sample => axis.X(sample.Frequency))];
        double LogError(double x) =>
            samples.Sum(sample => Math.Log(Math.Abs(x - sample))) - fit.Poles.Sum(pole =>
                Math.Log((x - pole.X).SquaredMagnitude()));
        bool IsFree(double x) => DistanceToNearest(taken, axis.X(axis.Frequency(x))) > 0;
        return axis.Frequency(Places(fit, taken).Where(IsFree).DefaultIfEmpty().MaxBy(LogError));
    }

    /// <summary>At most one, which is half the band.</summary>
    private static double DistanceToPole(Surrogate fit, double x)
    {
        double least = 1;
        foreach (FittedPole pole in fit.Poles)
            least = double.MinNative(least, (pole.X - x).SquaredMagnitude());
        return Math.Sqrt(least);
    }

    private static double DistanceToNearest(List<double> sorted, double x)
    {
        int found = sorted.BinarySearch(x);
        int next = found >= 0 ? found : ~found;
        return Math.Min(
            Math.Abs(sorted[Math.Min(next, sorted.Count - 1)] - x),
            Math.Abs(sorted[Math.Max(next - 1, 0)] - x));
    }

    private static IEnumerable<double> Places(Surrogate fit, List<double> taken)
    {
        double first = fit.Axis.First;
        double last = fit.Axis.Last;
        double[] edges = [first, .. taken, last];
        IEnumerable<double> inGaps =
            from gap in edges.Zip(edges.Skip(1))
            from fraction in FractionsOfGap
            select gap.First + fraction * (gap.Second - gap.First);
        IEnumerable<double> besidePoles =
            from pole in fit.Poles
            from side in new[] { -1, 0, 1 }
            select pole.X.Real + side * pole.X.Imaginary;
        return inGaps.Concat(besidePoles).Concat([first, last]).Where(x => x >= first && x <= last);
    }
}
