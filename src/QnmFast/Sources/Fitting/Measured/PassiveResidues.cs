using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>The residues with no gain at any frequency that fit the data best, for fixed poles.</summary>
/// <remarks>
/// S is passive when Re u†S(f)v ≤ 1 for all f and all unit u and v, and each such cut is linear in the coefficients c.
/// In z = R·(c − c₀), with c₀ the free fit, the cost rises by |z|². So the answer is the shortest z behind every cut.
/// Cuts are added at the peaks of the gain until none is left, and each round solves the dual problem, whose size is
/// the number of cuts, however many ports there are.
/// </remarks>
internal sealed class PassiveResidues
{
    /// <summary>However poor the fit, its cuts leave no more gain than this to scale away.</summary>
    private const double MostSlack = 1e-2;

    private const int MostRounds = 200, MostNewCuts = 1000;

    /// <summary>How far under 1 the gain is held, so that rounding in the table cannot lift it over.</summary>
    private const double Safety = 1e-9;

    private readonly PoleFit fit;
    private readonly FittedResidues free;
    private readonly CancellationToken cancellation;

    /// <summary>An excess gain so small that scaling all of S down by it adds nothing to the error.</summary>
    private readonly double slack;

    private readonly double[] coarseGrid;
    private List<Cut> cuts = [];
    private FittedResidues current;
    private double gain;
    private int rounds;

    public PassiveResidues(PoleFit fit, double error, CancellationToken cancellation)
    {
        this.fit = fit;
        this.cancellation = cancellation;
        coarseGrid = GainCurve.Grid(fit.Poles, fit.Basis.Mirror, share: 0.4);
        slack = Math.Clamp(0.06 * error * Math.Sqrt(fit.Traces.Ports), 10 * Safety, MostSlack);
        free = new FittedResidues(fit, fit.Coefficients());

        // No cut can move S at zero frequency if the fit is held there. So all of S starts with room under 1.
        if (fit.Traces.HoldsStatic && GainCurve.Of(free.At(0)) is var atZero && atZero > 1 - slack)
            LeastSquares.Scale(free.Coefficients.Data, (1 - slack) / atZero);
        current = free;
    }

    /// <summary>Whether the eigenvalue test is within reach.</summary>
    public static bool CanProve(PoleFit fit) =>
        fit.Basis.Order / (fit.Basis.Mirror ? 1 : 2) * fit.Traces.Ports <= Passivity.MaxPoles;

    /// <summary>The sum of squares so far, which only rises as cuts are added.</summary>
    public double Squares => current.Squares();

    /// <summary>
    /// Takes out the gain that a grid through every pole shows. False once the sum of squares passes a limit; a later
    /// call goes on from there.
    /// </summary>
    public bool TryEnforce(double mostSquares)
    {
        while (double.IsInfinity(mostSquares) || Squares <= mostSquares)
        {
            if (Improve(coarseGrid))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Goes on until the eigenvalue test finds no gain either. A finer grid comes first, since it costs far less.
    /// </summary>
    public FittedResidues Proven()
    {
        double[] grid = GainCurve.Grid(fit.Poles, fit.Basis.Mirror, share: 0.12);
        for (int test = 0; test < 10; test++)
        {
            while (!Improve(grid))
            {
            }

            Matrix<double> scaled = current.Coefficients.Copy();
            LeastSquares.Scale(scaled.Data, Math.Min(1, (1 - slack / 4) / gain));
            FittedResidues passive = current with { Coefficients = scaled };
            List<Peak> missed = CanProve(fit)
                ? Passivity.PeaksOver(1 - Safety, ScatteringModel.Create(passive.ToModes()))
                : [];
            if (missed.Count == 0)
                return passive;
            grid = [.. grid.Union(missed.Select(peak => peak.Frequency)).Order()];
        }

        throw new NumericalException("The fit could not be made passive; try another order, or leave it as it is.");
    }

    /// <summary>
    /// One round of cuts; true if none is needed, or if the rounds are used up and scaling has to do the rest.
    /// </summary>
    private bool Improve(double[] grid)
    {
        cancellation.ThrowIfCancellationRequested();
        List<Peak> peaks = new GainCurve(current.At).Peaks(grid, level: 1 - slack);
        gain = Peak.Worst(peaks).Value;
        if (gain <= 1 + slack || rounds >= MostRounds)
            return true;
        rounds++;
        Tighten(peaks.Where(peak => peak.Value > 1).OrderByDescending(peak => peak.Value));
        return false;
    }

    private void Tighten(IEnumerable<Peak> peaks)
    {
        cuts.AddRange(peaks.SelectMany(peak => CutsAt(peak.Frequency)).Take(MostNewCuts).ToArray());
        Matrix<double> gram = Gram();
        double[] lengths = [.. cuts.Select((_, k) => Math.Sqrt(gram[k, k]))];
        for (int l = 0; l < cuts.Count; l++)
        {
            for (int k = 0; k < cuts.Count; k++)
                gram[k, l] /= lengths[k] * lengths[l];
        }

        double[] excesses = [.. cuts.Select((cut, k) => cut.Excess / lengths[k])];
        double[] forces = [.. cuts.Select((cut, k) => cut.Force * lengths[k])];
        NonNegativeQuadratic.Minimize(
            gram,
            excesses,
            Array.ConvertAll(lengths, length => slack / 4 / length),
            forces,
            cancellation);

        // A cut that has held nothing for a few rounds is dropped, to keep the problem small.
        cuts =
        [
            .. cuts.Select((cut, k) =>
                cut with { Force = forces[k] / lengths[k], Idle = forces[k] > 0 ? 0 : cut.Idle + 1 }),
        ];
        cuts.RemoveAll(cut => cut.Idle > (cuts.Count > MostNewCuts ? 0 : 3));
        current = free with { Coefficients = Pushed() };
    }

    /// <summary>
    /// One for each singular value near or over 1. Where the data hardly fixes S, they aim lower to end sooner.
    /// </summary>
    private IEnumerable<Cut> CutsAt(double frequency)
    {
        Traces traces = fit.Traces;
        Matrix<double> basis = fit.Basis.Values([frequency], [1], spareRows: 0);
        Matrix<double> freeValues = basis.Times(free.Coefficients);
        Matrix<double>[] whitened = Array.ConvertAll(fit.Groups, group =>
        {
            Matrix<double> parts = basis.Transpose();
            Triangular.SolveTransposed(group.R, parts.Column(0));
            Triangular.SolveTransposed(group.R, parts.Column(1));
            return parts;
        });

        double looseness = Math.Sqrt(whitened.Max(parts => LeastSquares.SumOfSquares(parts.Data)));
        double bound = 1 - Math.Min(0.02, slack * (0.5 + looseness));
        (Matrix<Complex> u, double[] values, Matrix<Complex> vAdjoint) =
            Lapack.Provider.Svd(Matrix.FromRows(traces.Ports, current.At(frequency)));
        for (int j = 0; j < values.Length && values[j] > bound; j++)
        {
            // Re u†Sv = Σ Re S_pq·Re(u_p·conj v_q) + Im S_pq·Im(u_p·conj v_q).
            var shares = new Matrix<double>(2, traces.Entries.Length);
            for (int e = 0; e < shares.Columns; e++)
            {
                (int p, int q) = traces.Entries[e];
                Complex share = u[p, j] * vAdjoint[j, q];
                if (traces.IsSymmetric && p != q)
                    share = (share + u[q, j] * vAdjoint[j, p]) / Math.Sqrt(2);
                shares[0, e] = share.Real;
                shares[1, e] = share.Imaginary;
            }

            yield return new Cut(whitened, shares, TensorPrimitives.Dot<double>(shares.Data, freeValues.Data) - bound);
        }
    }

    /// <summary>
    /// A cut's normal in z is Basis·Shares, so the product of two needs only the small products of their factors.
    /// </summary>
    [MethodImpl(Hot)]
    private Matrix<double> Gram()
    {
        var gram = new Matrix<double>(cuts.Count, cuts.Count);
        for (int g = 0; g < fit.Groups.Length; g++)
        {
            (Matrix<double> bases, Matrix<double> shares) = Factors(g);
            Matrix<double> ofBases =
                bases.AdjointTimes(bases), ofShares = shares.AdjointTimes(shares);
            for (int l = 0; l < 2 * cuts.Count; l++)
            {
                for (int k = 0; k < 2 * cuts.Count; k++)
                    gram[k / 2, l / 2] += ofBases[k, l] * ofShares[k, l];
            }
        }

        return gram;
    }

    /// <summary>c = c₀ + R⁻¹z, with z = −Σ force × normal.</summary>
    private Matrix<double> Pushed()
    {
        Matrix<double> coefficients = free.Coefficients.Copy();
        for (int g = 0; g < fit.Groups.Length; g++)
        {
            (Matrix<double> bases, Matrix<double> shares) = Factors(g);
            Matrix<double> push =
                bases.Times(Matrix.From(shares.Columns, shares.Rows, (k, e) => cuts[k / 2].Force * shares[e, k]));
            for (int e = 0; e < push.Columns; e++)
            {
                Span<double> trace = coefficients.Column(fit.Groups[g].Group.First + e);
                Triangular.Solve(fit.Groups[g].R, push.Column(e));
                TensorPrimitives.Subtract(trace, push.Column(e), trace);
            }
        }

        return coefficients;
    }

    /// <summary>One group's factors of every cut, side by side: two columns each.</summary>
    private (Matrix<double> Bases, Matrix<double> Shares) Factors(int group)
    {
        TraceGroup traces = fit.Groups[group].Group;
        return (
            new Matrix<double>(fit.Basis.Columns, 2 * cuts.Count, [.. cuts.SelectMany(cut => cut.Basis[group].Data)]),
            Matrix.From(traces.Count, 2 * cuts.Count, (e, k) => cuts[k / 2].Shares[k % 2, traces.First + e]));
    }

    /// <summary>The condition Re u†S(f)v ≤ bound.</summary>
    /// <param name="Basis">For each group, R⁻ᵗ times the real and the imaginary part of the basis at f.</param>
    /// <param name="Shares">The weight of the real and the imaginary part of each trace.</param>
    /// <param name="Excess">By how much the free fit breaks it.</param>
    /// <param name="Force">Its Lagrange multiplier.</param>
    /// <param name="Idle">For how many rounds that has been zero.</param>
    private sealed record Cut(
        Matrix<double>[] Basis, Matrix<double> Shares, double Excess, double Force = 0, int Idle = 0);
}
