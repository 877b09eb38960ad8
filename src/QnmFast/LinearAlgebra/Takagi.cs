namespace QnmFast.LinearAlgebra;

/// <summary>
/// The factorization A = Q·diag(σ)·Qᵗ of a complex symmetric matrix, with σ ≥ 0 falling and Q unitary.
/// </summary>
internal static class Takagi
{
    /// <summary>
    /// A·conj q = σ·q, with q = x + iy, is the real symmetric eigenproblem of [[Re A, Im A], [Im A, −Re A]], whose
    /// eigenvalues are ±σ. A is taken row by row, and only its symmetric part counts.
    /// </summary>
    public static (double[] Values, Matrix<Complex> Q) Of(Complex[] a, int order)
    {
        double Entry(int i, int j)
        {
            int p = i % order;
            int q = j % order;
            Complex mean = (a[p * order + q] + a[q * order + p]) / 2;
            if (i / order != j / order)
                return mean.Imaginary;
            return i < order ? mean.Real : -mean.Real;
        }

        (double[] values, Matrix<double> vectors) =
            Lapack.Provider.SymmetricEigen(Matrix.From(2 * order, 2 * order, Entry));
        int last = 2 * order - 1;
        Matrix<Complex> unitary =
            Matrix.From(order, order, (p, j) => new Complex(vectors[p, last - j], vectors[order + p, last - j]));
        return ([.. values.Reverse().Take(order)], unitary);
    }
}
