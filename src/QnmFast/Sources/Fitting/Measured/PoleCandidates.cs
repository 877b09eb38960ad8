using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>Which poles would help a fit most, and which it could best do without.</summary>
internal static class PoleCandidates
{
    /// <summary>
    /// Up to <paramref name="count"/> poles, clear of each other, whose orders add up to no more than
    /// <paramref name="room"/>. All but the first must promise <paramref name="leastGain"/>.
    /// </summary>
    public static Complex[] Best(PoleFit fit, int count, int room, double leastGain)
    {
        Complex[][] residuals = [.. fit.Residuals()];
        var trials = new PoleBasis([.. AtPeaks(fit.Traces, residuals, count + 1), .. Broad(fit)], fit.Basis.Mirror);
        double[] gains = new double[trials.Poles.Length];
        foreach (GroupFit group in fit.Groups)
            AddGains(fit, group, trials, gains);

        var chosen = new List<Complex>();
        double least = 0;
        foreach (int n in
            Enumerable.Range(0, gains.Length).OrderByDescending(n => gains[n] / Math.Sqrt(trials.Width(n))))
        {
            Complex pole = trials.Poles[n];
            if (chosen.Count == count
                || trials.Width(n) > room
                || gains[n] < least
                || chosen.Exists(other => Overlap(pole, other) > 0.3))
                continue;
            chosen.Add(pole);
            room -= trials.Width(n);
            least = Math.Max(least, Math.Max(leastGain, gains[n] / 30));
        }

        return [.. chosen];
    }

    /// <summary>For each pole, the rise in cost if it were dropped and only the residues were fitted again.</summary>
    public static double[] Worths(PoleFit fit)
    {
        double[] worths = new double[fit.Poles.Length];
        foreach (GroupFit group in fit.Groups)
        {
            // The columns of R⁻ᵗ have the inverse Gram matrix as their own.
            Matrix<double> duals = Matrix.From(group.R.Rows, fit.Basis.Order, (i, j) => i == j ? 1.0 : 0);
            for (int j = 0; j < duals.Columns; j++)
                Triangular.SolveTransposed(group.R, duals.Column(j));
            for (int n = 0; n < worths.Length; n++)
                worths[n] += InverseForm(duals, 0, group.Coefficients, fit.Basis, n);
        }

        return worths;
    }

    /// <summary>The squared cosine between two lines.</summary>
    public static double Overlap(Complex a, Complex b) =>
        4 * a.Imaginary * b.Imaginary / (a - b.Conjugate()).SquaredMagnitude();

    private static void AddGains(PoleFit fit, GroupFit group, PoleBasis trials, double[] gains)
    {
        Matrix<double> columns =
            trials.Values(fit.Traces.Frequencies, group.Group.Weights, spareRows: fit.Basis.Columns);
        LeastSquares.Reject(group.Q, columns);
        Matrix<double> along = columns.AdjointTimes(group.Residuals);
        for (int n = 0; n < gains.Length; n++)
            gains[n] += InverseForm(columns, fit.Ridge * fit.Ridge, along, trials, n);
    }

    /// <summary>
    /// Σ xᵗG⁻¹x over the columns x of <paramref name="sides"/>, for the Gram matrix G of one pole's vectors.
    /// </summary>
    private static double InverseForm(
        Matrix<double> vectors,
        double shift,
        Matrix<double> sides,
        PoleBasis basis,
        int pole)
    {
        int a = basis.FirstColumn(pole), b = a + basis.Width(pole) - 1;
        double first = LeastSquares.SumOfSquares(vectors.Column(a)) + shift;
        double lean = TensorPrimitives.Dot<double>(vectors.Column(a), vectors.Column(b)) / first;
        double whole = LeastSquares.SumOfSquares(vectors.Column(b)) + shift;
        double second = Math.Max(whole - lean * lean * first, Roundoff.FewSteps * whole);
        double sum = 0;
        for (int e = 0; e < sides.Columns; e++)
        {
            double rest = a == b ? 0 : sides[b, e] - lean * sides[a, e];
            sum += sides[a, e] * sides[a, e] / first + rest * rest / second;
        }

        return sum;
    }

    /// <summary>For windows of every width, lines at the places where the residual adds up most.</summary>
    private static IEnumerable<Complex> AtPeaks(Traces traces, Complex[][] residuals, int count)
    {
        double[] f = traces.Frequencies;
        for (int width = 1; width < f.Length; width *= 3)
        {
            double[] power = WindowPowers(residuals, width);
            for (int k = 0; k < count && power.Max() > 0; k++)
            {
                int first = Array.IndexOf(power, power.Max()), last = first + width - 1;
                double center = (f[first] + f[last]) / 2;
                double decay = (f[last] - f[first] + traces.SpacingAt(center)) / 2;
                yield return new Complex(f[0] >= 0 ? Math.Max(center, decay) : center, -decay);
                power.AsSpan(Math.Max(0, first - 2 * width)..Math.Min(power.Length, first + 2 * width + 1)).Clear();
            }
        }
    }

    [MethodImpl(Hot)]
    private static double[] WindowPowers(Complex[][] residuals, int width)
    {
        double[] power = new double[residuals[0].Length - width + 1];
        foreach (Complex[] residual in residuals)
        {
            Complex sum = 0;
            for (int i = 0; i < residual.Length; i++)
            {
                sum += i < width ? residual[i] : residual[i] - residual[i - width];
                if (i >= width - 1)
                    power[i - width + 1] += sum.SquaredMagnitude();
            }
        }

        return power;
    }

    /// <summary>Poles that stand for a background: under the band, beside it, and on the axis.</summary>
    private static List<Complex> Broad(PoleFit fit)
    {
        FrequencyBand band = fit.Traces.Band;
        var poles = new List<Complex> { new(band.Center, -band.Width) };
        foreach (double share in (double[])[0.02, 0.1, 0.5])
        {
            double distance = share * band.Width;
            poles.Add(new(band.To + distance, -distance / 2));
            if (!fit.Basis.Mirror || band.From > 2 * distance)
                poles.Add(new(band.From - distance, -distance / 2));
        }

        double slowest = Math.Max(band.From, fit.Traces.SpacingAt(0)) / 2;
        for (double decay = 2 * band.To; fit.Basis.Mirror && decay > slowest; decay /= 3)
            poles.Add(new(0, -decay));
        return poles;
    }
}
