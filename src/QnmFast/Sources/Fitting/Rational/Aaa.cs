namespace QnmFast.Fitting;

/// <summary>One degree of a fit.</summary>
/// <param name="Function">The rational function.</param>
/// <param name="Support">The samples that it interpolates, in the order chosen.</param>
/// <param name="Residual">Its largest miss at the other samples.</param>
/// <param name="Worst">The sample with that miss.</param>
internal sealed record AaaStage(Barycentric Function, int[] Support, double Residual, int Worst);

/// <summary>
/// The AAA algorithm of Nakatsukasa, Sète and Trefethen, for a set of functions with one denominator. Each stage
/// interpolates one more sample, the worst missed, and takes the weights that minimize |d·V − n| at the rest: a
/// smallest singular vector.
/// </summary>
internal sealed class Aaa
{
    /// <summary>With |det S| within this of 1, the determinant shows each pole at full contrast.</summary>
    private const double NearlyLossless = 1e-3;

    /// <summary>Gives a column of zeros a scale whose square is finite.</summary>
    private const double LeastNorm = 1e-100;

    private readonly double[] x, jitter;
    private readonly Complex[][] values;

    /// <summary>The values in as few columns as keep every sum of squares.</summary>
    private readonly Complex[][] compressed;

    /// <param name="x">The samples' places, rising.</param>
    /// <param name="jitter">How uncertain each place is. A miss that so small a shift explains does not count.</param>
    /// <param name="values">The samples.</param>
    /// <param name="tolerance">The residual that is aimed for.</param>
    public Aaa(double[] x, double[] jitter, Complex[][] values, double tolerance)
    {
        this.x = x;
        this.jitter = jitter;
        this.values = values;
        compressed = Compress(values, tolerance / 10);

        // A lossless two-port has det S = conj d/d, over the same denominator: one more equation from each sample. If S
        // has just one independent entry, its poles are double in the determinant.
        static Complex Determinant(Complex[] s) => s[0] * s[3] - s[1] * s[2];
        if (values[0].Length == 4
            && compressed[0].Length > 1
            && values.All(s => Math.Abs(Determinant(s).Magnitude - 1) < NearlyLossless))
            compressed = [.. compressed.Select((row, i) => (Complex[])[.. row, Determinant(values[i])])];
    }

    /// <summary>How many more equations than unknowns a fit on so many nodes has.</summary>
    public int Surplus(int nodes) => (x.Length - nodes) * compressed[0].Length - (nodes - 1);

    /// <summary>Fits of rising degree, from one on the given support, until a single sample is left over.</summary>
    public IEnumerable<AaaStage> Stages(int[] support)
    {
        for (int[] next = support.Length > 0 ? support : [x.Length / 2]; next.Length < x.Length;)
        {
            AaaStage stage = Fit(next);
            yield return stage;
            next = [.. next, stage.Worst];
        }
    }

    /// <summary>
    /// Symmetry repeats entries, and many ports have more of them than there are samples. A rotation among the entries
    /// gathers what is independent in a few columns.
    /// </summary>
    private static Complex[][] Compress(Complex[][] values, double negligible)
    {
        int entries = values[0].Length;
        bool isTall = values.Length >= entries;
        Matrix<Complex> bySample = Matrix.From(values.Length, entries, (i, e) => values[i][e]);
        (Matrix<Complex> left, double[] sizes, Matrix<Complex> right) =
            Lapack.Provider.Svd(isTall ? bySample : bySample.Transpose());
        Matrix<Complex> shapes = isTall ? left : right.Transpose();
        int rank = Math.Max(1, sizes.Count(size => size > negligible));
        return [.. values.Select((_, i) => Enumerable.Range(0, rank).Select(j => sizes[j] * shapes[i, j]).ToArray())];
    }

    private AaaStage Fit(int[] support)
    {
        int[] rest = [.. Enumerable.Range(0, x.Length).Except(support)];
        var function = new Barycentric(
            [.. support.Select(k => x[k])],
            Weights(support, rest),
            [.. support.Select(k => values[k])]);
        double residual = 0;
        int worst = rest[0];
        foreach (int i in rest)
        {
            double miss = Sample.Distance(function.At(x[i]), values[i]);
            if (miss > residual)
                miss -= jitter[i] * ComplexVector.Norm(function.SlopeAt(x[i]));
            if (!(miss <= residual))
                (residual, worst) = (double.IsNaN(miss) ? double.PositiveInfinity : miss, i);
        }

        return new AaaStage(function, support, residual, worst);
    }

    private Complex[] Weights(int[] support, int[] rest)
    {
        int entries = compressed[0].Length;
        var loewner = new Matrix<Complex>(Math.Max(rest.Length * entries, support.Length), support.Length);
        double[] scales = new double[support.Length];
        for (int k = 0; k < support.Length; k++)
        {
            Span<Complex> column = loewner.Column(k);
            Complex[] own = compressed[support[k]];
            for (int i = 0; i < rest.Length; i++)
            {
                double inverse = 1 / (x[rest[i]] - x[support[k]]);
                for (int e = 0; e < entries; e++)
                    column[i * entries + e] = (compressed[rest[i]][e] - own[e]).Times(inverse);
            }

            // Nodes in a narrow line have far larger columns than the rest, and would take all the digits.
            scales[k] = 1 / Math.Max(ComplexVector.Norm(column), LeastNorm);
            ComplexVector.Scale(column, scales[k]);
        }

        Complex[] weights = SmallestVector(loewner, support);
        return ComplexVector.Unit([.. weights.Select((weight, k) => weight * scales[k])]);
    }

    /// <summary>
    /// With fewer equations than weights, several vectors are exact, and an SVD may pick one with a zero in it, which
    /// ignores a sample. The one nearest to alternating signs is taken instead: such weights have no pole on the axis.
    /// </summary>
    private static Complex[] SmallestVector(Matrix<Complex> loewner, int[] support)
    {
        (_, double[] sizes, Matrix<Complex> adjoint) = Lapack.Provider.Svd(loewner);
        Matrix<Complex> vectors = adjoint.Adjoint();
        int exact = sizes.Count(size => size <= 8 * ErrorBudget.Epsilon * sizes[0]);
        if (exact < 2)
            return vectors.Column(support.Length - 1).ToArray();

        Complex[] alternating =
            [.. support.Select(node => new Complex(support.Count(other => other < node) % 2 == 0 ? 1 : -1, 0))];
        var nearest = new Complex[support.Length];
        for (int j = support.Length - exact; j < support.Length; j++)
            ComplexVector.AddScaled(vectors.Column(j), ComplexVector.Dot(vectors.Column(j), alternating), nearest);
        return nearest;
    }
}
