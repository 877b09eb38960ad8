using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>Products and solves on a given provider, where a matrix's own would take the chosen one.</summary>
internal static class Providers
{
    public static Matrix<Complex> Multiply(this ILapack lapack, Matrix<Complex> a, Matrix<Complex> b)
    {
        var product = new Matrix<Complex>(a.Rows, b.Columns);
        lapack.AddProduct(product, 1, a, b, adjointFirst: false);
        return product;
    }

    public static bool LuSolve(this ILapack lapack, Matrix<Complex> a, Matrix<Complex> b) =>
        lapack.Solve(a, b, new int[a.Rows]);
}
