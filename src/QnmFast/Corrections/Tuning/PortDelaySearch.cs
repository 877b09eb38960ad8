using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>
/// Modes left out of a table act mostly as a delay on each port, which a rational model could absorb only by bending
/// its couplings. This finds the delays τ for which D′ = diag exp(−2πi·w·τ)·D is most nearly reciprocal.
/// </summary>
internal static class PortDelaySearch
{
    /// <summary>The step of a difference, as a share of the delays' limit.</summary>
    private const double SlopeStep = 1e-5;

    /// <summary>A singular value under this share is the noise of those differences.</summary>
    private const double UnseenDelay = 1e-8;

    /// <summary>A step that fails at this share of its length does not point downhill.</summary>
    private const double ShortestStep = 1e-3;

    /// <summary>
    /// Gauss–Newton from zero on the asymmetry of the residues, within a quarter period of the highest mode.
    /// </summary>
    public static (double[] Delays, TuningPoint Point) Find(TuningPoint original)
    {
        // Only differences of delays matter, so port 1 stays put, in the space's unit, until the end.
        double[] delays = new double[original.Ports];
        double limit = 0.25 / original.Space.Poles.Max(Complex.Abs);
        TuningPoint point = original;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            Matrix<double> jacobian = Jacobian(point, SlopeStep * limit);
            double[] step = [0, .. LeastSquares.Step(jacobian, Residuals(point), cutoff: UnseenDelay)];
            TuningPoint before = point;
            for (double length = 1; length > ShortestStep && point == before; length /= 2)
            {
                double[] trial = [.. delays.Zip(step, (delay, change) => delay + length * change)];
                LeastSquares.Scale(trial, Math.Min(1, limit / (trial.Max() - trial.Min())));
                if (Undelay(original, trial) is { } next && Asymmetry(next) < Asymmetry(point))
                    (delays, point) = (trial, next);
            }

            if (Asymmetry(before) - Asymmetry(point) <= Roundoff.LastPlace)
                break;
        }

        double least = delays.Min();
        return ([.. delays.Select(delay => (delay - least) * original.Space.Scale)], point);
    }

    /// <summary>Takes the factor exp(2πi·w·τ) that a delay gives a mode out of its couplings.</summary>
    public static void Undelay(Complex pole, ReadOnlySpan<double> delays, Span<Complex> couplings)
    {
        for (int p = 0; p < couplings.Length; p++)
            couplings[p] *= Complex.Exp(pole * new Complex(0, -Math.Tau * delays[p]));
    }

    /// <summary>Σₙ |Rₙ − Rₙᵗ|²/γₙ², up to a constant: what each mode adds to |S − Sᵗ|² at its own frequency.</summary>
    private static double Asymmetry(TuningPoint point) => LeastSquares.SumOfSquares(Residuals(point));

    private static TuningPoint? Undelay(TuningPoint point, double[] delays)
    {
        Complex[] couplings = [.. point.Couplings];
        for (int n = 0; n < point.Space.Count; n++)
            Undelay(point.Space.PoleOf(n), delays, couplings.AsSpan(n * point.Ports, point.Ports));
        return point.With(couplings);
    }

    /// <summary>The residual of a mode is k − d(d†k), for the unit vector d and k = K/γ.</summary>
    private static double[] Residuals(TuningPoint point)
    {
        double[] residuals = new double[2 * point.Couplings.Length];
        for (int n = 0; n < point.Space.Count; n++)
        {
            Span<Complex> residual =
                MemoryMarshal.Cast<double, Complex>(residuals.AsSpan()).Slice(n * point.Ports, point.Ports);
            ComplexVector.AddScaled(point.K(n), 1 / point.Decay(n), residual);
            ComplexVector.Reject(point.D(n), residual);
        }

        return residuals;
    }

    /// <summary>
    /// Central differences: two recursions for each port, where the analytic derivative would need all of M⁻¹.
    /// </summary>
    private static Matrix<double> Jacobian(TuningPoint point, double step)
    {
        var jacobian = new Matrix<double>(2 * point.Couplings.Length, point.Ports - 1);
        for (int port = 1; port < point.Ports; port++)
        {
            TuningPoint? Shifted(double delay) =>
                Undelay(point, [.. Enumerable.Range(0, point.Ports).Select(p => p == port ? delay : 0)]);
            if (Shifted(step) is not { } ahead || Shifted(-step) is not { } behind)
                continue;
            Span<double> column = jacobian.Column(port - 1);
            double[] after = Residuals(ahead), before = Residuals(behind);
            for (int i = 0; i < column.Length; i++)
                column[i] = (after[i] - before[i]) / (2 * step);
        }

        return jacobian;
    }
}
