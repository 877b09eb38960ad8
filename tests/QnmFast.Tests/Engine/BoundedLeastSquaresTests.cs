using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class BoundedLeastSquaresTests
{
    private static readonly DampingSchedule Schedule = new(Easing: 0.2, Stiffening: 6, Attempts: 20);

    private static double[] Rosenbrock(double[] x) => [10 * (x[1] - x[0] * x[0]), 1 - x[0]];

    [Theory]
    [InlineData(2, 1)]
    [InlineData(0.5, 0.5)]
    public void RosenbrocksValleyIsFollowedToItsMinimumOrToTheBound(double highest, double expected)
    {
        var search = new BoundedLeastSquares(Rosenbrock, Schedule, default) { Bounds = [(-2, highest), (-2, 2)] };
        double[] x = search.Minimize([-1.2, 1], damping: 1, steps: 500, leastGain: 1e-14).Unknowns;
        AtMost(1e-6, Math.Abs(x[0] - expected) + Math.Abs(x[1] - expected * expected));
    }

    [Fact]
    public void OneEquationInThreeUnknownsIsMetAtTheNearestPoint()
    {
        var search = new BoundedLeastSquares(x => [x[0] + 2 * x[1] + 2 * x[2] - 9], Schedule, default);
        double[] x = search.Minimize([0, 0, 0], damping: 1, steps: 100, leastGain: 1e-14).Unknowns;
        AtMost(1e-6, Math.Abs(x[0] - 1) + Math.Abs(x[1] - 2) + Math.Abs(x[2] - 2));
    }

    [Fact]
    public void AStepIntoNaNIsTakenBack()
    {
        var search = new BoundedLeastSquares(x => [Math.Log(x[0] / 1e-3)], Schedule, default);
        AtMost(1e-9, Math.Abs(search.Minimize([1], damping: 1e-6, steps: 200, leastGain: 1e-14).Unknowns[0] - 1e-3));
    }
}
