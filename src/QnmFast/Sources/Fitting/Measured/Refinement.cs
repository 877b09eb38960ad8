namespace QnmFast.Fitting;

/// <summary>
/// Moves a fit's poles and delays to a minimum of its cost, by Levenberg–Marquardt. A decay stays positive, so every
/// fit is stable.
/// </summary>
/// <param name="shortestDelay">The bound under each port's delay; null to hold the delays as they are.</param>
/// <param name="cancellation">Checked at each step.</param>
internal sealed class Refinement(double? shortestDelay, CancellationToken cancellation)
{
    /// <summary>How far a pole may go, in bands, or with mirrors in highest frequencies.</summary>
    private const double Reach = 8;

    /// <summary>
    /// A pole that is D bands away differs from a slope by 1/D² of its height, so clean data can place one as far as
    /// that shows over this many times the error.
    /// </summary>
    private const double Visible = 100;

    private const double FarthestReach = 1000;

    /// <summary>
    /// The least frequency of a pole that has a mirror, in decays; nearer the axis the two could not be told apart.
    /// </summary>
    private const double OffAxis = 0.05;

    /// <summary>Stops after so many steps, or once a step gains less than this share of the cost.</summary>
    public PoleFit Run(PoleFit fit, int steps, double leastGain)
    {
        double damping = 1e-4;
        for (int step = 0; step < steps && fit.Basis.Order + fit.Delays.Length > 0; step++)
        {
            var equations = new NormalEquations(fit);
            PoleFit? better = null;
            for (int attempt = 0; better is null && attempt < 6; attempt++)
            {
                cancellation.ThrowIfCancellationRequested();
                PoleFit? trial = Step(fit, equations, damping) is { } change ? Moved(fit, change) : null;
                better = trial?.Cost < fit.Cost ? trial : null;
                damping = better is null ? Math.Max(20 * damping, 1e-6) : Math.Max(damping / 8, 1e-14);
            }

            if (better is null)
                break;
            double gain = 1 - better.Cost / fit.Cost;
            fit = better;
            if (gain < leastGain)
                break;
        }

        return fit;
    }

    /// <summary>
    /// A line much narrower than the spacing is known only by its tails, and so only from data with little noise.
    /// </summary>
    private static Complex Bounded(PoleFit fit, double center, double decay, bool onAxis)
    {
        FrequencyBand band = fit.Traces.Band;
        double origin = fit.Basis.Mirror ? 0 : band.Center;
        double bands = Math.Clamp(Math.Sqrt(fit.Traces.Size / (Visible * fit.Rms)), Reach, FarthestReach);
        double reach = bands * (fit.Basis.Mirror ? band.To : band.Width);
        double narrowest = fit.Traces.SpacingAt(center) * Math.Min(0.1, 10 * fit.Rms / fit.Traces.Size);
        decay = Math.Clamp(decay, Math.Max(narrowest, 1e-12 * Math.Abs(center)), reach);
        center = Math.Clamp(center, origin - reach, origin + reach);
        if (fit.Basis.Mirror)
            center = onAxis ? 0 : Math.Max(center, OffAxis * decay);
        return new Complex(center, -decay);
    }

    /// <summary>
    /// Besides Marquardt's damping, a move of a whole linewidth is made to cost a little of the present cost: that
    /// holds back a pole that the data hardly sees.
    /// </summary>
    private double[]? Step(PoleFit fit, NormalEquations equations, double damping)
    {
        Matrix<double> damped = equations.Curvature.Copy();
        double[] change = [.. equations.Descent];
        for (int k = 0; k < change.Length; k++)
            damped[k, k] += damping * (1e-2 * damped[k, k] + 10 * fit.Cost) + 1e-14 * damped[k, k];

        // A delay that is pressed against its bound stays there.
        for (int port = 0, k = fit.Basis.Order; port < fit.Delays.Length; port++, k++)
        {
            if (shortestDelay is null || (fit.Delays[port] <= shortestDelay && change[k] <= 0))
                damped[k, k] *= 1e30;
        }

        return Lapack.Provider.CholeskySolve(damped, change) && Array.TrueForAll(change, double.IsFinite)
            ? change
            : null;
    }

    private PoleFit Moved(PoleFit fit, double[] change)
    {
        Complex MovedPole(Complex pole, int n)
        {
            int column = fit.Basis.FirstColumn(n);
            bool onAxis = fit.Basis.Width(n) == 1;
            double widening = Math.Clamp(change[column], -1.5, 1.5);
            double shift = onAxis ? 0 : Math.Clamp(change[column + 1], -3, 3);
            return Bounded(fit, pole.Real - shift * pole.Imaginary, -pole.Imaginary * Math.Exp(widening), onAxis);
        }

        double MovedDelay(double delay, int port) =>
            shortestDelay is { } bound
                ? Math.Max(bound, delay + change[fit.Basis.Order + port] / fit.Traces.Band.Width)
                : delay;
        return fit.With([.. fit.Poles.Select(MovedPole)], [.. fit.Delays.Select(MovedDelay)]);
    }
}
