namespace QnmFast.LinearAlgebra;

/// <summary>
/// The dense linear algebra that the engine takes from a library. Factorizations overwrite their matrix.
/// </summary>
internal interface ILapack
{
    /// <summary>mkl, openblas, managed, or lapack for any other native library.</summary>
    string Name { get; }

    string Description { get; }

    IBlockAlgebra Blocks { get; }

    /// <summary>
    /// B ← A⁻¹B for Hermitian A, both triangles filled. False if A is not positive definite to working precision.
    /// </summary>
    bool CholeskySolve(Matrix<Complex> a, Matrix<Complex> b);

    /// <summary>
    /// The same for a real symmetric A, of which only the lower triangle is read, and one right-hand side. That
    /// triangle becomes the factor.
    /// </summary>
    bool CholeskySolve(Matrix<double> a, double[] b);

    /// <summary>B ← A⁻¹B. False if A is exactly singular.</summary>
    bool LuSolve(Matrix<Complex> a, Matrix<Complex> b) => LuSolve(a, b, out _);

    /// <summary>The same, with log det A up to a multiple of 2πi.</summary>
    bool LuSolve(Matrix<Complex> a, Matrix<Complex> b, out Complex logDeterminant);

    /// <summary>
    /// The eigenvalues of A, and its right eigenvectors as the columns of <paramref name="vectors"/> if given.
    /// </summary>
    Complex[] Eigen(Matrix<Complex> a, Matrix<Complex>? vectors);

    /// <summary>The eigenvalues of a real A.</summary>
    Complex[] Eigenvalues(Matrix<double> a);

    /// <summary>
    /// A = Q·R, for A with no fewer rows than columns. Q has A's shape; only the upper triangle of R is to be read.
    /// </summary>
    (Matrix<double> Q, Matrix<double> R) ThinQr(Matrix<double> a);

    /// <summary>The falling singular values of a square A, which is left as it is.</summary>
    double[] SingularValues(Matrix<Complex> a);

    /// <summary>
    /// A = U·diag(values)·Vᵗ with the values falling, for A with no fewer rows than columns. U has A's shape.
    /// </summary>
    (Matrix<double> U, double[] Values, Matrix<double> VTransposed) Svd(Matrix<double> a);

    /// <summary>The same for a complex matrix: A = U·diag(values)·V†.</summary>
    (Matrix<Complex> U, double[] Values, Matrix<Complex> VAdjoint) Svd(Matrix<Complex> a);

    /// <summary>
    /// The rising eigenvalues of a symmetric A, both triangles filled, and its orthonormal eigenvectors as columns.
    /// </summary>
    (double[] Values, Matrix<double> Vectors) SymmetricEigen(Matrix<double> a);

    Matrix<Complex> Multiply(Matrix<Complex> a, Matrix<Complex> b);

    Matrix<double> Multiply(Matrix<double> a, Matrix<double> b);

    /// <summary>AᵗB.</summary>
    Matrix<double> TransposeTimes(Matrix<double> a, Matrix<double> b);

    /// <summary>AᵗA, of which only the lower triangle need be filled.</summary>
    Matrix<double> Gram(Matrix<double> a);
}
