using System.Numerics.Tensors;

namespace QnmFast.Studies.Design;

/// <summary>What one stage of a search drives to zero, as a function of a design's solver.</summary>
internal delegate double[] Mismatch(DesignSolver solver);

/// <summary>Levenberg–Marquardt in the unit box, with a Jacobian that is solved for as seldom as it can be.</summary>
/// <remarks>
/// A Jacobian costs an evaluation for each unknown. So every trial, good or bad, corrects it along its own step by
/// Broyden's rule, J += (Δr − J·Δu)·Δuᵗ/|Δu|². It is taken afresh only when the steps stop paying. The damping is
/// raised until a step lies within a trust radius, so that no solve is spent on finding it.
/// </remarks>
internal sealed class SecantDescent(DesignSpace space, Mismatch mismatch, double difference)
    : LevenbergMarquardt<Residuals>(Schedule, space.Run.Cancellation)
{
    /// <summary>The first damping, in units of the largest curvature.</summary>
    private const double FirstDamping = 1e-5;

    /// <summary>No step crosses more of a range than this. A resonant S is not linear any farther.</summary>
    private const double LongestStep = 0.2;

    /// <summary>A step that fails on a fresh Jacobian is tried again this many times shorter.</summary>
    private const double Retreat = 3;

    /// <summary>A corrected Jacobian is given up after so many trials that fail or gain little.</summary>
    private const int Patience = 2;

    /// <summary>A step that gains less than this share of the cost counts as gaining little.</summary>
    private const double WorthwhileGain = 0.1;

    /// <summary>Refused steps cost nothing, so the damping falls far and climbs back by small factors.</summary>
    private static readonly DampingSchedule Schedule =
        new(Easing: 0.05, Stiffening: 2, Attempts: 60) { Least = Roundoff.Floor };

    private Matrix<double> jacobian;
    private Residuals? takenAt;
    private int disappointments;
    private double radius = LongestStep;

    /// <summary>A cost at which the stage has done its work.</summary>
    public double Enough { get; init; }

    /// <summary>The share of the cost that a step from a fresh Jacobian has to gain for another to follow.</summary>
    public double LeastGain { get; init; }

    public int MostSteps { get; init; }

    /// <summary>A cheaper device that is much like this one, to take the Jacobians on.</summary>
    public DesignSpace? Guide { get; init; }

    /// <summary>Hears of each point that is better than the last.</summary>
    public Action<Residuals>? OnStep { get; init; }

    public Residuals Minimize(double[] start)
    {
        Residuals first = At(start);
        if (first.Cost <= Enough || !double.IsFinite(first.Cost))
            return first;
        Matrix<double> curvature = Linearize(first).Curvature;
        double largest = Enumerable.Range(0, start.Length).Max(k => curvature[k, k]);
        return largest > 0 ? Descend(first, FirstDamping * largest, MostSteps, LeastGain) : first;
    }

    /// <summary>A column for each unknown, by differences that point into the box.</summary>
    private Matrix<double> Differences(Residuals point)
    {
        SecantDescent? guide = Guide is null ? null : new(Guide, mismatch, difference);
        if (guide?.At(point.Unknowns) is { Cost: < double.PositiveInfinity } alike)
            return guide.Differences(alike);

        double[] steps = [.. point.Unknowns.Select(unknown => unknown < 0.5 ? difference : -difference)];
        Func<DesignSolver>[] neighbours = space.Neighbours(point.Unknowns, steps);
        var columns = new Matrix<double>(point.Values.Length, steps.Length);
        space.Run.ForBlocks(steps.Length, 1, (k, _) =>
        {
            // An unknown whose neighbour is no device sits this Jacobian out.
            if (space.Try(() => mismatch(neighbours[k]())) is not { } beside || !beside.All(double.IsFinite))
                return;
            TensorPrimitives.Subtract(beside, point.Values, columns.Column(k));
            LeastSquares.Scale(columns.Column(k), 1 / steps[k]);
        });
        return columns;
    }

    public Residuals At(double[] unknowns) =>
        new(unknowns, space.Try(() => mismatch(space.At(unknowns))) ?? [double.NaN]);

    protected override double CostOf(Residuals point) => point.Cost;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(Residuals point)
    {
        bool isSpent = disappointments >= Patience || space.Device.IsQuick;
        if (takenAt is null || (isSpent && takenAt != point))
            (jacobian, takenAt) = (Differences(point), point);
        double[] descent = new double[jacobian.Columns];
        for (int k = 0; k < descent.Length; k++)
            descent[k] = -TensorPrimitives.Dot<double>(jacobian.Column(k), point.Values);
        return (jacobian.AdjointTimes(jacobian), descent);
    }

    /// <summary>A step that is too long or promises too little is refused unsolved, which raises the damping.</summary>
    protected override Residuals Moved(Residuals point, double[] change)
    {
        double length = change.Max(Math.Abs);
        double[] unknowns = [.. point.Unknowns.Zip(change, (from, by) => Math.Clamp(from + by, 0, 1))];
        if (length > radius)
            return new(unknowns, [double.NaN]);
        bool isFresh = takenAt == point;
        if (LeastSquares.SumOfSquares(Predicted(point, unknowns)) > (1 - LeastGain) * point.Cost)
        {
            disappointments = Patience;
            return new(unknowns, [double.NaN]);
        }

        Residuals trial = At(unknowns);
        bool isBetter = trial.Cost < point.Cost;
        if (double.IsFinite(trial.Cost) && !space.Device.IsQuick && (isBetter || !isFresh))
            Correct(point, trial);
        if (isBetter)
        {
            radius = Math.Clamp(2 * length, radius, LongestStep);
            OnStep?.Invoke(trial);
        }
        else if (isFresh)
        {
            radius = length / Retreat;
        }
        else
        {
            disappointments++;
        }

        return trial;
    }

    protected override bool LearnsFromFailure => !space.Device.IsQuick;

    protected override bool HasConverged(Residuals last, Residuals point, double leastGain)
    {
        double gain = 1 - point.Cost / last.Cost;
        disappointments = gain >= WorthwhileGain ? 0 : takenAt == last ? 1 : disappointments + 1;
        return point.Cost <= Enough || (gain < leastGain && takenAt == last);
    }

    protected override bool IsHeld(Residuals point, int unknown, double descent) =>
        point.Unknowns[unknown] == (descent > 0 ? 1 : 0);

    protected override bool IsBlocked(Residuals point, int unknown, double change) => IsHeld(point, unknown, change);

    /// <summary>The residuals that the linear model expects.</summary>
    private double[] Predicted(Residuals from, double[] unknowns)
    {
        double[] predicted = [.. from.Values];
        for (int k = 0; k < unknowns.Length; k++)
            TensorPrimitives.MultiplyAdd(jacobian.Column(k), unknowns[k] - from.Unknowns[k], predicted, predicted);
        return predicted;
    }

    private void Correct(Residuals from, Residuals to)
    {
        double[] step = [.. to.Unknowns.Zip(from.Unknowns, (a, b) => a - b)];
        double[] surprise = [.. to.Values.Zip(Predicted(from, to.Unknowns), (a, b) => a - b)];
        double squared = LeastSquares.SumOfSquares(step);
        for (int k = 0; k < step.Length; k++)
            TensorPrimitives.MultiplyAdd(surprise, step[k] / squared, jacobian.Column(k), jacobian.Column(k));
    }
}
