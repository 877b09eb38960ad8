namespace QnmFast.Fitting;

/// <summary>The states of a lossless, reciprocal device at some real frequencies, recovered from S alone.</summary>
/// <remarks>
/// A symmetric unitary S is Q·Qᵗ, so the input a = conj q, for a column q of Q, gives the output conj a: a standing
/// wave, whose state v is real. Conservation of energy fixes the overlap of any two such states,
/// <code>
///   vᵢ·vⱼ = 2·Im(aᵢ†aⱼ)/(tᵢ − tⱼ),   and Im(aᵢᵗ·S′·aⱼ) at one frequency,
/// </code>
/// where t is the frequency scaled to run from −1 to 1. That is the paper's M at real points, or a Pick matrix. Each
/// wave is weighted by the root of its node's spacing. Then an error η in S moves the eigenvalues by about η, each mode
/// in the band has an eigenvalue near 2π, and dropping a state changes S by about its eigenvalue.
/// </remarks>
internal sealed class PickMatrix
{
    private readonly int ports;
    private readonly double[] positions;
    private readonly Complex[][] inputs;
    private readonly double[] energies;
    private readonly Matrix<double> states;

    public PickMatrix(Target target, double[] nodes)
    {
        ports = target.Ports;
        double half = target.Band.Width / 2;
        positions = Array.ConvertAll(nodes, node => (node - target.Band.Center) / half);
        inputs = [.. nodes.SelectMany((node, i) => StandingWaves(target.At(node), Spacing(nodes, i) / half))];

        var overlaps = new Matrix<double>(inputs.Length, inputs.Length);
        for (int node = 0; node < nodes.Length; node++)
        {
            Complex[] slope = target.PieceAt(nodes[node]).SlopeAt(nodes[node]);
            for (int i = node * ports; i < (node + 1) * ports; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double overlap = j / ports == node
                        ? SymmetricForm(inputs[i], slope, inputs[j]).Imaginary
                        : 2 * ComplexVector.Dot(inputs[i], inputs[j]).Imaginary / (nodes[node] - nodes[j / ports]);
                    overlaps[i, j] = overlaps[j, i] = half * overlap;
                }
            }
        }

        (energies, states) = Lapack.Provider.SymmetricEigen(overlaps);
    }

    /// <summary>
    /// No energy is negative, so the most negative eigenvalue measures how far S is from a causal, lossless device's.
    /// </summary>
    public double Noise => Math.Max(-energies[0], 8 * ErrorBudget.Epsilon * energies[^1]);

    public int StatesAbove(double energy) => energies.Count(value => value > energy);

    /// <summary>
    /// The unitary U that takes each [(t − i)·v; √2·a] to its conjugate [(t + i)·v; √2·b], with v cut to its strongest
    /// states. The two sets have the same overlaps, so U exists; with errors, the nearest is the polar factor of conj
    /// Z·Z†, which is symmetric.
    /// </summary>
    public Matrix<Complex> Colligation(int rank)
    {
        Complex Entry(int row, int wave)
        {
            if (row >= rank)
                return Math.Sqrt(2) * inputs[wave][row - rank];
            int state = energies.Length - 1 - row;
            return new Complex(positions[wave / ports], -1) * (Math.Sqrt(energies[state]) * states[wave, state]);
        }

        ILapack lapack = Lapack.Provider;
        Matrix<Complex> adjoint = Matrix.From(rank + ports, inputs.Length, Entry).Adjoint();
        (Matrix<Complex> left, _, Matrix<Complex> right) = lapack.Svd(adjoint.Transpose().Times(adjoint));
        return left.Times(right);
    }

    private static double Spacing(double[] nodes, int i) =>
        Math.Min(
            i > 0 ? nodes[i] - nodes[i - 1] : double.MaxValue,
            i + 1 < nodes.Length ? nodes[i + 1] - nodes[i] : double.MaxValue);

    private IEnumerable<Complex[]> StandingWaves(Complex[] s, double spacing)
    {
        Matrix<Complex> q = Takagi.Of(s, ports).Q;
        return q.Data.Select(entry => entry.Conjugate() * Math.Sqrt(spacing)).Chunk(ports);
    }

    /// <summary>aᵗ·M·b for the symmetric part of M.</summary>
    private Complex SymmetricForm(Complex[] a, Complex[] m, Complex[] b)
    {
        Complex sum = 0;
        for (int p = 0; p < ports; p++)
        {
            for (int q = 0; q < ports; q++)
                sum += a[p] * (m[p * ports + q] + m[q * ports + p]) * b[q];
        }

        return sum / 2;
    }
}
