using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>Real linear least squares through the provider.</summary>
internal static class LeastSquares
{
    // Each kind of span operation takes milliseconds to compile, which a short run feels; so these add no kind of their
    // own.
    public static double SumOfSquares(ReadOnlySpan<double> values) => TensorPrimitives.Dot(values, values);

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref double value in values)
            value *= factor;
    }

    public static double[] Times(this Matrix<double> a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Rows];
        for (int j = 0; j < a.Columns; j++)
            TensorPrimitives.MultiplyAdd(a.Column(j), x[j], product, product);
        return product;
    }

    public static Matrix<double> Times(this Matrix<double> a, Matrix<double> b) => Lapack.Provider.Multiply(a, b);

    /// <summary>
    /// Takes from each of the vectors its part along some orthonormal columns, and returns those parts.
    /// </summary>
    public static Matrix<double> Reject(Matrix<double> orthonormal, Matrix<double> vectors)
    {
        Matrix<double> along = Lapack.Provider.TransposeTimes(orthonormal, vectors);
        TensorPrimitives.Subtract<double>(vectors.Data, orthonormal.Times(along).Data, vectors.Data);
        return along;
    }

    /// <summary>
    /// The x that minimizes |r + Jx|² + damping·|x|², by the normal equations: quick, but it squares the condition.
    /// More damping is added if they are not definite to rounding. Null if they are not finite.
    /// </summary>
    public static double[]? DampedStep(Matrix<double> jacobian, double[] residuals, double damping = 0)
    {
        if (DampedFactor(Lapack.Provider.Gram(jacobian), damping) is not { } factor)
            return null;
        double[] step = new double[jacobian.Columns];
        for (int j = 0; j < step.Length; j++)
            step[j] = -TensorPrimitives.Dot(jacobian.Column(j), residuals);
        Triangular.SolveCholesky(factor, step);
        return step;
    }

    /// <summary>The lower Cholesky factor of such normal equations.</summary>
    public static Matrix<double>? DampedFactor(Matrix<double> normal, double damping = 0)
    {
        double largest = Enumerable.Range(0, normal.Rows).Select(j => normal[j, j]).Aggregate(1e-300, Math.Max);
        for (double extra = 0; double.IsFinite(largest) && extra < largest;
            extra = Math.Max(100 * extra, 1e-15 * largest))
        {
            Matrix<double> damped = normal.Copy();
            for (int j = 0; j < normal.Rows; j++)
                damped[j, j] += damping + extra;
            if (Lapack.Provider.CholeskySolve(damped, new double[normal.Rows]))
                return damped;
        }

        return null;
    }

    /// <summary>
    /// The shortest x that minimizes |r + Jx|, leaving out singular values under <paramref name="cutoff"/> of the
    /// largest.
    /// </summary>
    public static double[] Step(Matrix<double> jacobian, double[] residuals, double cutoff = 1e-12)
    {
        if (!Array.TrueForAll(jacobian.Data, double.IsFinite))
            throw new NumericalException("A derivative overflowed.");
        var (u, values, vt) = Lapack.Provider.Svd(jacobian.Copy());
        return vt.Transpose()
            .Times(
                [
                    .. values.Select((value, j) =>
                        value > cutoff * values[0] ? -TensorPrimitives.Dot(u.Column(j), residuals) / value : 0),
                ]);
    }
}
