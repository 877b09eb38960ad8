using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>Real linear least squares through the provider's SVD.</summary>
internal static class LeastSquares
{
    public static double[] Times(this Matrix<double> a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Rows];
        for (int j = 0; j < a.Columns; j++)
            TensorPrimitives.MultiplyAdd(a.Column(j), x[j], product, product);
        return product;
    }

    public static Matrix<double> Times(this Matrix<double> a, Matrix<double> b) =>
        new(a.Rows, b.Columns, [.. Enumerable.Range(0, b.Columns).SelectMany(j => a.Times(b.Column(j)))]);

    /// <summary>
    /// The shortest x that minimizes |r + Jx|, leaving out singular values under <paramref name="cutoff"/> of the largest.
    /// </summary>
    public static double[] Step(Matrix<double> jacobian, double[] residuals, double cutoff = 1e-12)
    {
        if (!TensorPrimitives.IsFiniteAll<double>(jacobian.Data))
            throw new NumericalException("A derivative overflowed.");
        var (u, values, vt) = Lapack.Provider.Svd(jacobian.Copy());
        return vt.Transpose()
            .Times(
                [.. values.Select((value, j) => value > cutoff * values[0] ? -TensorPrimitives.Dot(u.Column(j), residuals) / value : 0)]);
    }
}
