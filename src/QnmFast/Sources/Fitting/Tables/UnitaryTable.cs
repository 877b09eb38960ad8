namespace QnmFast.Fitting;

/// <summary>
/// From a fit of lossless, reciprocal data to an ordinary table, whose S is unitary and symmetric to rounding.
/// </summary>
internal static class UnitaryTable
{
    /// <summary>A state that leaks less is dark: its couplings are under the rounding.</summary>
    private const double LeastLeak = 1e-40;

    /// <summary>Only a state narrower than this share of the band can be an artefact of noise.</summary>
    private const double Hairline = 1e-7;

    /// <summary>The most numbers of states to try.</summary>
    private const int MostTrials = 10;

    /// <summary>The smallest table within the tolerance, or else the best; null if none is symmetric.</summary>
    public static Candidate? Build(Target target, double tolerance, CancellationToken cancellation)
    {
        var pick = new PickMatrix(target, Nodes(target, tolerance));
        Sample[] grid = target.Resolve([]);
        int most = pick.StatesAbove(pick.Noise / 4);
        int fewest = pick.StatesAbove(Math.Max(tolerance, 4 * pick.Noise));
        Candidate? best = null;
        for (int rank = fewest; rank <= Math.Min(most, fewest + MostTrials) && best?.IsWithin(tolerance) != true;
            rank++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Modes(pick.Colligation(rank), rank, target) is { } table)
                best = target.Measure(table, grid).OrBetter(best);
        }

        return best;
    }

    /// <summary>
    /// Chebyshev points for the background, both flanks of each line, and a geometric approach to each cutoff.
    /// </summary>
    private static double[] Nodes(Target target, double tolerance)
    {
        var nodes = new List<double>();
        foreach (Surrogate piece in target.Pieces)
        {
            int count = piece.NodeCount + 6;
            nodes.AddRange(
                Enumerable.Range(0, count).Select(j => piece.Axis.Frequency(double.CosPi((j + 0.5) / count))));
        }

        double narrow = target.Band.Width / (8 * target.Pieces.Length);
        foreach (Complex pole in target.Poles.Where(pole =>
                target.Band.DistanceTo(pole) is var distance && distance < narrow
                && distance > target.Resolution(pole.Real)))
        {
            double nearest = Math.Clamp(pole.Real, target.Band.From, target.Band.To);
            double distance = target.Band.DistanceTo(pole);
            nodes.AddRange(nearest - distance, nearest + distance);
        }

        foreach (double cutoff in target.Cutoffs)
        {
            double nearest = Math.Max(target.Resolution(cutoff), 1e-3 * tolerance * tolerance * target.Band.Width);
            for (double distance = narrow; distance > nearest; distance /= 2.5)
                nodes.AddRange(cutoff - distance, cutoff + distance);
        }

        return [.. nodes.Where(node => node > target.Band.From && node < target.Band.To).Distinct().Order()];
    }

    /// <summary>
    /// With no input, U₁₁·v = z·v for z = (t + i)/(t − i), and the output is U₂₁·v: a pole and its couplings. The
    /// background is S at infinite frequency, where z = 1.
    /// </summary>
    private static ModeSet? Modes(Matrix<Complex> colligation, int rank, Target target)
    {
        ILapack lapack = Lapack.Provider;
        FrequencyBand band = target.Band;
        int ports = colligation.Rows - rank;
        Matrix<Complex> direct = colligation[rank.., rank..].Copy();
        List<(Complex Pole, Complex[] Couplings)> modes = [];
        if (rank > 0)
        {
            Matrix<Complex> inner = colligation[..rank, ..rank].Copy();
            Matrix<Complex> outward = colligation[rank.., ..rank];
            Matrix<Complex> inward = colligation[..rank, rank..].Copy();
            if (!Matrix.From(rank, rank, (i, j) => (i == j ? 1 : 0) - inner[i, j]).TrySolve(inward))
                return null;
            ComplexVector.AddScaled(outward.Times(inward).Data, 1, direct.Data);

            var shapes = new Matrix<Complex>(rank, rank);
            Complex[] z = lapack.Eigen(inner, shapes);
            Matrix<Complex> outputs = outward.Times(shapes);
            for (int n = 0; n < rank; n++)
            {
                // t = i(z + 1)/(z − 1). By unitarity 1 − |z|² is the leaked power, which keeps a tiny decay's digits.
                double leak = Math.Pow(ComplexVector.Norm(outputs.Column(n)) / ComplexVector.Norm(shapes.Column(n)), 2);
                Complex t = new Complex(2 * z[n].Imaginary, -leak) / (1 - z[n]).SquaredMagnitude();
                Complex pole = band.Center + t * band.Width / 2;
                if (leak > LeastLeak && !IsStray(pole, target))
                    modes.Add((pole, Ratios(outputs.Column(n))));
            }
        }

        if (!modes.TrueForAll(mode => Complex.IsFinite(mode.Pole)) || !Array.TrueForAll(direct.Data, Complex.IsFinite))
            return null;
        modes.Sort((a, b) => a.Pole.Real.CompareTo(b.Pole.Real));
        Matrix<Complex> root = Takagi.Of(direct.Data, ports).Q;
        Matrix<Complex> square = root.Times(root.Transpose());
        Complex[] background = Matrix.From(ports, ports, (p, q) => square[Math.Min(p, q), Math.Max(p, q)]).Data;
        return Symmetrized(modes, ports, new ModeSetOptions { Mirror = false, Direct = background, Band = band });
    }

    /// <summary>The couplings over that of port 1, as tables usually give them.</summary>
    private static Complex[] Ratios(ReadOnlySpan<Complex> couplings)
    {
        int port = CouplingPenalty.ReferencePort(couplings);
        Complex[] ratios = [.. couplings];
        ComplexVector.Scale(ratios, 1 / couplings[port]);
        ratios[port] = 1;
        return ratios;
    }

    /// <summary>
    /// A state near the noise can land in the band as a hairline that the target lacks. S does not miss it.
    /// </summary>
    private static bool IsStray(Complex pole, Target target)
    {
        double decay = -pole.Imaginary;
        double reach = Math.Max(decay, target.Resolution(pole.Real));
        return decay < Hairline * target.Band.Width
            && target.Band.DistanceTo(pole) <= reach
            && !Array.Exists(target.Poles, known => (known - pole).Magnitude <= reach);
    }

    /// <summary>
    /// The eigenvectors are symmetric only to their conditioning; a projection takes them the rest of the way.
    /// </summary>
    private static ModeSet? Symmetrized(
        List<(Complex Pole, Complex[] Couplings)> modes,
        int ports,
        ModeSetOptions options)
    {
        try
        {
            var table = new ModeSet(
                [.. modes.Select(mode => mode.Pole)], [.. modes.SelectMany(mode => mode.Couplings)], ports, options);
            return Reciprocity.Polish(table);
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            // States made of noise can repeat a pole or lie absurdly far away. Another rank is tried.
            return null;
        }
    }
}
