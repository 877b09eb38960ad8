using System.Numerics.Tensors;

namespace QnmFast;

/// <summary>The couplings for which S is symmetric: how to reach them, and how to minimize a penalty among them.</summary>
internal static class ReciprocalManifold
{
    /// <summary>A mismatch under this counts as on the manifold; projection goes on to rounding level in any case.</summary>
    private const double Tolerance = 1e-11;

    private const int MaxIterations = 400;

    /// <summary>Some reciprocal point near the given one, or null.</summary>
    public static TuningPoint? Reach(TuningPoint point) => Project(point) ?? ContinueInDecay(point);

    /// <summary>
    /// Gauss–Newton along the manifold: each step minimizes the linearized penalty in the tangent space, and is projected back.
    /// Every iterate is reciprocal, so stopping early costs nearness and never symmetry.
    /// </summary>
    public static (TuningPoint Point, int Iterations, bool Settled) Minimize(TuningPoint point, Penalty penalty)
    {
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            var chart = new TuningChart(point);
            var (_, values, vt) = Lapack.Provider.Svd(chart.ConstraintJacobian());
            int rank = values.Count(value => value > 1);
            if (rank == values.Length)
                return (point, iteration, true);
            Matrix<double> tangents = vt.Block(rank, 0, values.Length - rank, values.Length).Transpose();
            Matrix<double> jacobian = penalty.Jacobian(point, chart).Times(tangents);
            double[] residuals = penalty.Residuals(point), along = LeastSquares.Step(jacobian, residuals), step = tangents.Times(along);
            double value = TensorPrimitives.SumOfSquares(residuals), gain = TensorPrimitives.SumOfSquares(jacobian.Times(along));
            if (gain <= 1e-22 * (1 + value))
                return (point, iteration, true);
            if (SearchLine(chart, step, penalty, value, gain) is not { } next)
                return (point, iteration, gain <= 1e-9 * (1 + value));
            point = next;
        }

        return (point, MaxIterations, false);
    }

    /// <summary>
    /// Near a fixed point the involution D ↦ K is a reflection, so the midpoint of D and K lies on the manifold to second order:
    /// Newton's convergence with no Jacobian.
    /// </summary>
    public static TuningPoint? Project(TuningPoint? point)
    {
        static Complex[] Midpoint(Complex[] d, Complex[] k)
        {
            Complex[] middle = ComplexVector.Unit(k);
            Complex overlap = ComplexVector.Dot(middle, d);
            ComplexVector.Scale(middle, overlap == 0 ? 1 : overlap / overlap.Magnitude);
            ComplexVector.AddScaled(d, 1, middle);
            return middle;
        }

        for (int step = 0; point is not null && step < 16; step++)
        {
            TuningPoint? next = point.With(point.D.Zip(point.K, Midpoint));
            if (point.Mismatch <= Tolerance && !(next?.Mismatch < point.Mismatch / 2))
                return point;
            point = next;
        }

        return null;
    }

    /// <summary>Isolated modes are easy to make reciprocal; so start from narrow lines, and widen them in steps.</summary>
    private static TuningPoint? ContinueInDecay(TuningPoint point)
    {
        ModeSet modes = point.Modes;
        TuningPoint Narrowed(TuningPoint from, double factor) => new(new ModeSet(
            [.. modes.Poles.ToArray().Select(pole => new Complex(pole.Real, pole.Imaginary * factor))],
            [.. from.D.SelectMany(d => d)], modes.Ports, modes.Options));

        double reached = 1e-3, stride = 0.1;
        TuningPoint? current = Project(Narrowed(point, reached));
        for (int attempt = 0; current is not null && reached < 1 && attempt < 500; attempt++)
        {
            double target = Math.Min(1, reached + stride);
            if (Project(Narrowed(current, target)) is { } next)
                (current, reached, stride) = (next, target, Math.Min(0.1, 2 * stride));
            else
                stride /= 4;
        }

        return reached == 1 ? current : null;
    }

    /// <summary>
    /// The model leaves out the manifold's curvature, so it may over- or undershoot: a parabola through the value, the slope
    /// −2·gain and one trial finds the better length.
    /// </summary>
    private static TuningPoint? SearchLine(TuningChart chart, double[] step, Penalty penalty, double value, double gain)
    {
        double longest = 0.5 / Math.Abs(TensorPrimitives.MaxMagnitude(step));
        for (double length = Math.Min(1, longest); length * gain > 1e-16 * value && length > 1e-9; length /= 4)
        {
            if (Project(chart.Move(step, length)) is not { } trial)
                continue;
            double reached = penalty.Value(trial), curvature = (reached - value + 2 * gain * length) / (length * length);
            double best = Math.Min(curvature > 0 ? gain / curvature : longest, Math.Min(longest, 8 * length));
            if (Math.Abs(best / length - 1) > 0.1 && Project(chart.Move(step, best)) is { } other && penalty.Value(other) < reached)
                (trial, reached) = (other, penalty.Value(other));
            if (reached < value)
                return trial;
        }

        return null;
    }
}
