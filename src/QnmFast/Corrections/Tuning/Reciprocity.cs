namespace QnmFast;

/// <summary>
/// Moves couplings as little as possible to make S symmetric as well as unitary (Eq. 11 of Benzaouia et al.).
/// </summary>
public static class Reciprocity
{
    /// <summary>A unit direction with less than this at a port cannot be scaled by it.</summary>
    private const double FaintCoupling = 1e-4;

    /// <summary>The largest |S − Sᵗ| that counts as reciprocal.</summary>
    internal const double Tolerance = 1e-12;

    /// <summary>
    /// An asymmetry under this is the rounding of a reciprocal table's digits, and no reason to search.
    /// </summary>
    internal const double Negligible = 1e-9;

    /// <summary>
    /// The largest modes × (ports − 1) for which the penalty is minimized, at a cost that is cubic in it. Larger sets
    /// are projected onto nearby reciprocal couplings.
    /// </summary>
    public static int MaxUnknowns => 400;

    /// <summary>Tunes the couplings; the poles stay. Modes that are already reciprocal come back as they are.</summary>
    /// <exception cref="ArgumentException">
    /// The background C cannot be reciprocal, or the modes are in the general form.
    /// </exception>
    /// <exception cref="NumericalException">No reciprocal couplings were found.</exception>
    public static TuningResult Tune(ModeSet modes, TuningMethod method = TuningMethod.Auto) =>
        TuneWith(modes, new TuningOptions { Method = method });

    /// <summary>
    /// As <see cref="Tune"/>, with cancellation, progress, and the choice to accept modes that stay short of symmetry.
    /// </summary>
    public static TuningResult TuneWith(ModeSet modes, TuningOptions options)
    {
        ArgumentNullException.ThrowIfNull(modes);
        ArgumentNullException.ThrowIfNull(options);
        if (!Enum.IsDefined(options.Method))
            throw new ArgumentOutOfRangeException(nameof(options));
        var progress = new RisingProgress(options.Run?.Progress);
        TuningResult result = Search(modes, options, progress);
        progress.Report(1);
        bool neededNothing = result.Modes == modes && result.Asymmetry <= Negligible;
        if (result.Asymmetry <= Tolerance || neededNothing || options.AcceptBest)
            return result;
        throw new NumericalException(
            Invariant($"Tuning failed: the modes overlap too much for |S − Sᵗ| to reach {Tolerance:g}, ")
            + Invariant($"and {result.Asymmetry:g2} is left. ")
            + "The untuned modes still give a unitary S.");
    }

    /// <summary>Whether the lossless S of these modes is symmetric to 1e-12.</summary>
    public static bool IsReciprocal(ModeSet modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        return Asymmetry(modes).Value <= Tolerance / 2;
    }

    /// <summary>
    /// The largest |S − Sᵗ| without loss. The residues may be too ill-conditioned to tell, but S is not: it is looked
    /// at in every line.
    /// </summary>
    internal static Peak Asymmetry(ModeSet modes, CancellationToken cancellation = default)
    {
        var model = ScatteringModel.Create(
            modes.Lossless(),
            new() { IsSweptBriefly = true, Run = new() { Cancellation = cancellation } });
        if (model.IsSymmetric)
            return default;
        var worst = new Peak(DirectMatrix.Asymmetry(modes.DirectOrDefault(), modes.Ports), double.PositiveInfinity);
        foreach (double[] block in FrequencyGrid.InLines(modes.Poles).Chunk(Tile.Points))
        {
            cancellation.ThrowIfCancellationRequested();
            var s = new Complex[block.Length * modes.Ports * modes.Ports];
            model.Sweep(block, s);
            worst = Peak.Worst(worst, SpectrumChecks.Asymmetry(block, s, modes.Ports));
        }

        return worst;
    }

    /// <summary>
    /// Takes nearly reciprocal modes the rest of the way, at any size; null if they do not get there.
    /// </summary>
    internal static ModeSet? Polish(ModeSet modes, CancellationToken cancellation = default)
    {
        if (IsReciprocal(modes))
            return modes;
        if (ReciprocalManifold.Project(TuningPoint.Of(modes, cancellation)) is not { } point)
            return null;
        ModeSet polished = WithCouplings(modes, point, new double[modes.Ports]);
        return IsReciprocal(polished) ? polished : null;
    }

    /// <summary>
    /// Whether the background leaves each port to itself. One that joins them is whole, and lacks no mode.
    /// </summary>
    internal static bool HasPortsApart(ModeSet modes) =>
        modes.DirectOrDefault().Where((_, i) => i % (modes.Ports + 1) != 0).All(entry => entry == 0);

    internal static void CheckTunable(ModeSet modes)
    {
        modes.RefuseGeneral("Tuning");
        if (DirectMatrix.Asymmetry(modes.DirectOrDefault(), modes.Ports) > Tolerance / 10)
            throw new ArgumentException("The direct matrix is not symmetric, so no couplings can make S symmetric.");
        if (modes.Mirror && !DirectMatrix.IsReal(modes.DirectOrDefault()))
            throw new ArgumentException(
                "A complex direct matrix cannot be reciprocal for a mode and its mirror at once; turn mirrors off.");
    }

    private static TuningResult Search(ModeSet modes, TuningOptions options, RisingProgress progress)
    {
        CancellationToken cancellation = options.Run?.Cancellation ?? default;
        Peak before = Asymmetry(modes, cancellation);
        TuningResult Unturned(ModeSet set, Peak left) => new(set, new double[modes.Count], 0, settled: true, left);
        if (before.Value <= Tolerance / 2)
            return Unturned(modes, before);
        if (before.Value <= Negligible)
            return !modes.IsGeneral && Polish(modes, cancellation) is { } polished
                ? Unturned(polished, Asymmetry(polished))
                : Unturned(modes, before);
        CheckTunable(modes);

        // A step of the search for delays takes two recursions for each port.
        var original = TuningPoint.Of(modes, cancellation);
        double[] delays = new double[modes.Ports];
        bool findsDelays =
            options.Method == TuningMethod.Auto && HasPortsApart(modes) && (long)modes.Count * modes.Ports <= 8000;
        if (findsDelays && double.IsFinite(original.Mismatch))
            (delays, original) = PortDelaySearch.Find(original);

        TuningResult Result(TuningPoint point, int iterations, bool settled)
        {
            ModeSet tuned = WithCouplings(modes, point, delays);
            double[] sines =
                [.. Enumerable.Range(0, modes.Count).Select(n => ComplexVector.Sine(point.D(n), original.D(n)))];
            return new TuningResult(tuned, sines, iterations, settled, Asymmetry(tuned, cancellation));
        }

        if (ReciprocalManifold.Reach(original) is not { } reached)
        {
            IEnumerable<TuningResult> attempts =
                ReciprocalManifold.Approach(original).Select(point => Result(point, 0, settled: true));
            return attempts.Prepend(Unturned(modes, before)).MinBy(attempt => attempt.Asymmetry)!;
        }

        if ((long)modes.Count * (modes.Ports - 1) > MaxUnknowns)
            return Result(reached, 0, settled: true);
        (TuningPoint nearest, int taken, bool done) =
            ReciprocalManifold.Minimize(reached, new AnglePenalty(original), progress.Report);
        if (options.Method is TuningMethod.Auto or TuningMethod.Angle)
            return Result(nearest, taken, done);

        // These two have several minima; the one wanted is next to the least turn.
        Penalty penalty = options.Method == TuningMethod.Couplings
            ? new CouplingPenalty(original)
            : new ResiduePenalty(original);
        (nearest, int more, done) = ReciprocalManifold.Minimize(nearest, penalty, null);
        return Result(nearest, taken + more, done);
    }

    private static ModeSet WithCouplings(ModeSet modes, TuningPoint point, double[] addedDelays)
    {
        Complex[] couplings =
            [.. Enumerable.Range(0, modes.Count).SelectMany(n => ScaledLike(modes.CouplingsOf(n), point.D(n)))];
        double[] delays = [.. addedDelays.Select((delay, p) => delay + modes.PortDelays[p])];
        return new ModeSet(modes.Poles, couplings, modes.Ports, modes.Options with { PortDelays = delays });
    }

    /// <summary>The tuned direction at the scale of the given couplings: a table with d1 = 1 keeps it.</summary>
    private static Complex[] ScaledLike(ReadOnlySpan<Complex> given, ReadOnlySpan<Complex> direction)
    {
        int port = CouplingPenalty.ReferencePort(given);
        Complex[] scaled = [.. direction];
        if (direction[port].Magnitude < FaintCoupling)
        {
            ComplexVector.Scale(scaled, ComplexVector.Norm(given));
            return scaled;
        }

        ComplexVector.Scale(scaled, given[port] / direction[port]);
        scaled[port] = given[port];
        return scaled;
    }
}
