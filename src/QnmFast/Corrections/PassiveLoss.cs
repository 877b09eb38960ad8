namespace QnmFast;

/// <summary>Modes whose S has no gain.</summary>
/// <param name="Modes">
/// A general set, with the original's port delays and band; or the original, if it has no lossy poles.
/// </param>
/// <param name="LargestShift">
/// How far a pole ended from the nearest given lossy pole, at most, as a share of its decay.
/// </param>
public sealed record PassiveResult(ModeSet Modes, double LargestShift)
{
    /// <summary>A warning if the lossy poles had gain, which these modes lack.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>Turns lossy poles into a loss that is passive at every frequency.</summary>
/// <remarks>
/// The paper moves the poles and keeps the residues, which shows gain where modes overlap. With M = U†U, the state U·x
/// carries the energy, and S = (I − i·Û(f − A)⁻¹Û†)·C with A = U·diag(w)·U⁻¹. Loss adds ΔA = δH − iΓ, and S is passive
/// when Γ ⪰ 0. The lossy poles fix only diag(U⁻¹·ΔA·U) = δw, to first order. So ΔA is taken as the matrix nearest to a
/// uniform loss that obeys this, and then any negative eigenvalue of Γ is set to zero. Both steps have one answer, so
/// they keep whatever symmetry the modes have.
/// </remarks>
public static class PassiveLoss
{
    /// <summary>Somewhat more than the rounding that each mode adds to a unit diagonal.</summary>
    private const double RidgePerMode = 1e-13;

    /// <summary>An eigensolver parts a pole from its mirror by up to this many decays.</summary>
    private const double SamePole = 1e-7;

    /// <summary>The most poles, mirrors included; the work is cubic in them.</summary>
    public static int MaxPoles => 1200;

    /// <summary>
    /// Whether the lossy poles come of an amplifying material: together they decay more slowly than the lossless ones,
    /// or one does by more than its neighbours can have taken from it.
    /// </summary>
    public static bool HasGain(ModeSet modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        return modes.HasGain;
    }

    /// <summary>
    /// Gives modes with the same loss and no gain, symmetric if these are. Any gain in the lossy poles is dropped.
    /// </summary>
    /// <param name="modes">Modes with lossy poles, tuned if they are to be symmetric.</param>
    /// <param name="run">Cancellation and progress.</param>
    /// <exception cref="ArgumentException">There are over <see cref="MaxPoles"/> poles.</exception>
    public static PassiveResult Apply(ModeSet modes, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        if (modes.LossyPoles.IsEmpty)
            return new PassiveResult(modes, 0);
        var expanded = new ExpandedModes(modes);
        if (expanded.Count > MaxPoles)
            throw new ArgumentException(
                Invariant($"Passive loss takes at most {MaxPoles} poles, mirrors included, ")
                + Invariant($"and there are {expanded.Count}."));
        void Reached(double fraction)
        {
            run?.Cancellation.ThrowIfCancellationRequested();
            run?.Progress?.Report(fraction);
        }

        Reached(0);
        (Matrix<Complex> outputs, Matrix<Complex> shapes) = EnergyBasis(expanded);
        Matrix<Complex> change = NearestToUniform(expanded, shapes);
        Reached(0.2);
        Matrix<Complex> system = WithoutGain(change);
        Reached(0.5);
        for (int j = 0; j < expanded.Count; j++)
        {
            system[j, j] += expanded.Poles[j];
            for (int k = 0; k < j; k++)
                system[k, j] -= Complex.ImaginaryOne * ComplexVector.Dot(outputs.Column(k), outputs.Column(j));
        }

        ModeSet passive = Diagonalize(system, outputs, modes, expanded.Scale);
        Reached(1);
        Complex[] given = [.. expanded.LossyPoles.Select(pole => pole / expanded.Scale)];
        double Shift(Complex pole) => given.Min(other => (other - pole).Magnitude) / -pole.Imaginary;
        Diagnostic removed = new(Doubt.GainRemoved, $"Some lossy poles have gain, which passive loss removes.");
        return new PassiveResult(passive, passive.Poles.ToArray().Max(Shift))
        {
            Warnings = Diagnostic.AsLines(modes.HasGain ? [removed] : []),
        };
    }

    /// <summary>
    /// Û and U of the Schur recursion (see <see cref="SchurStep"/>), with each column of U scaled to unit length.
    /// </summary>
    [MethodImpl(Hot)]
    private static (Matrix<Complex> Outputs, Matrix<Complex> Shapes) EnergyBasis(ExpandedModes modes)
    {
        int order = modes.Count, ports = modes.Ports;
        Matrix<Complex> outputs = new(ports, order), shapes = new(order, order);
        SchurRecursion.Solve(modes.Poles, modes.Couplings, ports, outputs.Data, [], Hardware.Width);
        for (int j = 0; j < order; j++)
        {
            Complex[] rest = modes.Couplings[(j * ports)..((j + 1) * ports)];
            for (int k = 0; k <= j; k++)
            {
                shapes[k, j] =
                    ComplexVector.Dot(outputs.Column(k), rest) * DenseMMatrix.Kernel(modes.Poles[k], modes.Poles[j]);
                ComplexVector.AddScaled(outputs.Column(k), -shapes[k, j], rest);
            }

            ComplexVector.Normalize(shapes.Column(j));
        }

        return (outputs, shapes);
    }

    /// <summary>
    /// With rₙ the columns of U and lₙ those of U⁻†, the conditions are lₙ†·ΔA·rₙ = δwₙ. The least departure from the
    /// uniform loss is Σ cₙ·lₙ·rₙ†, with Σₘ (lₙ†lₘ)(rₘ†rₙ)·cₘ equal to what each δwₙ differs from it.
    /// </summary>
    private static Matrix<Complex> NearestToUniform(ExpandedModes modes, Matrix<Complex> right)
    {
        ILapack lapack = Lapack.Provider;
        int order = modes.Count;
        Complex[] shifts = [.. modes.LossyPoles.Zip(modes.Poles, Complex.Subtract)];
        double[] losses = [.. shifts.Select(shift => shift.Imaginary).Order()];
        var uniform = new Complex(0, (losses[(order - 1) / 2] + losses[order / 2]) / 2);

        Matrix<Complex> inverse = Matrix.Identity(order);
        if (!right.Copy().TrySolve(inverse))
            throw new NumericalException("Some modes are indistinguishable in double precision, so M is singular.");
        Matrix<Complex> left = inverse.Adjoint();
        var weights = new Matrix<Complex>(order, 1);
        for (int n = 0; n < order; n++)
        {
            weights[n, 0] = (shifts[n] - uniform) / ComplexVector.Norm(left.Column(n));
            ComplexVector.Normalize(left.Column(n));
        }

        // Heavy overlap makes this unit diagonal singular to rounding; the ridge then favours the uniform loss.
        Matrix<Complex> leftOverlaps = left.AdjointTimes(left);
        Matrix<Complex> rightOverlaps = right.AdjointTimes(right);
        double ridge = RidgePerMode * order;
        Matrix<Complex> conditions = Matrix.From(order, order, (n, m) => leftOverlaps[n, m] * rightOverlaps[m, n]);
        conditions.AddToDiagonal(ridge);
        conditions.TrySolve(weights);

        Matrix<Complex> change =
            Matrix.From(order, order, (i, n) => left[i, n] * weights[n, 0]).Times(right.Adjoint());
        for (int n = 0; n < order; n++)
            change[n, n] += uniform;
        return change;
    }

    /// <summary>The positive part of Γ is (Γ + |Γ|)/2, and an SVD gives |Γ| = V·Σ·V†.</summary>
    private static Matrix<Complex> WithoutGain(Matrix<Complex> change)
    {
        int order = change.Rows;
        Matrix<Complex> loss =
            Matrix.From(order, order, (i, j) => Complex.ImaginaryOne * (change[i, j] - change[j, i].Conjugate()) / 2);
        (_, double[] sizes, Matrix<Complex> adjoint) = Lapack.Provider.Svd(loss.Copy());
        Matrix<Complex> size =
            adjoint.AdjointTimes(Matrix.From(order, order, (i, j) => sizes[i] * adjoint[i, j]));
        return Matrix.From(order, order, (i, j) => change[i, j] - Complex.ImaginaryOne * (size[i, j] - loss[i, j]) / 2);
    }

    /// <summary>The poles and residues of the lossy system, as general modes.</summary>
    private static ModeSet Diagonalize(Matrix<Complex> system, Matrix<Complex> outputs, ModeSet modes, double scale)
    {
        ILapack lapack = Lapack.Provider;
        int order = system.Rows, ports = modes.Ports;
        Complex[] direct = modes.DirectOrDefault();
        var vectors = new Matrix<Complex>(order, order);
        Complex[] poles = lapack.Eigen(system, vectors);
        Matrix<Complex> outward = outputs.Times(vectors);
        Matrix<Complex> inward = outputs.AdjointTimes(Matrix.FromRows(ports, direct));
        if (!vectors.TrySolve(inward))
            throw new NumericalException("With this loss two modes coalesce, and no sum of poles holds them.");

        Complex Entry(int n, int p, int q) => -Complex.ImaginaryOne * outward[p, n] * inward[n, q] / scale;
        Complex[] Residue(int n) => [.. Enumerable.Range(0, ports * ports).Select(e => Entry(n, e / ports, e % ports))];
        List<(Complex Pole, Complex[] Residue)> terms = [.. poles.Select((pole, n) => (pole / scale, Residue(n)))];
        bool isReal = modes.Mirror && DirectMatrix.IsReal(direct);
        if (isReal)
            terms = FoldMirrors(terms);

        // A part under this in S is rounding.
        const double Faintest = 2e-11;
        bool symmetric = Reciprocity.Asymmetry(modes).Value <= Reciprocity.Negligible;
        var options = new ModeSetOptions { Mirror = isReal, PortDelays = modes.Options.PortDelays };
        ModeSet split = ResidueSplit.Of(
            [.. terms.Select(term => term.Pole)],
            [.. terms.Select(term => term.Residue), direct],
            options,
            symmetric,
            Faintest);
        return new ModeSet(split.Poles, split.Couplings, ports, split.Options with { Band = modes.Band });
    }

    /// <summary>
    /// Each term goes to the right half-plane at half weight, which averages S(f) with conj S(−f), and then meets its
    /// partner. Errors in the residues cancel in their sum, and keeping one of each pair would spoil that.
    /// </summary>
    private static List<(Complex Pole, Complex[] Residue)> FoldMirrors(List<(Complex Pole, Complex[] Residue)> terms)
    {
        var folded = new List<(Complex Pole, Complex[] Residue, int Count)>();
        foreach ((Complex pole, Complex[] residue) in terms)
        {
            Complex[] image = Array.ConvertAll(residue, entry => -entry.Conjugate());
            bool onAxis = Mirrors.IsOnAxis(pole);
            var right = new Complex(onAxis ? 0 : Math.Abs(pole.Real), pole.Imaginary);
            int at = folded.FindIndex(other =>
                (other.Pole - right).Magnitude <= -SamePole * right.Imaginary + Roundoff.FewSteps * right.Magnitude);
            if (at < 0)
                folded.Add((right, new Complex[residue.Length], 0));
            Index place = at < 0 ? ^1 : at;
            (Complex mean, Complex[] sum, int count) = folded[place];
            if (onAxis || pole.Real > 0)
                ComplexVector.AddScaled(residue, 0.5, sum);
            if (onAxis || pole.Real < 0)
                ComplexVector.AddScaled(image, 0.5, sum);
            folded[place] = (mean + (right - mean) / (count + 1), sum, count + 1);
        }

        return folded.ConvertAll(term => (term.Pole, term.Residue));
    }
}
