namespace QnmFast;

/// <summary>How a single resonator was measured, which decides how its loss is shared out.</summary>
public enum ResonatorSetup
{
    /// <summary>One port sees the resonator at the end of its line.</summary>
    Reflection,

    /// <summary>The resonator lies between two ports, and passes a peak.</summary>
    Transmission,

    /// <summary>The resonator hangs on a line between two ports, and cuts a dip.</summary>
    Notch,
}

/// <summary>A loaded Q shared out: 1/Q = 1/<paramref name="Internal"/> + 1/<paramref name="Coupling"/>.</summary>
/// <param name="Internal">
/// The Q of the resonator's own loss; infinite if the coupling accounts for the whole decay, or more.
/// </param>
/// <param name="Coupling">The Q of its loss to all the ports.</param>
/// <param name="Assumption">What that rests on, in words.</param>
public sealed record QualityFactors(double Internal, double Coupling, string Assumption)
{
    /// <summary>The standard error of the internal Q; not finite if that is not.</summary>
    public double InternalError { get; init; } = double.NaN;

    /// <summary>That of the coupling Q.</summary>
    public double CouplingError { get; init; } = double.NaN;

    /// <summary>The over-coupled choice, where powers alone cannot tell it from this one; otherwise null.</summary>
    public QualityFactors? Alternative { get; init; }
}

/// <summary>A resonance in measured data, with standard errors that grow with any systematic misfit.</summary>
public sealed class Resonance
{
    /// <summary>A reflection's circle points at the origin to within this angle, even on a poor cable.</summary>
    private const double Lopsided = 0.5;

    /// <summary>Each is the line after one independent change, with its factor to a standard error.</summary>
    private (Resonance Line, double Scale)[] variations = [];

    /// <param name="pole">Its pole.</param>
    /// <param name="heights">Its own term in S at its centre, row by row; NaN for what was not measured.</param>
    /// <param name="background">The rest of S there.</param>
    internal Resonance(Complex pole, Complex[] heights, Complex[] background) =>
        (Frequency, Decay, Heights, Background) = (pole.Real, -pole.Imaginary, heights, background);

    /// <summary>The centre of the line.</summary>
    public double Frequency { get; }

    /// <summary>Its standard error.</summary>
    public double FrequencyError => ErrorOf(line => line.Frequency);

    /// <summary>Half the line's width.</summary>
    public double Decay { get; }

    /// <summary>Its standard error.</summary>
    public double DecayError => ErrorOf(line => line.Decay);

    /// <summary>The frequency over the line's width.</summary>
    public double LoadedQ => Math.Abs(Frequency) / (2 * Decay);

    /// <summary>Its standard error.</summary>
    public double LoadedQError => ErrorOf(line => line.LoadedQ);

    /// <summary>The rms distance of the samples from the fit within three decays, over the circle's diameter.</summary>
    public double Misfit { get; private set; }

    /// <summary>Whether another line is so near that its loss can be shared out only roughly.</summary>
    public bool Overlaps { get; private set; }

    /// <summary>
    /// The Q of the loss to each port, from the size of the line in that port's reflection; NaN if that was not
    /// measured. If all of S was, any loss beside the line is taken for the cables'.
    /// </summary>
    public IReadOnlyList<double> PortQ =>
        [.. Enumerable.Range(0, Ports).Select(p => 2 * LoadedQ * CableLevel(p) / Heights[p * Ports + p].Magnitude)];

    /// <summary>
    /// The setup that the data looks like. A lone trace with a dip is taken for a reflection, though it may be a notch.
    /// </summary>
    public ResonatorSetup LikelySetup
    {
        get
        {
            int entry = Strongest(onDiagonal: false) ?? Strongest(onDiagonal: true)!.Value;
            if (Background[entry].Magnitude < Heights[entry].Magnitude / 3)
                return ResonatorSetup.Transmission;

            // The dip that is known by its power alone is that of a ring beside one guide, which acts as a reflection.
            return IsOnDiagonal(entry) || IsPowerOnly ? ResonatorSetup.Reflection : ResonatorSetup.Notch;
        }
    }

    /// <summary>The diameter of its circle in each entry.</summary>
    internal Complex[] Heights { get; }

    internal Complex[] Background { get; }

    /// <summary>Among overlapping lines of a whole S, the ports' share of its decay; otherwise NaN.</summary>
    internal double ShareByZero => LazyShareByZero?.Value ?? double.NaN;

    /// <summary>It takes a search for a zero of det S, which only <see cref="Split"/> needs.</summary>
    internal Lazy<double>? LazyShareByZero { get; init; }

    internal bool IsPowerOnly { get; init; }

    /// <summary>Whether its pole moves with the energy in it.</summary>
    internal bool IsNonlinear { get; private set; }

    /// <summary>Whether a lone trace is too lopsided for the reflection that it is taken for.</summary>
    internal bool IsSetupInDoubt =>
        Ports == 1
        && LikelySetup == ResonatorSetup.Reflection
        && Math.Abs((-Heights[0] / Background[0]).Phase) > Lopsided;

    internal Complex Pole => new(Frequency, -Decay);

    private bool HasAllEntries => !Array.Exists(Background, Complex.IsNaN);

    private int Ports => (int)Math.Sqrt(Heights.Length);

    /// <summary>The internal and the coupling Q, for a resonance that is clear of all others.</summary>
    /// <param name="setup">How it was measured; by default, <see cref="LikelySetup"/>.</param>
    public QualityFactors Split(ResonatorSetup? setup = null)
    {
        if (setup is null && ShareByZero > 0)
            return Shared(line => line.ShareByZero, "from the zero of det S that mirrors its pole");
        if (setup is null && Ports > 1 && !IsPowerOnly && PortQ.All(q => q > 0))
        {
            return Shared(
                line => line.PortQ.Sum(q => line.LoadedQ / q),
                "from the reflection at every port, with "
                + (HasAllEntries ? "any loss beside the line taken for the cables'" : "cables that lose nothing"));
        }

        setup ??= LikelySetup;
        bool isReflection = setup == ResonatorSetup.Reflection;
        int entry = Strongest(isReflection) ?? Strongest(!isReflection)!.Value;
        Complex Contrast(Resonance line) => line.Heights[entry] / line.Background[entry];
        string inReflection = IsPowerOnly
            ? "as in reflection, which is right for a ring beside one guide too"
            : "in reflection, with any loss beside the line taken for the cable's";
        return setup switch
        {
            ResonatorSetup.Reflection => Shared(line => Contrast(line).Magnitude / 2, inReflection) with
            {
                Alternative = IsPowerOnly ? Shared(line => (2 + Contrast(line)).Magnitude / 2, inReflection) : null,
            },
            ResonatorSetup.Notch => Shared(
                line => -Contrast(line).Real,
                "as a notch in a through line, with the circle's tilt taken for a mismatch of that line"),
            _ => Shared(
                line => line.Heights[entry].Magnitude,
                "in transmission, with equal couplings and a through line calibrated to 1"),
        };
    }

    /// <summary>
    /// Two lines with decays Γ, at a distance Δ, are taller by up to √(1 + 4Γ²/Δ²) than each would be alone. That is 5%
    /// at three times the sum of their decays.
    /// </summary>
    internal bool IsCloseTo(Complex pole) => Math.Abs(pole.Real - Frequency) < 3 * (Decay - pole.Imaginary);

    internal Resonance With((Resonance Line, double Scale)[] changes, double misfit, bool isNonlinear, bool overlaps)
    {
        (variations, Misfit, IsNonlinear, Overlaps) = (changes, misfit, isNonlinear, overlaps);
        return this;
    }

    private double ErrorOf(Func<Resonance, double> value) =>
        Math.Sqrt(variations.Sum(each => Math.Pow(each.Scale * (value(each.Line) - value(this)), 2)));

    /// <summary>The errors are those of 1/Q, in which the noise is linear.</summary>
    private QualityFactors Shared(Func<Resonance, double> coupledShare, string assumption)
    {
        double own = LoadedQ / Math.Max(0, 1 - coupledShare(this)), coupling = LoadedQ / coupledShare(this);
        return new(own, coupling, assumption)
        {
            InternalError = own * own * ErrorOf(line => (1 - coupledShare(line)) / line.LoadedQ),
            CouplingError = coupling * coupling * ErrorOf(line => coupledShare(line) / line.LoadedQ),
        };
    }

    /// <summary>A lossless background has rows of norm 1, so the norm is what the cables leave of a wave.</summary>
    private double CableLevel(int port) =>
        Ports > 1 && HasAllEntries && !IsPowerOnly ? ComplexVector.Norm(Background.AsSpan(port * Ports, Ports)) : 1;

    private bool IsOnDiagonal(int entry) => entry % (Ports + 1) == 0;

    private int? Strongest(bool onDiagonal) => Enumerable.Range(0, Heights.Length)
        .Where(entry => IsOnDiagonal(entry) == onDiagonal && !Complex.IsNaN(Heights[entry]))
        .Select(entry => (int?)entry)
        .MaxBy(entry => Heights[entry!.Value].Magnitude);
}
