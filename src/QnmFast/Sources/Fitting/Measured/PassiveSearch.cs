namespace QnmFast.Fitting;

/// <summary>
/// Makes a fit passive without spoiling it. Its own poles may leave no way to hold the gain down outside the band but
/// to give up accuracy inside; broad poles beside the band then get that job.
/// </summary>
internal sealed class PassiveSearch(MeasuredFitOptions options, CancellationToken cancellation)
{
    /// <summary>
    /// The share by which passivity, or having mirrors, may raise the sum of squares and count as free.
    /// </summary>
    private const double Harmless = 0.03;

    /// <summary>The least ridge at which the cuts outside the band can be told apart in double precision.</summary>
    private const double LeastRidge = 1e-6;

    /// <summary>For each try, the ratio of one added pole's distance from the band to the next one's.</summary>
    private static readonly double[] Ladders = [double.PositiveInfinity, 6, 2.5];

    /// <summary>
    /// The best of a fit's own poles and of those with helpers; null if its sum of squares is over a limit.
    /// </summary>
    public FittedResidues? Run(PoleFit fit, double limit = double.PositiveInfinity)
    {
        IEnumerable<PoleFit> helped = options.Order is null ? Helped(fit, fit.Basis.Mirror) : [];
        return Best(helped.Prepend(fit), Enough(fit, fit.Squares), limit);
    }

    /// <summary>The last scaling of the residues may add a little more.</summary>
    public bool IsHarmless(PoleFit free, FittedResidues result) =>
        result.Squares() <= (1 + Harmless) * Enough(free, free.Squares);

    /// <summary>
    /// The same poles with mirrors, and helpers for the phase that a real constant lacks. Null past a limit.
    /// </summary>
    public FittedResidues? WithMirrors(PoleFit fit, double squares, bool passive, bool atAnyCost)
    {
        double enough = Enough(fit, squares), limit = atAnyCost ? double.PositiveInfinity : enough;
        if (passive)
            return Best(Helped(fit, mirror: true), enough, limit);
        PoleFit[] tries = [.. Helped(fit, mirror: true)];
        PoleFit best = Array.Find(tries, trial => trial.Squares <= enough) ?? tries.MinBy(trial => trial.Squares)!;
        return best.Squares <= limit ? new FittedResidues(best, best.Coefficients()) : null;
    }

    private static IEnumerable<PoleFit> Helped(PoleFit fit, bool mirror)
    {
        // A pole of a narrow band's background may lie at a negative frequency, where its mirror takes its place.
        Complex[] own = mirror == fit.Basis.Mirror
            ? fit.Poles
            : [.. fit.Poles.Select(pole =>
                pole.Real > -pole.Imaginary / 20 ? pole : new Complex(-pole.Imaginary / 20, pole.Imaginary))];
        return Ladders
            .Select(ratio => new PoleBasis([.. own, .. Helpers(fit.Traces.Band, ratio, mirror)], mirror))
            .Where(basis => basis.Columns < 2 * fit.Traces.Points)
            .Select(basis => new PoleFit(fit.Traces, basis, fit.Delays, Math.Max(fit.Ridge, LeastRidge)));
    }

    private static IEnumerable<Complex> Helpers(FrequencyBand band, double ratio, bool mirror)
    {
        double farthest = mirror ? band.To : 2 * band.Width;
        if (mirror)
            yield return new Complex(0, -band.Center);
        for (double distance = farthest; distance > band.Width / 10; distance /= ratio)
        {
            yield return new Complex(band.To + distance, -distance);
            if (!mirror || band.From > 1.5 * distance)
                yield return new Complex(band.From - distance, -distance);
        }
    }

    /// <summary>A residual that is not white is no sharp measure of the truth, so more may be added to it.</summary>
    private double Enough(PoleFit fit, double squares) => Math.Max(
        squares * (1 + Math.Min(0.6, Harmless * fit.Redundancy * fit.Redundancy)),
        options.Accuracy * options.Accuracy * fit.Traces.Points * fit.Traces.Entries.Length);

    /// <summary>
    /// The first fit that is good enough; or else the best within the limit, with a price on each pole.
    /// </summary>
    private FittedResidues? Best(IEnumerable<PoleFit> fits, double enough, double limit)
    {
        var searches = new List<PassiveResidues>();
        foreach (PoleFit fit in fits.Where(fit => searches.Count == 0 || PassiveResidues.CanProve(fit)))
        {
            PoleFit damped = fit.Ridge < LeastRidge ? fit.With(fit.Poles, ridge: LeastRidge) : fit;
            searches.Add(new PassiveResidues(damped, fit.RmsOf(enough), cancellation));
            if (searches[^1].TryEnforce(Math.Min(enough, limit)))
                return searches[^1].Proven();
        }

        PassiveResidues? best = null;
        foreach (PassiveResidues search in searches.Where(search => limit > enough && search.TryEnforce(limit)))
        {
            best = search;
            limit = (1 - 5 * Harmless) * search.Squares;
        }

        return best?.Proven();
    }
}
