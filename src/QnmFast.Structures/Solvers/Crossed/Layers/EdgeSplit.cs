namespace QnmFast.Structures;

/// <summary>Parts the tangential field into what runs along a pattern's edges and what crosses them.</summary>
/// <remarks>
/// The permittivity is A·[ε]·A + B·[1/ε]⁻¹·B, with Hermitian A and B. Each term is a congruence of a passive matrix, so
/// the sum is passive at any truncation. A uniform layer needs A² + B² = 1, and the edges need B = N wherever the field
/// of normals N is a projector. The half-angle formulas A = (1 − N²)/(1 + N²) and B = 2N/(1 + N²) meet both. They
/// converge as fast as the roots of 1 − N and N do, and cost an inverse where those cost an eigensolver.
/// </remarks>
internal sealed class EdgeSplit<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly Matrix<T> along, across;

    /// <param name="normals">The matrix of N, whose eigenvalues lie from 0 to 1.</param>
    public EdgeSplit(Matrix<T> normals)
    {
        Matrix<T> denominator = normals.Times(normals);
        denominator.AddToDiagonal(1);
        along = denominator.Invert();
        along.Scale(2);
        across = normals.Times(along);
        along.AddToDiagonal(-1);
    }

    /// <summary>From the matrices of ε and of 1/ε. The second is overwritten.</summary>
    public Matrix<T> Combine(Matrix<T> epsilon, Matrix<T> reciprocal)
    {
        Matrix<T> sum = along.Times(epsilon.Times(along));
        Matrix<T> displacement = across.Copy();
        reciprocal.SolveInPlace(displacement);
        sum.AddProduct(1, across, displacement);
        return sum;
    }
}
