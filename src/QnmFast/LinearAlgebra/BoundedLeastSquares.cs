using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>Some unknowns, their residuals, and the sum of the squares of those; infinite in place of NaN.</summary>
internal sealed record Residuals(double[] Unknowns, double[] Values)
{
    public double Cost { get; } =
        LeastSquares.SumOfSquares(Values) is var sum && !double.IsNaN(sum) ? sum : double.PositiveInfinity;
}

/// <summary>Least squares over a plain list of unknowns.</summary>
/// <remarks>
/// An unknown with bounds is middle + radius·sin θ, and the steps are in θ, as in MINUIT. That makes them free of its
/// unit, and slows it near a bound, so that one long step cannot strand it there. Others should be of size 1.
/// </remarks>
internal sealed class BoundedLeastSquares(
    Func<double[], double[]> residualsAt,
    DampingSchedule schedule,
    CancellationToken cancellation) : LevenbergMarquardt<Residuals>(schedule, cancellation)
{
    /// <summary>The step of a forward difference: near the root of the rounding.</summary>
    private const double Difference = 1e-7;

    /// <summary>On a bound the slope in θ is zero, so a start lies at least this share of the radius inside.</summary>
    private const double Inside = 1e-9;

    /// <summary>Each unknown's range; null for none.</summary>
    public (double Lowest, double Highest)[]? Bounds { get; init; }

    /// <summary>The Jacobian, with a column for each unknown; null to take it by differences.</summary>
    public Func<double[], Matrix<double>>? Jacobian { get; init; }

    /// <param name="start">Unknowns within their bounds.</param>
    /// <param name="damping">The first damping: in units of the largest curvature with bounds, or of the cost.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="leastGain">The share of the cost that a step has to gain for another to follow.</param>
    public Residuals Minimize(double[] start, double damping, int steps, double leastGain)
    {
        Residuals first = At(Bounds is null ? start : [.. start.Zip(Bounds, AngleOf)]);
        double scale = first.Cost;
        if (Bounds is not null && Linearize(first).Curvature is var curvature)
            scale = Enumerable.Range(0, start.Length).Max(k => curvature[k, k]);
        Residuals last = Descend(first, damping * scale, steps, leastGain);
        return last with { Unknowns = UnknownsAt(last.Unknowns) };
    }

    protected override double CostOf(Residuals point) => point.Cost;

    protected override (Matrix<double> Curvature, double[] Descent) Linearize(Residuals point)
    {
        Matrix<double> jacobian = Jacobian is null ? Differences(point) : Jacobian(UnknownsAt(point.Unknowns));
        double[] descent = new double[jacobian.Columns];
        for (int k = 0; k < descent.Length; k++)
        {
            if (Jacobian is not null && Bounds?[k] is var (lowest, highest))
                LeastSquares.Scale(jacobian.Column(k), (highest - lowest) / 2 * Math.Cos(point.Unknowns[k]));
            descent[k] = -TensorPrimitives.Dot<double>(jacobian.Column(k), point.Values);
        }

        return (jacobian.AdjointTimes(jacobian), descent);
    }

    protected override Residuals Moved(Residuals point, double[] change)
    {
        double[] moved = new double[change.Length];
        TensorPrimitives.Add(change, point.Unknowns, moved);
        return At(moved);
    }

    private static double AngleOf(double value, (double Lowest, double Highest) range)
    {
        double sine = 2 * (value - range.Lowest) / (range.Highest - range.Lowest) - 1;
        return Math.Asin(Math.Clamp(sine, Inside - 1, 1 - Inside));
    }

    private static double ValueOf(double angle, (double Lowest, double Highest) range) =>
        Math.Min(range.Lowest + (range.Highest - range.Lowest) / 2 * (1 + Math.Sin(angle)), range.Highest);

    private double[] UnknownsAt(double[] angles) => Bounds is null ? angles : [.. angles.Zip(Bounds, ValueOf)];

    private Residuals At(double[] angles) => new(angles, residualsAt(UnknownsAt(angles)));

    private Matrix<double> Differences(Residuals point)
    {
        var jacobian = new Matrix<double>(point.Values.Length, point.Unknowns.Length);
        double[] nudged = [.. point.Unknowns];
        for (int k = 0; k < nudged.Length; k++)
        {
            nudged[k] += Difference;
            double[] beside = residualsAt(UnknownsAt(nudged));
            nudged[k] = point.Unknowns[k];
            Span<double> column = jacobian.Column(k);
            for (int i = 0; i < column.Length; i++)
                column[i] = (beside[i] - point.Values[i]) / Difference;
        }

        return jacobian;
    }
}
