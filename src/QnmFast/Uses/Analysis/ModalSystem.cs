namespace QnmFast;

/// <summary>
/// S over a level, as D + C·(s − A)⁻¹·B with s = −2πi·f: real if the model is, and otherwise diagonal.
/// </summary>
internal sealed class ModalSystem
{
    private readonly Matrix<Complex> a, b, c, d;
    private readonly bool isReal;

    public ModalSystem(ScatteringModel model, double level)
    {
        int states = model.Poles.Length, ports = model.Ports;
        isReal = model.Expansion.Folded;
        IsSymmetric = isReal && (ports == 1 || Reciprocity.IsReciprocal(model.Modes));
        d = Matrix.From(ports, ports, (p, q) => model.Plan.Direct[p * ports + q] / level);
        if (isReal)
        {
            StateSpace real = TimeDomain.ToStateSpace(model);
            a = Matrix.From<Complex>(states, states, (i, j) => real.A.Span[i * states + j]);
            b = Matrix.From<Complex>(states, ports, (i, q) => real.B.Span[i * ports + q]);
            c = Matrix.From<Complex>(ports, states, (p, j) => real.C.Span[p * states + j] / level);
            return;
        }

        Complex rate = new(0, -Math.Tau), gain = rate / model.Plan.Scale;
        double Balance(int n) =>
            Math.Sqrt(Math.Max(gain.Magnitude * ComplexVector.Norm(model.Expansion.Right(n)), Roundoff.Floor));
        a = Matrix.From(states, states, (i, j) => i == j ? rate * model.Poles[i] : 0);
        b = Matrix.From(states, ports, (n, q) => gain * model.Expansion.Right(n)[q] / Balance(n));
        c = Matrix.From(ports, states, (p, n) => Balance(n) * model.Expansion.Left(n)[p] / level);
    }

    public bool IsSymmetric { get; }

    /// <summary>
    /// S·u = y and S†·y = u, with the states x of S and z of S†, are x′ = Ax + Bu, z′ = −A†z − C†y, y = Cx + Du and u =
    /// B†z + D†y. Eliminating u and y leaves the matrix.
    /// </summary>
    public Matrix<Complex> Hamiltonian()
    {
        Matrix<Complex> identity = Matrix.Identity(d.Rows);
        Matrix<Complex> loop = Blocks(Negated(d), identity, identity, Negated(d.Adjoint()));
        return WithFeedback(
            Diagonal(a, Negated(a.Adjoint())),
            Diagonal(b, Negated(c.Adjoint())),
            loop,
            Diagonal(c, b.Adjoint()));
    }

    /// <summary>
    /// For a real, symmetric S, a matrix of half the order has their squares (Gustavsen and Semlyen, 2008).
    /// </summary>
    public Matrix<Complex> HalfSizeMatrix()
    {
        Matrix<Complex> Closed(int sign) =>
            WithFeedback(a, b, Matrix.From(d.Rows, d.Rows, (p, q) => (p == q ? sign : 0) - d[p, q]), c);
        return Closed(1).Times(Closed(-1));
    }

    public Complex[] Eigenvalues(Matrix<Complex> matrix) => isReal
        ? Lapack.Provider.Eigenvalues(
            new Matrix<double>(matrix.Rows, matrix.Rows, Array.ConvertAll(matrix.Data, entry => entry.Real)))
        : Lapack.Provider.Eigen(matrix, null);

    /// <summary>system + input·loop⁻¹·output.</summary>
    private static Matrix<Complex> WithFeedback(
        Matrix<Complex> system,
        Matrix<Complex> input,
        Matrix<Complex> loop,
        Matrix<Complex> output)
    {
        Matrix<Complex> solved = output.Copy();
        if (!loop.TrySolve(solved))
            throw new NumericalException(
                "The test of passivity met a singular value of the direct matrix at its very level.");
        Matrix<Complex> sum = input.Times(solved);
        ComplexVector.AddScaled(system.Data, 1, sum.Data);
        return sum;
    }

    private static Matrix<Complex> Negated(Matrix<Complex> m) =>
        new(m.Rows, m.Columns, Array.ConvertAll(m.Data, Complex.Negate));

    private static Matrix<Complex> Diagonal(Matrix<Complex> first, Matrix<Complex> second) =>
        Blocks(first, null, null, second);

    /// <summary>Four blocks of one shape, row by row; null for zeros.</summary>
    private static Matrix<Complex> Blocks(params Matrix<Complex>?[] blocks)
    {
        int rows = blocks[0]!.Value.Rows, columns = blocks[0]!.Value.Columns;
        return Matrix.From(2 * rows, 2 * columns, (i, j) =>
            blocks[i / rows * 2 + j / columns]?[i % rows, j % columns] ?? 0);
    }
}
