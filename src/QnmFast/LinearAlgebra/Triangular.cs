using System.Numerics.Tensors;

namespace QnmFast.LinearAlgebra;

/// <summary>
/// Substitution with the leading block of a triangular matrix, as long as the vector is. R is upper, and L lower.
/// </summary>
internal static class Triangular
{
    /// <summary>x ← R⁻¹x.</summary>
    public static void Solve(Matrix<double> r, Span<double> x)
    {
        for (int j = x.Length - 1; j >= 0; j--)
        {
            x[j] /= r[j, j];
            TensorPrimitives.MultiplyAdd(r.Column(j)[..j], -x[j], x[..j], x[..j]);
        }
    }

    /// <summary>x ← R⁻ᵗx.</summary>
    public static void SolveTransposed(Matrix<double> r, Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
            x[j] = (x[j] - TensorPrimitives.Dot<double>(r.Column(j)[..j], x[..j])) / r[j, j];
    }

    /// <summary>x ← (L·Lᵗ)⁻¹x.</summary>
    public static void SolveCholesky(Matrix<double> l, Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] /= l[j, j];
            TensorPrimitives.MultiplyAdd(l.Column(j)[(j + 1)..], -x[j], x[(j + 1)..], x[(j + 1)..]);
        }

        for (int j = x.Length - 1; j >= 0; j--)
            x[j] = (x[j] - TensorPrimitives.Dot<double>(l.Column(j)[(j + 1)..], x[(j + 1)..])) / l[j, j];
    }
}
