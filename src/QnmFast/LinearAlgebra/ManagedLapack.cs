using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace QnmFast.LinearAlgebra;

/// <summary>Math.NET's managed routines: the provider that needs no native library.</summary>
internal sealed class ManagedLapack : ILapack
{
    /// <summary>Keeps a diagonal of size 1 off zero, by too little to cost a digit.</summary>
    private const double DiagonalShift = 1e-6;

    private static ManagedLinearAlgebraProvider MathNet => ManagedLinearAlgebraProvider.Instance;

    public string Name => "managed";

    public string Description => "Math.NET Numerics";

    public void AddProduct<T>(Matrix<T> sum, double scale, Matrix<T> a, Matrix<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T> =>
        ProductKernel.AddProduct(sum, scale, a, b, adjointFirst);

    public bool Solve<T>(Matrix<T> a, Matrix<T> b, Span<int> pivots)
        where T : unmanaged, INumberBase<T> =>
        ManagedLu.Solve(a, b, pivots);

    public bool CholeskySolve(Matrix<Complex> a, Matrix<Complex> b)
    {
        try
        {
            MathNet.CholeskyFactor(a.Data, a.Rows);
        }
        catch (ArgumentException)
        {
            // Math.NET's only way to report a pivot that is not positive.
            return false;
        }

        MathNet.CholeskySolveFactored(a.Data, a.Rows, b.Data, b.Columns);
        return true;
    }

    public bool CholeskySolve(Matrix<double> a, double[] b)
    {
        try
        {
            MathNet.CholeskyFactor(a.Data, a.Rows);
        }
        catch (ArgumentException)
        {
            return false;
        }

        MathNet.CholeskySolveFactored(a.Data, a.Rows, b, 1);
        return true;
    }

    public Complex[] Eigen(Matrix<Complex> a, Matrix<Complex>? vectors)
    {
        a.CheckFinite();

        // Math.NET has no limit on its iterations, and judges convergence by the diagonal: it never returns where that
        // is zero, or where a square overflows or underflows. So it gets a matrix of size 1, shifted by too little to
        // cost a digit.
        Complex shift = Complex.FromPolarCoordinates(DiagonalShift, 1);
        int exponent = Normalize(MemoryMarshal.Cast<Complex, double>(a.Data.AsSpan()));
        for (int i = 0; i < a.Rows; i++)
            a[i, i] += shift;
        var values = new Complex[a.Rows];
        Iterate(() =>
            MathNet.EigenDecomp(false, a.Rows, a.Data, (vectors ?? a.Copy()).Data, values, new Complex[a.Data.Length]));
        Complex Restored(Complex value) =>
            new(Math.ScaleB(value.Real, exponent), Math.ScaleB(value.Imaginary, exponent));
        return Array.ConvertAll(values, value => Restored(value - shift));
    }

    public Complex[] Eigenvalues(Matrix<double> a)
    {
        a.CheckFinite();
        int exponent = Normalize(a.Data);
        var values = new Complex[a.Rows];
        Iterate(() =>
            MathNet.EigenDecomp(false, a.Rows, a.Data, new double[a.Data.Length], values, new double[a.Data.Length]));
        return Array.ConvertAll(values, value => value * Math.ScaleB(1, exponent));
    }

    public (Matrix<T> Q, Matrix<T> R) ThinQr<T>(Matrix<T> a)
        where T : unmanaged, INumberBase<T>
    {
        var triangle = new Matrix<T>(a.Columns, a.Columns);
        if (a.Data is double[] real)
            MathNet.ThinQRFactor(real, a.Rows, a.Columns, (double[])(object)triangle.Data, new double[a.Columns]);
        else if (a.Data is Complex[] data)
            MathNet.ThinQRFactor(data, a.Rows, a.Columns, (Complex[])(object)triangle.Data, new Complex[a.Columns]);
        return (a, triangle);
    }

    public double[] SingularValues(Matrix<Complex> a) => Svd(a.Copy()).Values;

    public (Matrix<double> U, double[] Values, Matrix<double> VTransposed) Svd(Matrix<double> a)
    {
        a.CheckFinite();

        // Math.NET's SVD forms a square U, so reduce a tall matrix to its triangular factor first.
        int order = a.Columns;
        Matrix<double> r = a, u = new(order, order), vt = new(order, order);
        if (a.Rows > order)
            MathNet.ThinQRFactor(a.Data, a.Rows, order, (r = new(order, order)).Data, new double[order]);
        double[] values = new double[order];
        Iterate(() => MathNet.SingularValueDecomposition(true, r.Data, order, order, values, u.Data, vt.Data));
        return (a.Rows == order ? u : Product(a, u), values, vt);
    }

    public (Matrix<Complex> U, double[] Values, Matrix<Complex> VAdjoint) Svd(Matrix<Complex> a)
    {
        a.CheckFinite();
        int order = a.Columns;
        Matrix<Complex> r = a, u = new(order, order), vh = new(order, order);
        if (a.Rows > order)
            MathNet.ThinQRFactor(a.Data, a.Rows, order, (r = new(order, order)).Data, new Complex[order]);
        var values = new Complex[order];
        Iterate(() => MathNet.SingularValueDecomposition(true, r.Data, order, order, values, u.Data, vh.Data));
        return (a.Rows == order ? u : Product(a, u), Array.ConvertAll(values, value => value.Real), vh);
    }

    public (double[] Values, Matrix<double> Vectors) SymmetricEigen(Matrix<double> a)
    {
        a.CheckFinite();
        var values = new Complex[a.Rows];
        var vectors = new Matrix<double>(a.Rows, a.Rows);
        int exponent = Normalize(a.Data);
        Iterate(() => MathNet.EigenDecomp(true, a.Rows, a.Data, vectors.Data, values, new double[a.Data.Length]));
        return (Array.ConvertAll(values, value => Math.ScaleB(value.Real, exponent)), vectors);
    }

    private static Matrix<T> Product<T>(Matrix<T> a, Matrix<T> b)
        where T : unmanaged, INumberBase<T>
    {
        var product = new Matrix<T>(a.Rows, b.Columns);
        ProductKernel.AddProduct(product, 1, a, b, adjointFirst: false);
        return product;
    }

    /// <summary>Divides by a power of two so that the largest part is near 1, and returns its exponent.</summary>
    private static int Normalize(Span<double> parts)
    {
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(parts));
        int exponent = largest == 0 ? 0 : Math.ILogB(largest);
        foreach (ref double part in parts)
            part = Math.ScaleB(part, -exponent);
        return exponent;
    }

    private static void Iterate(Action decomposition)
    {
        try
        {
            decomposition();
        }
        catch (NonConvergenceException)
        {
            throw new NumericalException("A matrix decomposition in Math.NET did not converge.");
        }
    }
}
