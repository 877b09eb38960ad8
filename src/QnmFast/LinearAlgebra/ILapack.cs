namespace QnmFast.LinearAlgebra;

/// <summary>
/// The dense linear algebra that the engine takes from a library. Factorizations overwrite their matrix.
/// Only products and LU take a rectangle within another matrix.
/// </summary>
internal interface ILapack
{
    /// <summary>mkl, openblas, managed, or lapack for any other native library.</summary>
    string Name { get; }

    string Description { get; }

    /// <summary>Adds scale·A·B, or scale·A†·B, to a matrix that shares no entry with them.</summary>
    void AddProduct<T>(Matrix<T> sum, double scale, Matrix<T> a, Matrix<T> b, bool adjointFirst)
        where T : unmanaged, INumberBase<T>;

    /// <summary>
    /// B ← A⁻¹B. A becomes its LU factors, with row i swapped for row pivots[i]. False if it is exactly singular.
    /// </summary>
    bool Solve<T>(Matrix<T> a, Matrix<T> b, Span<int> pivots)
        where T : unmanaged, INumberBase<T>;

    /// <summary>
    /// B ← A⁻¹B for Hermitian A, both triangles filled. False if A is not positive definite to working precision.
    /// </summary>
    bool CholeskySolve(Matrix<Complex> a, Matrix<Complex> b);

    /// <summary>
    /// The same for a real symmetric A, of which only the lower triangle is read, and one right-hand side. That
    /// triangle becomes the factor.
    /// </summary>
    bool CholeskySolve(Matrix<double> a, double[] b);

    /// <summary>
    /// The eigenvalues of A, and its right eigenvectors as the columns of <paramref name="vectors"/> if given.
    /// </summary>
    Complex[] Eigen(Matrix<Complex> a, Matrix<Complex>? vectors);

    /// <summary>The eigenvalues of a real A.</summary>
    Complex[] Eigenvalues(Matrix<double> a);

    /// <summary>
    /// A = Q·R, for A with no fewer rows than columns. Q has A's shape; only the upper triangle of R is to be read.
    /// </summary>
    (Matrix<T> Q, Matrix<T> R) ThinQr<T>(Matrix<T> a)
        where T : unmanaged, INumberBase<T>;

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
}
