namespace QnmFast;

/// <summary>How the low-Q modes make the background C in S = S̄·C.</summary>
public enum SplitMethod
{
    /// <summary>Each takes the couplings S̄(wₙ)⁻¹Dₙ, which makes S̄·C equal S.</summary>
    Exact,

    /// <summary>They keep their couplings, so S̄·C only approximates S.</summary>
    Approximate,

    /// <summary>As <see cref="Approximate"/>, then tuned so that C is symmetric: the paper's recipe.</summary>
    Symmetrized,
}

/// <summary>
/// The factors of S = S̄·C, each as modes to build a model from. The two factors are lossless and have no port delays.
/// </summary>
/// <param name="Resonant">S̄, from the high-Q modes; it tends to +I.</param>
/// <param name="Background">C, from the low-Q modes.</param>
/// <param name="Product">S̄·C as one set, with the original's lossy poles and port delays.</param>
public sealed record BackgroundSplit(ModeSet Resonant, ModeSet Background, ModeSet Product);

/// <summary>The slowly varying background that low-Q modes give, and its limits as their decay grows.</summary>
public static class Background
{
    /// <summary>
    /// Splits off the modes with Q = frequency/(2·decay) under <paramref name="maxQ"/>, or else the marked ones.
    /// </summary>
    public static BackgroundSplit Split(ModeSet modes, SplitMethod method = SplitMethod.Exact, double? maxQ = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        modes.RefuseGeneral("Splitting off a background");
        if (maxQ is null && modes.Background.IsEmpty)
            throw new ArgumentException("No mode is marked as background, so a largest Q must be given.", nameof(maxQ));
        int ports = modes.Ports;
        int[] low = LowQ(modes, maxQ);
        var resonant = ScatteringModel.Create(Resonant(modes, low));

        // S̄(w)⁻¹ = S̄(conj w)†, by unitarity.
        Complex[] Through(Complex pole, ReadOnlySpan<Complex> d, bool inverse)
        {
            Complex[] s = new Complex[ports * ports], result = new Complex[ports];
            resonant.Evaluate(inverse ? pole.Conjugate() : pole, s);
            for (int i = 0; i < s.Length; i++)
                result[i / ports] += (inverse ? s[i % ports * ports + i / ports].Conjugate() : s[i]) * d[i % ports];
            return result;
        }

        var background = new ModeSet(
            [.. low.Select(n => modes.Poles[n])],
            [
                .. low.SelectMany(n =>
                    method == SplitMethod.Exact
                        ? Through(modes.Poles[n], modes.CouplingsOf(n), inverse: true)
                        : modes.CouplingsOf(n).ToArray()),
            ],
            ports,
            new() { Mirror = modes.Mirror, Direct = modes.Options.Direct, Band = modes.Band });
        if (method == SplitMethod.Symmetrized)
            background = Reciprocity.Tune(background, TuningMethod.Angle).Modes;

        // The residue of S̄·C at a pole of C starts with S̄(wₙ)·Dₙ, and at a pole of S̄ with that mode's own couplings.
        Complex[] couplings = [.. modes.Couplings];
        for (int i = 0; i < low.Length; i++)
            Through(background.Poles[i], background.CouplingsOf(i), inverse: false).CopyTo(couplings, low[i] * ports);
        return new BackgroundSplit(
            resonant.Modes,
            background,
            new ModeSet(modes.Poles, couplings, ports, modes.Options));
    }

    /// <summary>
    /// Writes C = S̄⁻¹S at direct samples of S, so that no low-Q mode has to be found. S̄ comes from the modes that
    /// <see cref="Split"/> would leave, or from all if none is marked. The modes' port delays are taken off the samples
    /// first.
    /// </summary>
    public static void FromSamples(
        ModeSet modes,
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> samples,
        Span<Complex> c,
        double? maxQ = null)
    {
        ArgumentNullException.ThrowIfNull(modes);
        modes.RefuseGeneral("A background from samples");
        int ports = modes.Ports, entries = ports * ports;
        FrequencyGrid.CheckSweep(frequencies, c, entries, nameof(c));
        ModeChecks.CheckLength(samples.Length, c.Length, nameof(samples), "frequencies × entries");
        Complex[] resonant = new Complex[c.Length], bare = [.. samples];
        ScatteringModel.Create(Resonant(modes, LowQ(modes, maxQ))).Sweep(frequencies, resonant);
        for (int i = 0; i < bare.Length; i++)
            bare[i] *= Complex.FromPolarCoordinates(
                1,
                -Math.Tau * frequencies[i / entries]
                    * (modes.PortDelays[i % entries / ports] + modes.PortDelays[i % ports]));
        c.Clear();
        for (int i = 0; i < bare.Length; i++)
        {
            int first = i - i % entries;
            ComplexVector.AddScaled(
                bare.AsSpan(i - i % ports, ports),
                resonant[i].Conjugate(),
                c.Slice(first + i % ports * ports, ports));
        }
    }

    /// <summary>
    /// The two-port background [[r, t], [t, −r]] of one mode on the axis as its decay grows without bound.
    /// </summary>
    /// <param name="sigma">The mode's real ratio d2/d1; it may be infinite.</param>
    public static Complex[] OfAxisMode(double sigma)
    {
        if (double.IsNaN(sigma))
            throw new ArgumentException("The coupling ratio is NaN.", nameof(sigma));

        // With σ = tan θ, (1 − σ²)/(1 + σ²) = cos 2θ and 2σ/(1 + σ²) = sin 2θ.
        (double t, double r) = double.SinCosPi(2 * double.AtanPi(sigma));
        return [r, t, t, -r];
    }

    /// <summary>
    /// The two-port background of a broad mode and its mirror, with a real ratio σ, at the mode's own frequency.
    /// </summary>
    public static Complex[] OfModePair(Complex pole, double sigma)
    {
        if (!(pole.Real > 0 && pole.Imaginary < 0 && Complex.IsFinite(pole)))
            throw new ArgumentException("The mode needs a positive frequency and decay.", nameof(pole));
        Complex share = 1 / new Complex(1, -pole.Imaginary / (2 * pole.Real));
        return [.. OfAxisMode(sigma).Select((entry, i) => i is 0 or 3 ? (entry + 1) * share - 1 : entry * share)];
    }

    /// <summary>
    /// The two ratios σ = 1/t ± √(1/t² − 1) whose <see cref="OfAxisMode"/> transmits t: with r ≥ 0, and with r ≤ 0.
    /// </summary>
    public static (double Small, double Large) SigmaForTransmission(double t)
    {
        if (!(Math.Abs(t) <= 1))
            throw new ArgumentException(Invariant($"The transmission is {t}; it must lie from −1 to 1."), nameof(t));
        double small = t / (1 + Math.Sqrt((1 - t) * (1 + t)));
        return (small, 1 / small);
    }

    private static int[] LowQ(ModeSet modes, double? maxQ) => maxQ is not (null or > 0)
        ? throw new ArgumentException("The largest Q must be positive.", nameof(maxQ))
        : [.. Enumerable.Range(0, modes.Count).Where(n => maxQ is { } q
            ? Math.Abs(modes.Poles[n].Real) < -2 * q * modes.Poles[n].Imaginary
            : !modes.Background.IsEmpty && modes.Background[n])];

    private static ModeSet Resonant(ModeSet modes, int[] low)
    {
        int[] high = [.. Enumerable.Range(0, modes.Count).Except(low)];
        return new ModeSet(
            [.. high.Select(n => modes.Poles[n])], [.. high.SelectMany(n => modes.CouplingsOf(n).ToArray())],
            modes.Ports,
            new() { Mirror = modes.Mirror, Direct = Matrix.Identity(modes.Ports).Data, Band = modes.Band });
    }
}
