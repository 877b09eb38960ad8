namespace QnmFast;

/// <summary>
/// The couplings for which S is symmetric: how to reach them, and how to minimize a penalty among them.
/// </summary>
internal static class ReciprocalManifold
{
    /// <summary>A search that stalls with a smaller promise than this is at its minimum.</summary>
    private const double SettledGain = 1e-9;

    /// <summary>The share of the decays at which the modes are as good as isolated.</summary>
    private const double FirstShare = 1e-3;

    /// <summary>A path that needs shorter steps than this has met a fold.</summary>
    private const double ShortestStride = 1e-6;

    /// <summary>
    /// A mismatch under this counts as on the manifold; projection goes on to rounding level in any case.
    /// </summary>
    private const double Tolerance = 1e-11;

    /// <summary>A gain under this share of the penalty cannot be seen.</summary>
    private const double Rounding = 1e-16;

    private const int MaxIterations = 400;

    /// <summary>The most midpoint steps of one projection.</summary>
    private const int MaxMidpoints = 16;

    /// <summary>Some reciprocal point near the given one, or null.</summary>
    public static TuningPoint? Reach(TuningPoint point) => Project(point) ?? ContinueInDecay(point);

    /// <summary>
    /// Gauss–Newton along the manifold: each step minimizes the linearized penalty in the tangent space, and is
    /// projected back. Every iterate is reciprocal, so stopping early costs nearness and never symmetry.
    /// </summary>
    public static (TuningPoint Point, int Iterations, bool Settled) Minimize(
        TuningPoint point,
        Penalty penalty,
        Action<double>? progress)
    {
        const double Negligible = 1e-22;
        TangentModel? earlier = null;
        double lastGain = 0;
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            var chart = new TuningChart(point);
            double[] residuals = penalty.Residuals(point);
            double value = LeastSquares.SumOfSquares(residuals);

            // The model of an earlier point is kept for as long as each of its steps gains a digit.
            (double[] Step, double Gain)? move = penalty is LocalPenalty local
                ? earlier?.StepAt(chart, local, residuals)
                : null;
            bool isFresh = !(move?.Gain < lastGain / 30);
            if (isFresh)
            {
                earlier = new TangentModel(chart, penalty);
                move = earlier.Step(residuals);
            }

            if (move is not var (step, gain))
                return (point, iteration, false);
            if (gain <= Math.Max(Negligible * (1 + value), Rounding * value))
                return (point, iteration, true);
            TuningPoint? next = SearchLine(chart, step, penalty, value, gain);
            if (next is null && (isFresh || gain <= Roundoff.FewSteps * value))
                return (point, iteration, gain <= SettledGain * (1 + value));
            point = next ?? point;
            lastGain = next is null ? 0 : gain;
            progress?.Invoke(Math.Log(gain / (1 + value)) / Math.Log(Negligible));
        }

        return (point, MaxIterations, false);
    }

    /// <summary>
    /// Near a fixed point the involution D ↦ K is a reflection, so the midpoint of D and K lies on the manifold to
    /// second order: Newton's convergence with no Jacobian.
    /// </summary>
    public static TuningPoint? Project(TuningPoint? point)
    {
        for (int step = 0; point is not null && step < MaxMidpoints; step++)
        {
            TuningPoint? next = Midpoint(point);
            if (point.Mismatch <= Tolerance && !(next?.Mismatch < point.Mismatch / 2))
                return point;
            point = next;
        }

        return null;
    }

    /// <summary>The steps of a projection, for when none of them is reciprocal and the least bad has to do.</summary>
    public static IEnumerable<TuningPoint> Approach(TuningPoint start)
    {
        TuningPoint? point = start;
        for (int step = 0; point is not null && step < MaxMidpoints; step++, point = Midpoint(point))
            yield return point;
    }

    private static TuningPoint? Midpoint(TuningPoint point)
    {
        Complex[] middle = [.. point.Couplings];
        for (int n = 0; n < point.Space.Count; n++)
        {
            Complex overlap = ComplexVector.Dot(point.K(n), point.D(n));
            Complex phase = overlap == 0 ? 1 : overlap / overlap.Magnitude;
            ComplexVector.AddScaled(
                point.K(n),
                phase / ComplexVector.Norm(point.K(n)),
                middle.AsSpan(n * point.Ports, point.Ports));
        }

        return point.With(middle);
    }

    /// <summary>
    /// Isolated modes are easy to make reciprocal; so start from narrow lines, and widen them in steps.
    /// </summary>
    private static TuningPoint? ContinueInDecay(TuningPoint point)
    {
        TuningPoint? At(double factor, TuningPoint from) =>
            Project(new TuningPoint(point.Space.Narrowed(factor), [.. from.Couplings]));

        double reached = FirstShare, stride = 0.1;
        TuningPoint? current = At(reached, point);
        for (int attempt = 0; current is not null && reached < 1 && attempt < 500 && stride > ShortestStride; attempt++)
        {
            double target = Math.Min(1, reached + stride);
            if (At(target, current) is { } next)
                (current, reached, stride) = (next, target, Math.Min(0.1, 2 * stride));
            else
                stride /= 4;
        }

        return reached == 1 ? current : null;
    }

    /// <summary>
    /// The model leaves out the manifold's curvature, so it may over- or undershoot: a parabola through the value, the
    /// slope −2·gain and one trial finds the better length.
    /// </summary>
    private static TuningPoint? SearchLine(TuningChart chart, double[] step, Penalty penalty, double value, double gain)
    {
        double longest = 0.5 / step.Max(Math.Abs);
        for (double length = Math.Min(1, longest); length * gain > Rounding * value && length > 1e-9; length /= 4)
        {
            if (Project(chart.Move(step, length)) is not { } trial)
                continue;
            double reached = penalty.Value(trial);
            double curvature = (reached - value + 2 * gain * length) / (length * length);
            double best = Math.Min(curvature > 0 ? gain / curvature : longest, Math.Min(longest, 8 * length));
            if (Math.Abs(best / length - 1) > 0.1
                && Project(chart.Move(step, best)) is { } other
                && penalty.Value(other) < reached)
                (trial, reached) = (other, penalty.Value(other));
            if (reached < value)
                return trial;
        }

        return null;
    }
}
