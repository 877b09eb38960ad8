using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class BlockAlgebraTests
{
    [Theory]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void NativeProductsAndSolvesMeetTheirDefinitions(string name) => Check(LapackTests.Provider(name));

    [Fact]
    [Trait("Category", "Kernel")]
    public void ManagedProductsAndSolvesMeetTheirDefinitions() => Check(new ManagedLapack());

    private static void Check(ILapack algebra)
    {
        // Sizes on both sides of a tile and of a packed block.
        foreach ((int rows, int inner, int columns) in new[] { (1, 1, 1), (7, 3, 5), (13, 270, 2), (101, 9, 6) })
        {
            Check<double>(algebra, rows, inner, columns);
            Check<Complex>(algebra, rows, inner, columns);
        }

        Assert.False(algebra.Solve(new Matrix<double>(3, 3), new Matrix<double>(3, 1), new int[3]));
    }

    private static void Check<T>(ILapack algebra, int rows, int inner, int columns)
        where T : unmanaged, INumberBase<T>
    {
        var random = new Random(rows);
        Matrix<T> Within(int height, int width)
        {
            var whole = new Matrix<T>(height + 3, width + 2);
            for (int j = 0; j < whole.Columns; j++)
            {
                foreach (ref T entry in whole.Column(j))
                    entry = Matrix.Entry<T>(random.NextComplex());
            }

            return whole[2..^1, 1..^1];
        }

        Complex[] Entries(int height, int width, Func<int, int, Complex> entry) =>
            [.. from i in Enumerable.Range(0, height) from j in Enumerable.Range(0, width) select entry(i, j)];
        Complex[] Flat(Matrix<T> m) => Entries(m.Rows, m.Columns, (i, j) => Matrix.ToComplex(m[i, j]));
        Complex Product(Matrix<T> x, Matrix<T> y, int i, int j) =>
            Enumerable.Range(0, y.Rows).Select(k => Matrix.ToComplex(x[i, k] * y[k, j])).Aggregate(Complex.Add);

        Matrix<T> a = Within(rows, inner), b = Within(inner, columns), sum = Within(rows, columns);
        Matrix<T> adjoint = Within(inner, rows), again = sum.Copy();
        adjoint.SetToAdjointOf(a);
        Complex[] expected = Entries(rows, columns, (i, j) => Matrix.ToComplex(sum[i, j]) - 0.5 * Product(a, b, i, j));
        algebra.AddProduct(sum, -0.5, a, b, adjointFirst: false);
        algebra.AddProduct(again, -0.5, adjoint, b, adjointFirst: true);
        Near(expected, Flat(sum), 1e-12);
        Near(expected, Flat(again), 1e-12);

        Matrix<T> square = Within(rows, rows), original = square.Copy();
        Assert.True(algebra.Solve(square, sum, new int[rows]));
        Near(expected, Entries(rows, columns, (i, j) => Product(original, sum, i, j)), 1e-10);
    }
}
