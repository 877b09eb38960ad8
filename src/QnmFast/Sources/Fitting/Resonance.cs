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
public sealed record QualityFactors(double Internal, double Coupling, string Assumption);

/// <summary>A resonance in measured data, with standard errors.</summary>
public sealed class Resonance
{
    internal Resonance(
        double frequency,
        double decay,
        double frequencyError,
        double decayError,
        double relativeErrorOfQ)
    {
        Frequency = frequency;
        Decay = decay;
        FrequencyError = frequencyError;
        DecayError = decayError;
        LoadedQError = relativeErrorOfQ * LoadedQ;
    }

    /// <summary>The centre of the line.</summary>
    public double Frequency { get; }

    /// <summary>Its standard error.</summary>
    public double FrequencyError { get; }

    /// <summary>Half the line's width.</summary>
    public double Decay { get; }

    /// <summary>Its standard error.</summary>
    public double DecayError { get; }

    /// <summary>The frequency over the line's width.</summary>
    public double LoadedQ => Math.Abs(Frequency) / (2 * Decay);

    /// <summary>Its standard error.</summary>
    public double LoadedQError { get; }

    /// <summary>
    /// The Q of the loss to each port, from the size of the line in that port's reflection, through lossless cables.
    /// NaN if that was not measured.
    /// </summary>
    public IReadOnlyList<double> PortQ =>
        [.. Enumerable.Range(0, Ports).Select(p => 2 * LoadedQ / Heights[p * Ports + p].Magnitude)];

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
            return IsOnDiagonal(entry) ? ResonatorSetup.Reflection : ResonatorSetup.Notch;
        }
    }

    /// <summary>
    /// The line's own term in S at its centre, row by row: the diameter of its circle. NaN for what was not measured.
    /// </summary>
    internal Complex[] Heights { get; init; } = [];

    /// <summary>The rest of S there.</summary>
    internal Complex[] Background { get; init; } = [];

    internal Complex Pole => new(Frequency, -Decay);

    private int Ports => (int)Math.Sqrt(Heights.Length);

    /// <summary>The internal and the coupling Q, for a resonance that is clear of all others.</summary>
    /// <param name="setup">How it was measured; by default, <see cref="LikelySetup"/>.</param>
    public QualityFactors Split(ResonatorSetup? setup = null)
    {
        if (setup is null && Ports > 1 && PortQ.All(q => q > 0))
            return Shared(
                PortQ.Sum(q => LoadedQ / q),
                "from the reflection at every port, with cables that lose nothing");

        setup ??= LikelySetup;
        bool isReflection = setup == ResonatorSetup.Reflection;
        int entry = Strongest(isReflection) ?? Strongest(!isReflection)!.Value;
        Complex contrast = Heights[entry] / Background[entry];
        return setup switch
        {
            ResonatorSetup.Reflection =>
                Shared(contrast.Magnitude / 2, "in reflection, with any loss beside the line taken for the cable's"),
            ResonatorSetup.Notch =>
                Shared(
                    -contrast.Real,
                    "as a notch in a through line, with the circle's tilt taken for a mismatch of that line"),
            _ => Shared(
                Heights[entry].Magnitude, "in transmission, with equal couplings and a through line calibrated to 1"),
        };
    }

    private QualityFactors Shared(double coupledShare, string assumption) =>
        new(LoadedQ / Math.Max(0, 1 - coupledShare), LoadedQ / coupledShare, assumption);

    private bool IsOnDiagonal(int entry) => entry % (Ports + 1) == 0;

    private int? Strongest(bool onDiagonal) => Enumerable.Range(0, Heights.Length)
        .Where(entry => IsOnDiagonal(entry) == onDiagonal && !Complex.IsNaN(Heights[entry]))
        .Select(entry => (int?)entry)
        .MaxBy(entry => Heights[entry!.Value].Magnitude);
}
