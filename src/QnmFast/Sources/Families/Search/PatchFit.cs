namespace QnmFast.Families;

/// <summary>Fits N/d to samples, by Sanathanan and Koerner's iteration.</summary>
/// <remarks>
/// With the last denominator d₀, each step minimizes Σ|N − S·d|²/|d₀|². Let Q be an orthonormal basis of the terms over
/// d₀, and d/d₀ = Q·y. The best N is a projection, which leaves y†My with M = Σₑ (SₑQ)†(I − QQ†)(SₑQ).
/// Spare terms give M a small eigenvalue for each factor that N and d could share, and such a factor may vanish in the
/// box. So y is not the least eigenvector, but a step of inverse iteration from d = d₀, which keeps the flattest one.
/// </remarks>
internal static class PatchFit
{
    /// <summary>Residuals under this share of the accuracy count as equally good.</summary>
    private const double Indifference = 1e-3;

    /// <summary>M is a difference of sums of size 1, so its eigenvalues are known no better than this.</summary>
    private const double RoundingOfSums = 1e-14;

    /// <summary>Away from its cutoff a root is nearly a polynomial. This ridge keeps the two from cancelling.</summary>
    private const double RootRidge = 1e-9;

    /// <summary>All entries share their poles, so this many combinations of them fix the denominator.</summary>
    private const int MostCombinations = 6;

    /// <summary>Weights that are right within this factor give as good a fit as exact ones.</summary>
    private const double SettledWeights = 4;

    /// <summary>A sample in a sharp line gains its weight a digit or so at each step.</summary>
    private const int MostSteps = 6;

    public static Patch Of(
        Box box, Terms terms, Cutoff[] cutoffs, IReadOnlyList<FamilySample> samples, Patch? last, double accuracy)
    {
        Matrix<Complex> basis = Basis(box, terms, cutoffs, samples);
        Matrix<Complex> s = Matrix.From(samples.Count, samples[0].S.Length, (i, e) => samples[i].S[e]);
        Matrix<Complex> combinations = Strongest(s, Indifference * accuracy);
        Complex[] denominators = [.. samples.Select(sample => DenominatorOf(last, sample.Point))];
        double shift = Math.Max(Math.Pow(Indifference * accuracy, 2), RoundingOfSums);

        for (int step = 1; ; step++)
        {
            (Matrix<Complex> q, Matrix<Complex> r) = Lapack.Provider.ThinQr(Weighted(basis, denominators, terms.Roots));
            Matrix<Complex> y = Denominator(q, combinations, shift);
            Complex[] ratios = q[..samples.Count, ..].Times(y).Data;
            if (step == MostSteps || ratios.Max(Complex.Abs) < SettledWeights * ratios.Min(Complex.Abs))
                return new(box, terms, cutoffs, Coefficients(q[..samples.Count, ..], r, y, RowsScaled(s, ratios)));
            denominators = [.. denominators.Zip(ratios, Complex.Multiply)];
        }
    }

    private static Complex DenominatorOf(Patch? patch, double[] point) =>
        patch is null ? 1 : patch.At(point.AsSpan(..^1)).At(0, patch.X(point[^1])).Value;

    private static Matrix<Complex> Basis(Box box, Terms terms, Cutoff[] cutoffs, IReadOnlyList<FamilySample> samples)
    {
        var basis = new Matrix<Complex>(samples.Count, terms.Count);
        double[] weights = new double[terms.Count], orders = new double[terms.Length];
        var slots = new Complex[terms.SlotCount];
        for (int i = 0; i < samples.Count; i++)
        {
            double[] parameters = samples[i].Point[..^1];
            double x = box.Scaled(box.Parameters, samples[i].Point[^1]);
            terms.Weigh(box, parameters, weights);
            Terms.Chebyshev(x, orders);
            for (int order = 0; order < orders.Length; order++)
                slots[order] = orders[order];
            for (int m = 0, filled = orders.Length; m < cutoffs.Length; m++, filled *= 2)
            {
                Complex root = Slice.Root(x, box.Scaled(box.Parameters, cutoffs[m].At(parameters)));
                for (int slot = 0; slot < filled; slot++)
                    slots[filled + slot] = root * slots[slot];
            }

            for (int j = 0; j < terms.Count; j++)
                basis[i, j] = slots[terms.Slots[j]].Times(weights[j]);
        }

        return basis;
    }

    /// <summary>The principal combinations of the entries. A symmetric S has fewer than entries.</summary>
    private static Matrix<Complex> Strongest(Matrix<Complex> s, double negligible)
    {
        (_, double[] squares, Matrix<Complex> adjoint) = Lapack.Provider.Svd(s.AdjointTimes(s));
        int count = squares.Count(square => square > Math.Max(negligible * negligible, RoundingOfSums) * squares[0]);
        return s.Times(adjoint[..Math.Clamp(count, 1, MostCombinations), ..].Adjoint());
    }

    /// <summary>The terms over the denominator, and under them the rows of any ridge.</summary>
    private static Matrix<Complex> Weighted(Matrix<Complex> basis, Complex[] denominators, int roots)
    {
        double typical = denominators.Select(Complex.Abs).Order().ElementAt(denominators.Length / 2);
        Complex[] weights = Array.ConvertAll(denominators, d => d == 0 ? 0 : typical / d);
        var weighted = new Matrix<Complex>(basis.Rows + (roots > 0 ? basis.Columns : 0), basis.Columns);
        weighted[..basis.Rows, ..].Set(RowsScaled(basis, weights));
        weighted[basis.Rows.., ..].AddToDiagonal(RootRidge * Math.Sqrt(basis.Rows));
        return weighted;
    }

    private static Matrix<Complex> Denominator(Matrix<Complex> all, Matrix<Complex> combinations, double shift)
    {
        Matrix<Complex> q = all[..combinations.Rows, ..], ridge = all[combinations.Rows.., ..];
        double Size(int i) => ComplexVector.Norm(combinations[i..(i + 1), ..].Copy().Data);
        Complex[] sizes = [.. Enumerable.Range(0, q.Rows).Select(i => (Complex)Size(i))];
        Matrix<Complex> sized = RowsScaled(q, sizes), m = sized.AdjointTimes(sized);
        m.AddAdjointProduct(1, ridge, ridge);
        for (int e = 0; e < combinations.Columns; e++)
        {
            Matrix<Complex> projected = q.AdjointTimes(RowsScaled(q, combinations.Column(e)));
            m.AddAdjointProduct(-1, projected, projected);
        }

        m.AddToDiagonal(shift * Math.Max(sizes.Average(size => size.SquaredMagnitude()), Roundoff.Computed));
        Matrix<Complex> y = q.AdjointTimes(Matrix.From(q.Rows, 1, (_, _) => Complex.One));
        m.SolveInPlace(y);
        ComplexVector.Normalize(y.Data);
        return y;
    }

    /// <summary>From the orthonormal basis back to the terms, with those of d at unit length.</summary>
    private static Matrix<Complex> Coefficients(
        Matrix<Complex> q, Matrix<Complex> r, Matrix<Complex> y, Matrix<Complex> numerators)
    {
        var coefficients = new Matrix<Complex>(q.Columns, 1 + numerators.Columns);
        coefficients[.., ..1].Set(y);
        coefficients[.., 1..].AddAdjointProduct(1, q, numerators);
        Matrix.From(r.Rows, r.Columns, (i, j) => i <= j ? r[i, j] : 0).SolveInPlace(coefficients);
        coefficients.Scale(1 / ComplexVector.Norm(coefficients.Column(0)));
        return coefficients;
    }

    private static Matrix<Complex> RowsScaled(Matrix<Complex> a, ReadOnlySpan<Complex> factors)
    {
        Matrix<Complex> scaled = a.Copy();
        for (int j = 0; j < a.Columns; j++)
        {
            Span<Complex> column = scaled.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] *= factors[i];
        }

        return scaled;
    }
}
