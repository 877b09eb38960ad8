namespace QnmFast.Fitting;

/// <summary>The constant and the residues of S = C + Σ Rₙ/(f − wₙ) for given poles.</summary>
internal static class ResidueFit
{
    /// <summary>The size of a term, on the band, that the damping weighs like an error of the tolerance.</summary>
    private const double LargeTerm = 3e4;

    /// <summary>
    /// A singular value under this share of a residue's largest is a fault of the fit, not a degenerate mode.
    /// </summary>
    public const double FaintestPartner = 1e-3;

    /// <summary>
    /// Each residue row by row, and then C. Their sizes are damped, or overlapping poles could cancel hugely.
    /// </summary>
    public static Complex[][] Solve(
        Complex[] poles,
        Sample[] samples,
        Func<Complex, double> distanceToBand,
        double tolerance)
    {
        ILapack lapack = Lapack.Provider;
        int unknowns = poles.Length + 1;
        int rows = Math.Max(samples.Length, unknowns);
        int entries = samples[0].S.Length;
        double[] scales = [.. poles.Select(distanceToBand), 1];
        Complex Basis(int i, int n)
        {
            if (i >= samples.Length)
                return 0;
            return n == poles.Length ? 1 : scales[n] / (samples[i].Frequency - poles[n]);
        }

        (Matrix<Complex> left, double[] values, Matrix<Complex> right) = lapack.Svd(Matrix.From(rows, unknowns, Basis));
        Matrix<Complex> data = Matrix.From(rows, entries, (i, e) => i < samples.Length ? samples[i].S[e] : 0);
        Matrix<Complex> along = left.AdjointTimes(data);
        double damping = Math.Max(tolerance / LargeTerm, 4 * ErrorBudget.Epsilon * values[0]);
        double[] inverses = Array.ConvertAll(values, value => value / (value * value + damping * damping));
        Matrix<Complex> solution =
            right.AdjointTimes(Matrix.From(unknowns, entries, (n, e) => inverses[n] * along[n, e]));
        return
        [
            .. scales.Select((scale, n) => Enumerable.Range(0, entries).Select(e => scale * solution[n, e]).ToArray()),
        ];
    }

    /// <summary>
    /// A resonance has a residue of rank one, which least squares leaves with faint partners that would each become a
    /// mode. Those are dropped, and the other poles fitted again to make up for them.
    /// </summary>
    public static Complex[][] Purify(
        Complex[] poles,
        Complex[][] terms,
        Sample[] samples,
        FrequencyBand band,
        double tolerance)
    {
        int ports = samples[0].Ports;
        Complex[][] pure = [.. terms];
        Sample[] remainder = [.. samples.Select(sample => sample with { S = [.. sample.S] })];
        var others = new List<int>();
        for (int n = 0; n < poles.Length; n++)
        {
            (Matrix<Complex> left, double[] values, Matrix<Complex> right) =
                Lapack.Provider.Svd(Matrix.FromRows(ports, terms[n]));
            int rank = values.Count(value => value > FaintestPartner * values[0]);
            if (rank == ports || band.DistanceTo(poles[n]) > band.Width / 4)
            {
                others.Add(n);
                continue;
            }

            Matrix<Complex> kept = Matrix.From(ports, ports, (p, j) => j < rank ? left[p, j] * values[j] : 0);
            pure[n] = kept.Times(right).Transpose().Data;
            foreach (Sample sample in remainder)
                ComplexVector.AddScaled(pure[n], -1 / (sample.Frequency - poles[n]), sample.S);
        }

        Complex[][] refitted = Solve([.. others.Select(n => poles[n])], remainder, band.DistanceTo, tolerance);
        foreach ((int n, Complex[] term) in others.Append(poles.Length).Zip(refitted))
            pure[n] = term;
        return pure;
    }
}
