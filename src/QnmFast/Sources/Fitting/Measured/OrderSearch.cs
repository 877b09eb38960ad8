namespace QnmFast.Fitting;

/// <summary>
/// Grows a fit until it leaves only noise: adds poles where the residual asks, refines, and drops idle ones.
/// </summary>
/// <param name="refinement">Moves the poles.</param>
/// <param name="options">The accuracy, or the order.</param>
/// <param name="highestOrder">The order that the data and the memory allow.</param>
/// <param name="progress">Receives an estimate of the fraction done.</param>
internal sealed class OrderSearch(
    Refinement refinement,
    MeasuredFitOptions options,
    int highestOrder,
    IProgress<double> progress)
{
    /// <summary>A trial is refined until a step gains less than this, which is enough to rank it.</summary>
    private const double TrialGain = 1e-2;

    /// <summary>While poles are still being added, a rougher minimum will do.</summary>
    private const double GrowingGain = 3e-2;

    /// <summary>The chosen order is refined until a step changes its rms by a thousandth.</summary>
    private const double FinalGain = 2e-3;

    /// <summary>An rms error, over the size of the data, at which the large features have all been found.</summary>
    private const double Faint = 3e-3;

    /// <summary>
    /// The drop in the sum of squares that a pole and its mirror must bring, or noise could have brought it.
    /// </summary>
    /// <remarks>
    /// Its residues take two variances from each trace on average; Akaike's rule asks for twice that. It was also the
    /// best of about as many places as there are points, and the largest of n variables χ²₂ passes 2·(ln n + 8) once in
    /// 3000 times. Once the residual is faint, what is smooth in it is more likely a ripple of the calibration than the
    /// device, and the price goes up.
    /// </remarks>
    public static double Price(PoleFit fit)
    {
        double ofNoise =
            (4 * fit.Squares + 2 * (Math.Log(fit.Traces.Points) + 8) * fit.TraceSquares.Max()) / fit.Freedom;
        return fit.Rms < Faint * fit.Traces.Size ? ofNoise * Math.Min(4, Math.Sqrt(fit.Redundancy)) : ofNoise;
    }

    /// <summary>
    /// Whether a fit is better than another, by more than its extra parameters would make it by chance.
    /// </summary>
    public static bool Beats(PoleFit fit, PoleFit other)
    {
        static double Size(PoleFit fit) => fit.Basis.Order + fit.Delays.Length / 2.0;
        double price = Math.Min(Price(fit), Price(other));
        return other.Squares - fit.Squares > price * (Size(fit) - Size(other)) / 2;
    }

    /// <summary>
    /// As if the heights were known to be of the size of the data. A larger ridge would keep a poor fit poor.
    /// </summary>
    public static double RidgeFor(double error, Traces traces) =>
        Math.Clamp(error / traces.Size, Roundoff.Computed, Faint);

    public PoleFit From(PoleFit start)
    {
        PoleFit best = refinement.Run(start, steps: start.Poles.Length > 0 ? 10 : 0, leastGain: TrialGain);
        PoleFit fit = best;
        int limit = options.Order ?? highestOrder;
        for (int round = 0, failures = 0; failures < 2 && !IsAccurate(best) && round < 100; round++)
        {
            double leastGain = options.Order is null ? 0.6 * Price(fit) : 0;
            Complex[] added =
                PoleCandidates.Best(
                    fit, count: 1 + failures + fit.Poles.Length / 3, room: limit - fit.Basis.Order, leastGain);
            if (added.Length == 0)
                break;
            fit = Refined(fit, [.. fit.Poles, .. added], steps: 8, leastGain: GrowingGain);
            bool isBetter = options.Order is not null || Beats(fit, best);
            best = isBetter ? fit : best;
            failures = isBetter ? 0 : failures + 1;
            progress.Report(options.Order is null ? 1 - Math.Pow(0.9, round) : 0.9 * fit.Basis.Order / limit);
        }

        best = Refined(best, best.Poles, steps: 30, leastGain: FinalGain);
        return options.Order is null ? Pruned(best) : best;
    }

    /// <summary>
    /// A pair that is pressed against the axis stands for one real pole, which it cannot become by moving. Far poles
    /// make up the difference, and have gain. So each such pair is tried as one pole.
    /// </summary>
    private static IEnumerable<Complex[]> OntoAxis(PoleFit fit)
    {
        const double NearAxis = 0.25;
        return
            from pair in fit.Poles
            where fit.Basis.Mirror && pair.Real > 0 && pair.Real < -NearAxis * pair.Imaginary
            select Array.ConvertAll(fit.Poles, pole => pole == pair ? new Complex(0, pole.Imaginary) : pole);
    }

    private bool IsAccurate(PoleFit fit) => options.Order is null && fit.Rms <= options.Accuracy;

    private PoleFit Refined(PoleFit from, Complex[] poles, int steps, double leastGain) =>
        refinement.Run(from.With(poles, ridge: RidgeFor(from.Rms, from.Traces)), steps, leastGain);

    /// <summary>
    /// Drops the least useful poles for as long as that is no loss. The rest are refined each time, since they may take
    /// over its work.
    /// </summary>
    private PoleFit Pruned(PoleFit fit)
    {
        while (fit.Poles.Length > 0)
        {
            double[] worths = PoleCandidates.Worths(fit);
            int[] byWorth = [.. Enumerable.Range(0, worths.Length).OrderBy(n => worths[n])];
            int idle = worths.Count(worth => worth < Price(fit) / 2);
            IEnumerable<int[]> choices = byWorth.Take(worths.Length <= 12 ? 3 : 1).Select(n => new[] { n });
            PoleFit larger = fit;
            IEnumerable<Complex[]> fewer = (idle > 1 ? choices.Prepend(byWorth[..idle]) : choices)
                .Select(dropped => larger.Poles.Where((_, n) => !dropped.Contains(n)).ToArray());
            PoleFit? smaller = fewer.Concat(OntoAxis(larger))
                .Select(poles => Refined(larger, poles, steps: 8, leastGain: TrialGain))
                .FirstOrDefault(trial => IsAccurate(trial) || (!IsAccurate(larger) && !Beats(larger, trial)));
            if (smaller is null)
                break;
            fit = smaller;
        }

        // The errors of the poles are those of a minimum.
        return refinement.Run(fit, steps: 10, leastGain: 0.1 / fit.Freedom);
    }
}
