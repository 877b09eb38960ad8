namespace QnmFast.Filters;

/// <summary>Coupled resonators with loss, behind two feed lines.</summary>
/// <param name="Couplings">The real N + 2 matrix.</param>
/// <param name="Losses">Each resonator's own decay, in Ω.</param>
/// <param name="Feeds">For each port, the phase of its line as a polynomial in a sample's place.</param>
internal sealed record FilterNetwork(Matrix<double> Couplings, double[] Losses, double[][] Feeds)
{
    /// <summary>What each feed loses on one passage, in nepers.</summary>
    public double[] Attenuations { get; init; } = [0, 0];

    public int Size => Couplings.Rows;

    /// <summary>The columns of (Ω·U + i·R + M)⁻¹ for the source and the load, in exp(−iωt).</summary>
    public Matrix<Complex> Driven(double detuning)
    {
        Matrix<Complex> a = Matrix.From<Complex>(Size, Size, (i, j) => Couplings[i, j]);
        for (int k = 0; k < Size; k++)
            a[k, k] += k == 0 || k == Size - 1 ? Complex.ImaginaryOne : new Complex(detuning, Losses[k - 1]);
        var driven = new Matrix<Complex>(Size, 2) { [0, 0] = 1, [Size - 1, 1] = 1 };
        a.SolveInPlace(driven);
        return driven;
    }

    /// <summary>An entry of S at the filter's own ports.</summary>
    public static Complex Entry(Matrix<Complex> driven, int p, int q) =>
        (p == q ? 1 : 0) + Factor(p, q) * driven[p == 0 ? 0 : driven.Rows - 1, q];

    /// <summary>What an entry of S has for each unit of that inverse.</summary>
    public static Complex Factor(int p, int q) => new(0, p == q ? -2 : 2);

    /// <summary>What a passage through one feed multiplies a wave by.</summary>
    public Complex Feed(int port, double place) => Complex.FromPolarCoordinates(
        Math.Exp(-Attenuations[port]), Feeds[port].Reverse().Aggregate(0.0, (sum, term) => sum * place + term));
}
