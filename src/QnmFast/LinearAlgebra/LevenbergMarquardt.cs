using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>How the damping follows success and failure.</summary>
/// <param name="Easing">Its factor after a step that lowers the cost.</param>
/// <param name="Stiffening">Its factor after one that does not.</param>
/// <param name="Attempts">The failures in a row that end the descent.</param>
internal sealed record DampingSchedule(double Easing, double Stiffening, int Attempts)
{
    /// <summary>The least damping.</summary>
    public double Least { get; init; }

    /// <summary>The least after a failure, so that a few attempts can recover from a long run of success.</summary>
    public double LeastAfterFailure { get; init; }

    /// <summary>
    /// Nielsen's rule (1999), which follows a curved valley more closely: a step eases the damping only as far as it
    /// gained what the linear model promised, and each failure in a row doubles the stiffening.
    /// </summary>
    public static DampingSchedule Nielsen { get; } =
        new(Easing: 1.0 / 3, Stiffening: 2, Attempts: 12) { IsAdaptive = true };

    private bool IsAdaptive { get; init; }

    public double AfterSuccess(double damping, double gainOverPromise) =>
        Math.Max(Least, damping * (IsAdaptive ? Math.Max(Easing, 1 - Math.Pow(2 * gainOverPromise - 1, 3)) : Easing));

    public double AfterFailure(double damping, int earlierFailures) =>
        Math.Max(LeastAfterFailure, Math.ScaleB(damping * Stiffening, IsAdaptive ? earlierFailures : 0));
}

/// <summary>
/// Lowers a sum of squares by steps that solve (JᵗJ + ridge)·x = −Jᵗr. The ridge keeps that definite, so there may be
/// more unknowns than residuals. An unknown that is pressed against its bound sits out the step.
/// </summary>
internal abstract class LevenbergMarquardt<TPoint>(DampingSchedule schedule, CancellationToken cancellation)
    where TPoint : class
{
    /// <summary>This share of each diagonal entry outweighs the rounding in JᵗJ, however small the damping.</summary>
    private const double RoundingRidge = 1e-14;

    /// <summary>Stops after so many steps, or once a step gains less than this share of the cost.</summary>
    protected TPoint Descend(TPoint point, double damping, int steps, double leastGain)
    {
        for (int step = 0; step < steps && double.IsFinite(CostOf(point)); step++)
        {
            (Matrix<double> curvature, double[] descent) = Linearize(point);
            TPoint? better = null;
            for (int attempt = 0; better is null && attempt < schedule.Attempts; attempt++)
            {
                cancellation.ThrowIfCancellationRequested();
                double[]? change = Step(point, curvature, descent, damping);
                TPoint? trial = change is null ? null : Moved(point, change);
                if (trial is null || !(CostOf(trial) < CostOf(point)))
                {
                    damping = schedule.AfterFailure(damping, attempt);
                    if (LearnsFromFailure)
                        (curvature, descent) = Linearize(point);
                    continue;
                }

                double promise =
                    TensorPrimitives.Dot<double>(change, descent) + damping * LeastSquares.SumOfSquares(change);
                damping = schedule.AfterSuccess(damping, (CostOf(point) - CostOf(trial)) / promise);
                better = trial;
            }

            if (better is null)
                break;
            (TPoint last, point) = (point, better);
            if (HasConverged(last, point, leastGain))
                break;
        }

        return point;
    }

    /// <summary>Whether a step that fails may change the linear model.</summary>
    protected virtual bool LearnsFromFailure => false;

    protected virtual bool HasConverged(TPoint last, TPoint point, double leastGain) =>
        1 - CostOf(point) / CostOf(last) < leastGain;

    protected abstract double CostOf(TPoint point);

    /// <summary>JᵗJ and −Jᵗr.</summary>
    protected abstract (Matrix<double> Curvature, double[] Descent) Linearize(TPoint point);

    /// <summary>The point after a step, within the bounds.</summary>
    protected abstract TPoint Moved(TPoint point, double[] change);

    /// <summary>Whether an unknown may not move the way that lowers the cost.</summary>
    protected virtual bool IsHeld(TPoint point, int unknown, double descent) => false;

    /// <summary>What the damping multiplies, for an unknown with this diagonal entry of JᵗJ.</summary>
    protected virtual double Stiffness(TPoint point, double curvature) => 1;

    /// <summary>Whether an unknown may not move as a step would have it, although the cost would let it move.</summary>
    protected virtual bool IsBlocked(TPoint point, int unknown, double change) => false;

    private double[]? Step(TPoint point, Matrix<double> curvature, double[] descent, double damping)
    {
        bool[] isHeld = new bool[descent.Length];
        for (int k = 0; k < isHeld.Length; k++)
            isHeld[k] = IsHeld(point, k, descent[k]);
        while (Solve(point, curvature, descent, damping, isHeld) is { } change)
        {
            bool isFree = true;
            for (int k = 0; k < change.Length; k++)
            {
                if (!isHeld[k] && IsBlocked(point, k, change[k]))
                    (isHeld[k], isFree) = (true, false);
            }

            if (isFree)
                return change;
        }

        return null;
    }

    private double[]? Solve(TPoint point, Matrix<double> curvature, double[] descent, double damping, bool[] isHeld)
    {
        Matrix<double> damped = curvature.Copy();
        double[] change = [.. descent];
        for (int k = 0; k < change.Length; k++)
        {
            damped[k, k] += damping * Stiffness(point, curvature[k, k]) + RoundingRidge * curvature[k, k];
            if (!isHeld[k])
                continue;
            for (int l = 0; l < change.Length; l++)
                damped[k, l] = damped[l, k] = k == l ? 1 : 0;
            change[k] = 0;
        }

        bool isSolved = change.Length > 0 && LeastSquares.CholeskySolve(damped, change);
        return isSolved && Array.TrueForAll(change, double.IsFinite) ? change : null;
    }
}
