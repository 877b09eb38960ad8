using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>Real linear least squares through the provider.</summary>
internal static class LeastSquares
{
    /// <summary>Up to this order, a call to LAPACK takes longer than the factorization.</summary>
    private const int SmallOrder = 12;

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
    /// Solves normal equations, whose lower triangle is read and becomes its factor. False if they are not definite.
    /// </summary>
    public static bool CholeskySolve(Matrix<double> normal, double[] x)
    {
        if (x.Length > SmallOrder)
            return Lapack.Provider.CholeskySolve(normal, x);
        for (int j = 0; j < x.Length; j++)
        {
            for (int k = 0; k < j; k++)
            {
                for (int i = j; i < x.Length; i++)
                    normal[i, j] -= normal[i, k] * normal[j, k];
                x[j] -= normal[j, k] * x[k];
            }

            if (!(normal[j, j] > 0))
                return false;
            double scale = 1 / Math.Sqrt(normal[j, j]);
            for (int i = j; i < x.Length; i++)
                normal[i, j] *= scale;
            x[j] *= scale;
        }

        for (int j = x.Length - 1; j >= 0; j--)
        {
            for (int i = j + 1; i < x.Length; i++)
                x[j] -= normal[i, j] * x[i];
            x[j] /= normal[j, j];
        }

        return true;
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
            if (CholeskySolve(damped, new double[normal.Rows]))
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
