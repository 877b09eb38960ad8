using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>Real linear least squares through the provider.</summary>
internal static class LeastSquares
{
    // Each kind of span operation takes milliseconds to compile, so these add no kind of their own.
    public static double SumOfSquares(ReadOnlySpan<double> values) => TensorPrimitives.Dot(values, values);

    public static void Scale(Span<double> values, double factor) => TensorPrimitives.Multiply(values, factor, values);

    public static double[] Times(this Matrix<double> a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Rows];
        for (int j = 0; j < a.Columns; j++)
            TensorPrimitives.MultiplyAdd(a.Column(j), x[j], product, product);
        return product;
    }

    /// <summary>
    /// Takes from each of the vectors its part along some orthonormal columns, and returns those parts.
    /// </summary>
    public static Matrix<double> Reject(Matrix<double> orthonormal, Matrix<double> vectors)
    {
        Matrix<double> along = orthonormal.AdjointTimes(vectors);
        vectors.AddProduct(-1, orthonormal, along);
        return along;
    }

    /// <summary>
    /// The lower Cholesky factor of normal equations, with the least ridge that makes them definite to rounding. Null
    /// if they are not finite.
    /// </summary>
    public static Matrix<double>? DampedFactor(Matrix<double> normal)
    {
        const double Rounding = 1e-15, Growth = 100;
        double largest = Enumerable.Range(0, normal.Rows).Select(j => normal[j, j]).Aggregate(1e-300, Math.Max);
        if (!double.IsFinite(largest))
            return null;
        for (double ridge = 0; ridge < largest; ridge = Math.Max(Growth * ridge, Rounding * largest))
        {
            Matrix<double> damped = normal.Copy();
            damped.AddToDiagonal(ridge);
            if (Lapack.Provider.CholeskySolve(damped, new double[normal.Rows]))
                return damped;
        }

        return null;
    }

    /// <summary>The shortest x that minimizes |r + Jx|, without singular values under a share of the largest.</summary>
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
