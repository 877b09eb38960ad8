namespace QnmFast.Fitting;

/// <summary>A fit, with what the search for its delays has learnt.</summary>
/// <param name="Best">The best fit.</param>
/// <param name="Cautious">
/// One whose delays are surely not too long, and which so is the easiest to make passive.
/// </param>
/// <param name="Witness">
/// A good fit with other delays, if there are any. A pole that only stands in for a delay is not among its poles.
/// </param>
internal sealed record FreeFit(PoleFit Best, PoleFit Cautious, PoleFit? Witness)
{
    /// <summary>
    /// Whether the witness has a pole there, to a twentieth of its decay and beyond what noise would move it.
    /// </summary>
    public bool Confirms(Complex pole, double error = 0) =>
        Witness?.Poles.Any(other => (other - pole).Magnitude < 2 * error - 0.05 * pole.Imaginary) != false;
}

/// <summary>
/// Searches from several delays. Poles can make up for a delay that is too short, but not for one that is too long; and
/// once they have, refining seldom gives the delay its share back.
/// </summary>
internal sealed class DelaySearch
{
    /// <summary>Up to this order more searches cost little.</summary>
    private const int Small = 30;

    private readonly Traces traces;
    private readonly bool mirror;
    private readonly MeasuredFitOptions options;
    private readonly IProgress<double> progress;
    private readonly CancellationToken cancellation;

    /// <summary>The delay that turns the phase once across the band.</summary>
    private readonly double period;

    private readonly double[] guess;
    private readonly double shortest;
    private readonly bool isNegative;

    public DelaySearch(
        Traces traces,
        bool mirror,
        MeasuredFitOptions options,
        IProgress<double> progress,
        CancellationToken cancellation)
    {
        this.traces = traces;
        this.mirror = mirror;
        this.options = options;
        this.progress = progress;
        this.cancellation = cancellation;
        period = 1 / traces.Band.Width;
        guess = options.FitDelays ? CableDelays.Guess(traces) : [];

        // A negative delay is no cable. It is allowed where it is plain to see, and a little without mirrors, where it
        // would bias Q.
        double earliest = guess.DefaultIfEmpty().Min();
        isNegative = earliest < -period / 4;
        double usual = mirror ? 0 : -period / 8;
        shortest = isNegative ? earliest - period : usual;
    }

    /// <param name="earlier">A fit of the same data to start from, if there is one.</param>
    public FreeFit Run(PoleFit? earlier)
    {
        bool hasCables = isNegative || guess.Any(delay => delay > 1.5 * period);
        double[] safe = earlier?.Delays ?? (hasCables ? Shortened(guess, 1) : []);
        PoleFit cautious = From(earlier?.Poles ?? [], safe, earlier, holdsDelays: true);
        PoleFit best = cautious;

        // A large fit is searched again for short delays only if its residual is white; ripples would pull them astray.
        bool mayHaveDelays = hasCables || (best.Correlation < 0.3 && guess.Any(delay => delay > period / 4));
        double[] forLarge = mayHaveDelays ? [0, 0.25] : [];
        double[] margins = guess.Length > 0 && best.Basis.Order <= Small ? [0, 0.25, 0.6] : forLarge;
        foreach (double[] delays in
            margins.Select(margin => Shortened(guess, margin)).DistinctBy(delays => delays.Sum()))
            best = Better(From([], delays, best), best);

        if (best.Delays.Length == 0)
            return new FreeFit(best, cautious, null);
        if (best.Delays.All(delay => Math.Abs(delay) < period / 4))
            return new FreeFit(Better(best, From(best.Poles, [], best)), cautious, null);
        return WithoutStandIns(best, cautious);
    }

    /// <summary>Drops the poles that move when the delays do, and lets longer delays try to take their place.</summary>
    private FreeFit WithoutStandIns(PoleFit best, PoleFit cautious)
    {
        for (int round = 0; ; round++)
        {
            double[] shorter = [.. best.Delays.Select(delay => delay - period / 8)];
            PoleFit witness = From(best.Poles, shorter, best, holdsDelays: true, mostAdded: 40);
            var found = new FreeFit(best, cautious, witness.Squares < 2 * best.Squares ? witness : null);
            Complex[] firm = Array.FindAll(best.Poles, pole => found.Confirms(pole));
            if (firm.Length == best.Poles.Length || round == 2)
                return found;
            foreach (double longer in (double[])[0, 0.2, 0.5])
                best = Better(From(firm, Shortened(found.Best.Delays, -longer), best), best);
            if (best == found.Best)
                return found;
        }
    }

    private double[] Shortened(double[] delays, double periods) =>
        [.. delays.Select(delay => Math.Max(delay - periods * period, isNegative ? shortest : 0))];

    /// <summary>A search that may grow only a little past its rival, if it has one.</summary>
    private PoleFit From(
        Complex[] poles,
        double[] delays,
        PoleFit? rival,
        bool holdsDelays = false,
        int? mostAdded = null)
    {
        int limit = FreeSearch.HighestOrder(traces);
        if (rival?.Traces == traces)
            limit = Math.Min(limit, rival.Basis.Order + (mostAdded ?? 2));
        double ridge = OrderSearch.RidgeFor(poles.Length > 0 ? rival!.Rms : traces.Size, traces);
        var search =
            new OrderSearch(new Refinement(holdsDelays ? null : shortest, cancellation), options, limit, progress);
        return search.From(new PoleFit(traces, new PoleBasis(poles, mirror), delays, ridge));
    }

    /// <summary>Of two fits within the accuracy, the simpler; and of equals, the second.</summary>
    private PoleFit Better(PoleFit fit, PoleFit other)
    {
        bool isBetter = Math.Max(fit.Rms, other.Rms) <= options.Accuracy
            ? fit.Basis.Order + fit.Delays.Length < other.Basis.Order + other.Delays.Length
            : OrderSearch.Beats(fit, other);
        return isBetter ? fit : other;
    }
}
