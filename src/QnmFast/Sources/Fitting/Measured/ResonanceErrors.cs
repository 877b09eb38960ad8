namespace QnmFast.Fitting;

/// <summary>The standard errors of a fit's poles, and which of them are resonances of the device.</summary>
internal static class ResonanceErrors
{
    /// <summary>Gives an unknown that the data does not see a finite scale, with a finite square.</summary>
    private const double LeastCurvature = 1e-200;

    /// <summary>A smaller eigenvalue of a unit diagonal is rounding.</summary>
    private const double LeastEigenvalue = 1e-13;

    /// <summary>The largest error of a resonance's decay, as a share of it.</summary>
    private const double Loosest = 0.3;

    /// <summary>The poles in the band that the data fixes.</summary>
    /// <remarks>
    /// Each trace has its own variance, so the covariance is H⁻¹·(Σ σ²·JᵗJ)·H⁻¹, with H = Σ JᵗJ. The residues and
    /// delays are unknown too, which the projected J allows for.
    /// </remarks>
    public static List<Resonance> Of(PoleFit fit)
    {
        var resonances = new List<Resonance>();
        if (fit.Poles.Length == 0)
            return resonances;
        double[] variances = [.. fit.TraceSquares.Select(squares => fit.Redundancy * squares / fit.Freedom)];
        Matrix<double> noise = new NormalEquations(fit, variances).Curvature;
        Matrix<double> inverse = Inverse(new NormalEquations(fit).Curvature);
        Matrix<double> covariance = inverse.Times(noise).Times(inverse);

        var residues = new FittedResidues(fit, fit.Coefficients());
        Complex[][] residuals = [.. fit.Residuals()];
        foreach ((int n, Complex pole) in fit.Poles.Index())
        {
            int v = fit.Basis.FirstColumn(n), u = v + 1;
            double decay = -pole.Imaginary;
            if (fit.Basis.Width(n) == 1 || !fit.Traces.Band.Contains(pole.Real) || decay > fit.Traces.Band.Width)
                continue;
            double local = LocalVariance(fit, residuals, pole);
            double decayError = decay * Math.Sqrt(local * covariance[v, v]);
            Complex[] height = residues.Height(n);
            if (!(decayError < Loosest * decay))
                continue;

            // δ log Q = δω/ω − δ log γ.
            double perU = decay / pole.Real;
            double spreadOfQ =
                Math.Sqrt(local * (covariance[v, v] - 2 * perU * covariance[u, v] + perU * perU * covariance[u, u]));
            resonances.Add(
                new Resonance(pole.Real, decay, decay * Math.Sqrt(local * covariance[u, u]), decayError, spreadOfQ)
                {
                    Heights = WithUnmeasured(height, fit.Traces),
                    Background = WithUnmeasured([.. residues.At(pole.Real).Zip(height, Complex.Subtract)], fit.Traces),
                });
        }

        return resonances;
    }

    private static Complex[] WithUnmeasured(Complex[] matrix, Traces traces)
    {
        bool IsMeasured(int p, int q) =>
            traces.Entries.Contains(new(p, q)) || (traces.IsSymmetric && traces.Entries.Contains(new(q, p)));
        return [.. matrix.Select((entry, i) => IsMeasured(i / traces.Ports, i % traces.Ports) ? entry : Complex.NaN)];
    }

    /// <summary>
    /// The variance around a line over that of the whole band, where it is clearly larger; otherwise 1.
    /// </summary>
    private static double LocalVariance(PoleFit fit, Complex[][] residuals, Complex pole)
    {
        int first = Math.Max(0, fit.Traces.IndexAt(pole.Real + 2 * pole.Imaginary) - 8);
        int end = Math.Min(fit.Traces.Points, fit.Traces.IndexAt(pole.Real - 2 * pole.Imaginary) + 8);
        double ratio =
            residuals.Sum(residual =>
                residual[first..end].Average(value => value.SquaredMagnitude())) * fit.Traces.Points / fit.Squares;
        return ratio > 1.5 ? ratio : 1;
    }

    /// <summary>
    /// Scaled to a unit diagonal first. A direction that the data does not fix gets a huge, finite variance.
    /// </summary>
    private static Matrix<double> Inverse(Matrix<double> curvature)
    {
        int order = curvature.Rows;
        double[] scales = [.. Enumerable.Range(0, order).Select(k => 1 / Math.Sqrt(curvature[k, k] + LeastCurvature))];
        var (values, vectors) =
            Lapack.Provider.SymmetricEigen(
                Matrix.From(order, order, (k, l) => curvature[k, l] * scales[k] * scales[l]));
        double[] roots = Array.ConvertAll(values, value => Math.Sqrt(Math.Max(value, LeastEigenvalue)));
        Matrix<double> half = Matrix.From(order, order, (j, k) => vectors[k, j] * scales[k] / roots[j]);
        return half.AdjointTimes(half);
    }
}
