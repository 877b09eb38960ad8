namespace QnmFast.Structures;

/// <summary>
/// A layer's own waves: u = W·exp(±iqz) and v = ±V·exp(±iqz), where + is forward.
/// In a uniform layer W and V are diagonal.
/// </summary>
internal sealed record LayerWaves(Matrix<Complex> W, Matrix<Complex> V, Complex[] Q, double Thickness, bool IsDiagonal);

/// <summary>One layer of a grating in a basis of Fourier harmonics.</summary>
/// <remarks>
/// With E the Toeplitz matrix of ε and A that of 1/ε, TE has q²W = (k₀²E − Kx²)W and V = Wq. For TM, Li's rules for
/// products of functions that jump together give q²W = A⁻¹(k₀² − Kx·E⁻¹·Kx)W and V = AWq, which converges where the
/// plain rule crawls.
/// </remarks>
internal sealed class GratingLayer
{
    /// <summary>At q = 0 a wave and its reverse would coincide, so q is kept this share of k₀ away.</summary>
    private const double SmallestRoot = 1e-6;

    private readonly Layer layer;
    private readonly bool isTM;
    private readonly Matrix<Complex> epsilon, inverseEpsilon, epsilonInverted, inverseEpsilonInverted;

    public GratingLayer(Layer layer, int harmonics, bool isTM)
    {
        this.layer = layer;
        this.isTM = isTM;
        epsilon = Toeplitz(harmonics, value => value);
        inverseEpsilon = Toeplitz(harmonics, Complex.Reciprocal);
        epsilonInverted = Matrix.Identity(harmonics);
        inverseEpsilonInverted = Matrix.Identity(harmonics);
        if (isTM
            && !(epsilon.Copy().TrySolve(epsilonInverted)
                && inverseEpsilon.Copy().TrySolve(inverseEpsilonInverted)))
        {
            throw new NumericalException("A layer's permittivity matrix is singular; change the number of harmonics.");
        }
    }

    public LayerWaves Waves(Complex k0, Complex[] kx)
    {
        int n = kx.Length;
        ILapack lapack = Lapack.Provider;
        Complex uniform = layer.Segments[0].Epsilon;
        Matrix<Complex> w = Matrix.Identity(n);
        Complex[] squares = layer.IsUniform
            ? [.. kx.Select(k => k0 * k0 * uniform - k * k)]
            : lapack.Eigen(
                isTM
                    ? inverseEpsilonInverted.Times(
                        Matrix.From(n, n, (i, j) => (i == j ? k0 * k0 : 0) - kx[i] * epsilonInverted[i, j] * kx[j]))
                    : Matrix.From(n, n, (i, j) => k0 * k0 * epsilon[i, j] - (i == j ? kx[i] * kx[i] : 0)),
                w);

        Complex[] q = Array.ConvertAll(squares, square => ForwardRoot(square, k0));
        Matrix<Complex> partner = !isTM || layer.IsUniform ? w : inverseEpsilon.Times(w);
        Complex factor = isTM && layer.IsUniform ? 1 / uniform : 1;
        return new LayerWaves(
            w,
            Matrix.From(n, n, (i, j) => partner[i, j] * q[j] * factor),
            q,
            layer.Thickness,
            layer.IsUniform);
    }

    /// <summary>
    /// Either root gives the same fields, but the recursion divides by the forward amplitudes, and those of a reversed
    /// wave all but vanish between like layers. So a wave that travels keeps its direction, whatever sign rounding or a
    /// complex frequency gives Im q, as long as it grows by less than a factor e. Any other decays forward.
    /// </summary>
    private Complex ForwardRoot(Complex square, Complex k0)
    {
        Complex root = Complex.Sqrt(square);
        if (root.Magnitude < SmallestRoot * k0.Magnitude)
            return SmallestRoot * k0.Magnitude;
        double growth = -root.Imaginary;
        bool travels = root.Real > growth && growth * layer.Thickness < 1;
        return growth > 0 && !travels ? -root : root;
    }

    /// <summary>
    /// A segment of width δ centred at x, both in periods, adds δ·sinc(πmδ)·exp(−2πi·m·x) to coefficient m.
    /// </summary>
    private Matrix<Complex> Toeplitz(int harmonics, Func<Complex, Complex> of)
    {
        var coefficients = new Complex[2 * harmonics - 1];
        double period = layer.Segments.Sum(segment => segment.Width), start = 0;
        foreach (Segment segment in layer.Segments)
        {
            double width = segment.Width / period, center = start + width / 2;
            for (int m = 1 - harmonics; m < harmonics; m++)
                coefficients[m + harmonics - 1] +=
                    of(segment.Epsilon)
                    * Complex.FromPolarCoordinates(
                        m == 0 ? width : double.SinPi(m * width) / (Math.PI * m), -Math.Tau * m * center);
            start += width;
        }

        return Matrix.From(harmonics, harmonics, (i, j) => coefficients[i - j + harmonics - 1]);
    }
}
