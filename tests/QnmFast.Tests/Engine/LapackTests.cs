using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class LapackTests
{
    internal static ILapack Provider(string name)
    {
        ILapack? provider = null;
        try
        {
            provider =
                Lapack.Load(name == "mkl" ? Environment.GetEnvironmentVariable("QNMFAST_TEST_MKL") ?? name : name);
        }
        catch (DllNotFoundException)
        {
            Available(present: false, name);
        }

        Assert.Equal(name, provider!.Name);
        return provider;
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void EveryRoutineSatisfiesItsDefinition(string name)
    {
        ILapack lapack = Provider(name);
        var random = new Random(1);
        Matrix<Complex> a = Matrix.From(9, 9, (_, _) => random.NextComplex());
        Matrix<Complex> x = Matrix.From(9, 2, (_, _) => random.NextComplex());
        static Matrix<Complex> Times(Matrix<Complex> a, Matrix<Complex> b) =>
            Matrix.From(
                a.Rows,
                b.Columns,
                (i, j) => Enumerable.Range(0, a.Columns).Aggregate(Complex.Zero, (sum, k) => sum + a[i, k] * b[k, j]));

        Matrix<Complex> b = lapack.Multiply(a, x);
        Matrix<Complex> gram = Times(a.Adjoint(), a);
        Matrix<Complex> c = Times(gram, x);
        Matrix<Complex> vectors = new(9, 9);
        Near(Times(a, x).Data, b.Data, 1e-14);
        Assert.True(lapack.LuSolve(a.Copy(), b) && lapack.CholeskySolve(gram, c));
        Near(x.Data, b.Data, 1e-12);
        Near(x.Data, c.Data, 1e-11);
        Assert.False(lapack.LuSolve(new(9, 9), b) || lapack.CholeskySolve(new(9, 9), b));

        Complex[] values = lapack.Eigen(a.Copy(), vectors);
        Near(Matrix.From(9, 9, (i, j) => vectors[i, j] * values[j]).Data, Times(a, vectors).Data, 1e-11);
        Assert.True(lapack.LuSolve(vectors, x));

        Matrix<double> tall = Matrix.From(7, 4, (_, _) => random.NextDouble());
        var (u, singular, vt) = lapack.Svd(tall.Copy());
        AtMost(
            1e-14,
            Largest(
                Matrix.From(7, 4, (i, j) => u[i, j] * singular[j])
                    .Times(vt).Data.Zip(tall.Data, (p, q) => Math.Abs(p - q))));
        Assert.Equal(singular.OrderDescending(), singular);
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void ComplexSvdAndSymmetricEigenRebuildTheirMatrices(string name)
    {
        ILapack lapack = Provider(name);
        var random = new Random(3);
        foreach ((int rows, int columns) in new[] { (1, 1), (6, 1), (5, 5), (40, 7) })
        {
            // The last column is zero, as it is where a fit has more unknowns than it needs.
            Matrix<Complex> a = Matrix.From(rows, columns, (_, j) => j == 4 ? 0 : random.NextComplex());
            var (u, singular, vh) = lapack.Svd(a.Copy());
            Near(a.Data, lapack.Multiply(Matrix.From(rows, columns, (i, j) => u[i, j] * singular[j]), vh).Data, 1e-13);
            Near(Matrix.Identity(columns).Data, lapack.Multiply(vh, vh.Adjoint()).Data, 1e-13);
            Assert.Equal(singular.OrderDescending(), singular);
        }

        Matrix<double> symmetric = Matrix.From(8, 8, (i, j) => Math.Cos(i * j + i + j));
        var (values, vectors) = lapack.SymmetricEigen(symmetric.Copy());
        Matrix<double> rebuilt = Matrix.From(8, 8, (i, j) => vectors[i, j] * values[j]).Times(vectors.Transpose());
        AtMost(1e-13, Largest(rebuilt.Data.Zip(symmetric.Data, (p, q) => Math.Abs(p - q))));
        Assert.Equal(values.Order(), values);
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void DecompositionsReturnFromZeroAndRefuseWhatIsNotFinite(string name)
    {
        ILapack lapack = Provider(name);
        Assert.Equal([0, 0, 0], lapack.Eigen(new(3, 3), new(3, 3)));
        Assert.Equal([0, 0, 0], lapack.SymmetricEigen(new(3, 3)).Values);
        Assert.Equal([0, 0, 0], lapack.Svd(new Matrix<Complex>(5, 3)).Values);
        Assert.Throws<NumericalException>(() => lapack.Eigen(new(3, 3) { [1, 0] = double.PositiveInfinity }, null));
        Assert.Throws<NumericalException>(() => lapack.SymmetricEigen(new(3, 3) { [1, 0] = double.NaN }));
        Assert.Throws<NumericalException>(() => lapack.Svd(new Matrix<Complex>(3, 3) { [1, 0] = double.NaN }));
        Assert.Throws<NumericalException>(() => lapack.Svd(new Matrix<double>(3, 3) { [1, 0] = double.NaN }));
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("openblas")]
    [InlineData("mkl")]
    public void CholeskyAndSchurAgree(string name)
    {
        ModeSet modes = Data.RandomModes(new Random(2), 150, 3);
        Complex[] dense = new Complex[450], schur = new Complex[450];
        Assert.True(DenseMMatrix.Solve(Provider(name), modes.Poles, modes.Couplings, 3, dense));
        SchurRecursion.Solve(modes.Poles, modes.Couplings, 3, new Complex[450], schur, Hardware.Width);
        Near(dense, schur, 1e-15);
    }

    [Fact]
    public void AChoiceThatCannotBeLoadedIsAnError() =>
        Assert.Contains(
            "QNMFAST_LAPACK=nowhere",
            Assert.Throws<DllNotFoundException>(() => Lapack.Load("nowhere")).Message,
            StringComparison.Ordinal);
}
