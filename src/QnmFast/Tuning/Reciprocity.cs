namespace QnmFast;

/// <summary>Moves couplings as little as possible to make S symmetric as well as unitary (Eq. 11 of Benzaouia et al.).</summary>
public static class Reciprocity
{
    /// <summary>The largest modes × (ports − 1) that can be tuned; each iteration is cubic in it.</summary>
    public static int MaxUnknowns => 400;

    /// <summary>The largest |S − Sᵗ| that counts as reciprocal.</summary>
    internal const double Tolerance = 1e-12;

    /// <summary>Tunes the couplings; the poles stay. Modes that are already reciprocal come back as they are.</summary>
    /// <exception cref="ArgumentException">There are too many modes, or the background C cannot be reciprocal.</exception>
    /// <exception cref="NumericalException">No reciprocal couplings were found.</exception>
    public static TuningResult Tune(ModeSet modes, TuningMethod method = TuningMethod.Auto)
    {
        ArgumentNullException.ThrowIfNull(modes);
        if (!Enum.IsDefined(method))
            throw new ArgumentOutOfRangeException(nameof(method));
        if (IsReciprocal(modes))
            return new TuningResult(modes, new double[modes.Count], 0, settled: true);
        CheckTunable(modes);

        var original = new TuningPoint(
            new ModeSet(modes.Poles, modes.Couplings, modes.Ports, new() { Mirror = modes.Mirror, Direct = modes.Options.Direct }));
        double[] delays = new double[modes.Ports];

        // A C that joins the ports states the whole background, which leaves no missing modes for delays to stand for.
        bool portsApart = modes.DirectOrDefault().Where((_, i) => i % (modes.Ports + 1) != 0).All(entry => entry == 0);
        if (method == TuningMethod.Auto && portsApart && double.IsFinite(original.Mismatch))
            (delays, original) = PortDelaySearch.Find(original);

        var (point, iterations, settled) = ReciprocalManifold.Minimize(
            ReciprocalManifold.Reach(original) ?? throw Failure("no reciprocal couplings were found near the given ones"),
            new AnglePenalty(original));
        if (method is TuningMethod.Couplings or TuningMethod.Residues)
        {
            // These two have several minima; the one wanted is next to the least turn.
            Penalty penalty = method == TuningMethod.Couplings ? new CouplingPenalty(original) : new ResiduePenalty(original);
            (point, int more, settled) = ReciprocalManifold.Minimize(point, penalty);
            iterations += more;
        }

        var tuned = new ModeSet(
            modes.Poles, [.. point.D.SelectMany((d, n) => ScaledLike(modes.CouplingsOf(n), d))], modes.Ports,
            modes.Options with { PortDelays = delays.Select((delay, p) => delay + modes.PortDelays[p]).ToArray() });
        return IsReciprocal(tuned)
            ? new TuningResult(tuned, [.. point.D.Zip(original.D, (a, b) => ComplexVector.Sine(a, b))], iterations, settled)
            : throw Failure(Invariant($"the modes overlap too much for |S − Sᵗ| to reach {Tolerance:g}"));
    }

    /// <summary>Whether the lossless S of these modes is symmetric to 1e-12.</summary>
    public static bool IsReciprocal(ModeSet modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        var model = ScatteringModel.Create(modes.Lossless());
        if (model.IsSymmetric)
            return true;

        // The residues may be too ill-conditioned to tell, but S is not: look at it on and beside every line.
        var s = new Complex[3 * modes.Ports * modes.Ports];
        foreach (Complex pole in modes.Poles)
        {
            model.Sweep([pole.Real + pole.Imaginary, pole.Real, pole.Real - pole.Imaginary], s);
            if (!s.Chunk(s.Length / 3).All(matrix => DirectMatrix.Asymmetry(matrix, modes.Ports) <= Tolerance / 2))
                return false;
        }

        return modes.Count > 0;
    }

    /// <summary>Takes nearly reciprocal modes the rest of the way, at any size; null if they do not get there.</summary>
    internal static ModeSet? Polish(ModeSet modes)
    {
        if (IsReciprocal(modes))
            return modes;
        if (ReciprocalManifold.Project(new TuningPoint(modes)) is not { } point)
            return null;
        Complex[] couplings = [.. point.D.SelectMany((d, n) => ScaledLike(modes.CouplingsOf(n), d))];
        var polished = new ModeSet(modes.Poles, couplings, modes.Ports, modes.Options);
        return IsReciprocal(polished) ? polished : null;
    }

    private static void CheckTunable(ModeSet modes)
    {
        modes.RefuseGeneral("Tuning");
        long unknowns = (long)modes.Count * (modes.Ports - 1);
        if (unknowns > MaxUnknowns)
            throw new ArgumentException(
                Invariant($"Tuning is limited to modes × (ports − 1) ≤ {MaxUnknowns}, and here that is {unknowns}."));
        if (DirectMatrix.Asymmetry(modes.DirectOrDefault(), modes.Ports) > Tolerance / 10)
            throw new ArgumentException("The direct matrix is not symmetric, so no couplings can make S symmetric.");
        if (modes.Mirror && !DirectMatrix.IsReal(modes.DirectOrDefault()))
            throw new ArgumentException(
                "A complex direct matrix cannot be reciprocal for a mode and its mirror at once; turn mirrors off.");
    }

    /// <summary>The tuned direction at the scale of the given couplings: a table with d1 = 1 keeps it.</summary>
    private static Complex[] ScaledLike(ReadOnlySpan<Complex> given, Complex[] direction)
    {
        int port = CouplingPenalty.ReferencePort(given);
        Complex[] scaled = [.. direction];
        if (direction[port].Magnitude < 1e-4)
        {
            ComplexVector.Scale(scaled, ComplexVector.Norm(given));
            return scaled;
        }

        ComplexVector.Scale(scaled, given[port] / direction[port]);
        scaled[port] = given[port];
        return scaled;
    }

    private static NumericalException Failure(string cause) => new($"Tuning failed: {cause}. The untuned modes still give a unitary S.");
}
