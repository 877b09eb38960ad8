namespace QnmFast.Fitting;

/// <summary>
/// Moves a fit's poles and delays to a minimum of its cost, by Levenberg–Marquardt. A decay stays positive, so every
/// fit is stable.
/// </summary>
/// <param name="shortestDelay">The bound under each port's delay; null to hold the delays as they are.</param>
/// <param name="cancellation">Checked at each step.</param>
internal sealed class Refinement(double? shortestDelay, CancellationToken cancellation)
    : LevenbergMarquardt<PoleFit>(Schedule, cancellation)
{
    /// <summary>The share of an unknown's own curvature that the damping multiplies.</summary>
    private const double MarquardtShare = 1e-2;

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

    /// <summary>A line whose decay is so many spacings cannot hide its peak between two samples.</summary>
    private const double Resolved = 1;

    /// <summary>A start is usually near its minimum, so the first step is almost Gauss–Newton's.</summary>
    private const double FirstDamping = 1e-4;

    /// <summary>The most that a step changes the log of a decay, and moves a pole in decays.</summary>
    private const double MostWidening = 1.5, MostShift = 3;

    /// <summary>Each trial costs a factorization, so the damping moves in large strides.</summary>
    private static readonly DampingSchedule Schedule =
        new(Easing: 1.0 / 8, Stiffening: 20, Attempts: 6) { Least = 1e-14, LeastAfterFailure = 1e-6 };

    /// <summary>Stops after so many steps, or once a step gains less than this share of the cost.</summary>
    public PoleFit Run(PoleFit fit, int steps, double leastGain) =>
        fit.Basis.Order + fit.Delays.Length > 0 ? Descend(fit, FirstDamping, steps, leastGain) : fit;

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

        // Where every line is resolved, a narrower pole only follows one sample, and has a spike beside it.
        double resolved = Math.Min(Resolved * fit.Traces.SpacingAt(center), fit.Traces.NarrowestLine / 2);
        narrowest = Math.Max(narrowest, resolved);
        decay = Math.Clamp(decay, Math.Max(narrowest, Roundoff.Computed * Math.Abs(center)), reach);
        center = Math.Clamp(center, origin - reach, origin + reach);
        if (fit.Basis.Mirror)
            center = onAxis ? 0 : Math.Max(center, OffAxis * decay);
        return new Complex(center, -decay);
    }

    /// <summary>
    /// Besides Marquardt's damping, a move of a whole linewidth is made to cost a little of the present cost: that
    /// holds back a pole that the data hardly sees.
    /// </summary>
    protected override double Stiffness(PoleFit fit, double curvature) => MarquardtShare * curvature + 10 * fit.Cost;

    protected override double CostOf(PoleFit fit) => fit.Cost;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(PoleFit fit)
    {
        var equations = new NormalEquations(fit);
        return (equations.Curvature, equations.Descent);
    }

    protected override bool IsHeld(PoleFit fit, int unknown, double descent)
    {
        int port = unknown - fit.Basis.Order;
        return port >= 0 && (shortestDelay is null || (fit.Delays[port] <= shortestDelay && descent <= 0));
    }

    protected override PoleFit Moved(PoleFit fit, double[] change)
    {
        Complex MovedPole(Complex pole, int n)
        {
            int column = fit.Basis.FirstColumn(n);
            bool onAxis = fit.Basis.Width(n) == 1;
            double widening = Math.Clamp(change[column], -MostWidening, MostWidening);
            double shift = onAxis ? 0 : Math.Clamp(change[column + 1], -MostShift, MostShift);
            return Bounded(fit, pole.Real - shift * pole.Imaginary, -pole.Imaginary * Math.Exp(widening), onAxis);
        }

        double MovedDelay(double delay, int port) =>
            shortestDelay is { } bound
                ? Math.Max(bound, delay + change[fit.Basis.Order + port] / fit.Traces.Band.Width)
                : delay;
        return fit.With([.. fit.Poles.Select(MovedPole)], [.. fit.Delays.Select(MovedDelay)]);
    }
}
