using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>A penalty made linear on the tangents of the reciprocal couplings, at one point.</summary>
/// <remarks>
/// With Π the projector onto the tangents and J the penalty's Jacobian, a step minimizes |r + JΠx|² + |(I − Π)x|². The
/// second term is zero at the minimum, and makes the normal equations definite, so no basis of the tangents is needed.
/// Forming them takes O(N³). Their right side, ΠᵗJᵗr, takes O(N²) and alone decides where the steps end; so at points
/// nearby only that is made anew.
/// </remarks>
internal sealed class TangentModel
{
    private readonly TuningChart chart;
    private readonly Matrix<double> projector, changes;

    /// <summary>Null if rounding defeats the normal equations.</summary>
    private readonly Matrix<double>? factor;

    [MethodImpl(Hot)]
    public TangentModel(TuningChart chart, Penalty penalty)
    {
        this.chart = chart;
        projector = chart.TangentProjector();
        changes = penalty.ChangeAlong(chart, projector);
        Matrix<double> normal = changes.AdjointTimes(changes), ofProjector = projector.AdjointTimes(projector);
        for (int j = 0; j < chart.Count; j++)
        {
            for (int i = j; i < chart.Count; i++)
                normal[i, j] += ofProjector[i, j] - projector[i, j] - projector[j, i];
            normal[j, j] += 1;
        }

        factor = LeastSquares.DampedFactor(normal);
    }

    /// <summary>The step from the model's own point, and the drop in the penalty that it promises.</summary>
    public (double[] Step, double Gain)? Step(double[] residuals) =>
        Solve(
            [
                .. Enumerable.Range(0, chart.Count)
                    .Select(j => TensorPrimitives.Dot<double>(changes.Column(j), residuals)),
            ]);

    /// <summary>The same from a point nearby, in its coordinates.</summary>
    public (double[] Step, double Gain)? StepAt(TuningChart nearby, LocalPenalty penalty, double[] residuals) =>
        Solve(chart.From(nearby, nearby.ProjectTransposed(penalty.Gradient(nearby, residuals)))) is var (step, gain)
            ? (nearby.From(chart, step), gain)
            : null;

    private (double[] Step, double Gain)? Solve(double[] gradient)
    {
        if (factor is not { } lower)
            return null;
        double[] step = Array.ConvertAll(gradient, slope => -slope);
        Triangular.SolveCholesky(lower, step);
        return (projector.Times(step), LeastSquares.SumOfSquares(changes.Times(step)));
    }
}
