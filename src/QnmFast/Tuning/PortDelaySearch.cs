namespace QnmFast;

/// <summary>
/// Modes left out of a table act mostly as a delay on each port, which a rational model could absorb only by bending its
/// couplings. This finds the delays τ for which D′ = diag exp(−2πi·w·τ)·D is most nearly reciprocal.
/// </summary>
internal static class PortDelaySearch
{
    /// <summary>Gauss–Newton from zero on the asymmetry of the residues, within a quarter period of the highest mode.</summary>
    public static (double[] Delays, TuningPoint Point) Find(TuningPoint original)
    {
        // Only differences of delays matter, so port 1 stays put until the end.
        double[] delays = new double[original.Ports];
        double limit = 0.25 / original.Modes.Poles.ToArray().Max(pole => pole.Magnitude);
        TuningPoint point = original;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            (Matrix<double> jacobian, double[] residuals) = Linearize(point);
            double[] step = [0, .. LeastSquares.Step(jacobian, residuals, cutoff: 1e-8)];
            TuningPoint before = point;
            for (double length = 1; length > 1e-3 && point == before; length /= 2)
            {
                double[] trial = [.. delays.Zip(step, (delay, change) => delay + length * change)];
                double shrink = Math.Min(1, limit / (trial.Max() - trial.Min()));
                trial = [.. trial.Select(delay => delay * shrink)];
                if (Undelay(original, trial) is { } next && Asymmetry(next) < Asymmetry(point))
                    (delays, point) = (trial, next);
            }

            if (Asymmetry(before) - Asymmetry(point) <= 1e-15)
                break;
        }

        return ([.. delays.Select(delay => delay - delays.Min())], point);
    }

    /// <summary>Σₙ |Rₙ − Rₙᵗ|²/γₙ², up to a constant: what each mode adds to |S − Sᵗ|² at its own frequency.</summary>
    private static double Asymmetry(TuningPoint point) =>
        point.K.Select((k, n) => Math.Pow(ComplexVector.Norm(k) * ComplexVector.Sine(point.D[n], k) / point.Decay(n), 2)).Sum();

    private static Complex Rate(TuningPoint point, int mode) => point.Modes.Poles[mode] * new Complex(0, -Math.Tau);

    private static TuningPoint? Undelay(TuningPoint original, double[] delays) =>
        original.With(original.D.Select((d, n) => d.Select((z, p) => z * Complex.Exp(Rate(original, n) * delays[p])).ToArray()));

    /// <summary>The residual of a mode is r = k − d(d†k), for the unit vector d and k = K/γ.</summary>
    private static (Matrix<double> Jacobian, double[] Residuals) Linearize(TuningPoint point)
    {
        int modes = point.D.Length, ports = point.Ports;
        var linear = point.Linearize();
        var jacobian = new Matrix<double>(2 * modes * ports, ports - 1);
        double[] residuals = new double[jacobian.Rows];
        for (int port = 1; port < ports; port++)
        {
            Complex[][] dChanges = [.. point.D.Select((d, n) => d.Select((z, p) => p == port ? z * Rate(point, n) : 0).ToArray())];
            Complex[][] kChanges = [.. point.D.Select(_ => new Complex[ports])];
            for (int n = 0; n < modes; n++)
            {
                ComplexVector.Reject(point.D[n], dChanges[n]);
                foreach (var (change, sum) in linear(n, dChanges[n]).Zip(kChanges))
                    ComplexVector.AddScaled(change, 1, sum);
            }

            for (int n = 0; n < modes; n++)
            {
                Complex[] d = point.D[n], dd = dChanges[n], k = [.. point.K[n]], dk = kChanges[n];
                ComplexVector.Scale(k, 1 / point.Decay(n));
                ComplexVector.Scale(dk, 1 / point.Decay(n));
                Complex overlap = ComplexVector.Dot(d, k), overlapChange = ComplexVector.Dot(dd, k) + ComplexVector.Dot(d, dk);
                for (int p = 0, i = 2 * n * ports; p < ports; p++, i += 2)
                {
                    Complex residual = k[p] - d[p] * overlap, change = dk[p] - dd[p] * overlap - d[p] * overlapChange;
                    (residuals[i], residuals[i + 1]) = (residual.Real, residual.Imaginary);
                    (jacobian[i, port - 1], jacobian[i + 1, port - 1]) = (change.Real, change.Imaginary);
                }
            }
        }

        return (jacobian, residuals);
    }
}
