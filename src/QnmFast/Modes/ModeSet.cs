namespace QnmFast;

/// <summary>
/// A device's resonances, checked and immutable. Time goes as exp(−iωt), so a pole is frequency − i·decay with decay
/// &gt; 0. The scale of each mode's couplings is arbitrary, unless the set <see cref="IsGeneral"/>.
/// </summary>
/// <remarks>
/// With mirrors implied, the set keeps one mode of each pair, the one of positive frequency: a listed mirror is
/// dropped, a lone mode of negative frequency is replaced by its mirror, and a mode within noise of the imaginary axis
/// is put on it.
/// </remarks>
public sealed class ModeSet
{
    /// <summary>The most modes that a set may list.</summary>
    public const int MaxModes = 20_000;

    /// <summary>The most ports that a set may have.</summary>
    public const int MaxPorts = 64;

    private readonly Complex[] poles, couplings, lossyPoles, direct, inputCouplings, poleErrors;
    private readonly bool[] background;
    private readonly double[] portDelays;

    /// <summary>Checks and copies a list of modes.</summary>
    /// <param name="poles">The lossless poles, in any one frequency unit.</param>
    /// <param name="couplings">Mode n's coupling to port p at <c>[n * ports + p]</c>.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="options">Mirrors, loss, background, port delays, input couplings and the band.</param>
    /// <exception cref="ModeException">
    /// A mode is not finite, does not decay, couples to no port or repeats another.
    /// </exception>
    /// <exception cref="ArgumentException">A length is wrong, or a limit is passed.</exception>
    public ModeSet(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int ports,
        ModeSetOptions? options = null)
    {
        options ??= new ModeSetOptions();
        ModeChecks.CheckShape(poles.Length, couplings.Length, ports, options);
        var notes = new List<Diagnostic>();
        List<ListedMode> modes = ModeChecks.List(poles, couplings, ports, options);
        IsGeneral = !options.InputCouplings.IsEmpty;
        if (IsGeneral)
        {
            modes = GeneralModes.Check(modes, options, notes);
        }
        else
        {
            modes = options.Mirror ? Mirrors.KeepOneOfEachPair(modes, notes) : modes;
            ModeChecks.RefuseRepeats(modes);
        }

        Ports = ports;
        Mirror = options.Mirror;
        this.poles = [.. modes.Select(mode => mode.Pole)];
        this.couplings = [.. modes.SelectMany(mode => mode.Couplings)];
        lossyPoles = options.LossyPoles.IsEmpty ? [] : [.. modes.Select(mode => mode.LossyPole)];
        background = options.Background.IsEmpty
            ? []
            : [.. modes.Select(mode => options.Background.Span[mode.Position])];
        portDelays = options.PortDelays.IsEmpty ? new double[ports] : options.PortDelays.ToArray();
        direct = IsGeneral || options.Direct.IsEmpty
            ? options.Direct.ToArray()
            : DirectMatrix.NearestUnitary(options.Direct.Span, ports, notes);
        inputCouplings = [.. modes.SelectMany(mode => mode.Inputs)];
        poleErrors = options.PoleErrors.IsEmpty
            ? []
            : [.. modes.Select(mode => options.PoleErrors.Span[mode.Position])];
        Band = options.Band;
        Notes = Diagnostic.AsLines(notes);
    }

    /// <summary>The number of modes, not counting implied mirrors.</summary>
    public int Count => poles.Length;

    /// <summary>The number of ports.</summary>
    public int Ports { get; }

    /// <summary>Whether mirror modes are implied.</summary>
    public bool Mirror { get; }

    /// <summary>
    /// Whether the modes carry their own input couplings, so that S need be neither unitary nor symmetric.
    /// </summary>
    public bool IsGeneral { get; }

    /// <summary>Where the modes give the device's S; null if they claim no band.</summary>
    public FrequencyBand? Band { get; }

    /// <summary>The poles in the order given: the lossless ones, unless the set <see cref="IsGeneral"/>.</summary>
    public ReadOnlySpan<Complex> Poles => poles;

    /// <summary>Mode n's coupling to port p at <c>[n * Ports + p]</c>.</summary>
    public ReadOnlySpan<Complex> Couplings => couplings;

    /// <summary>
    /// Mode n's coupling from port q at <c>[n * Ports + q]</c>; empty unless the set <see cref="IsGeneral"/>.
    /// </summary>
    public ReadOnlySpan<Complex> InputCouplings => inputCouplings;

    /// <summary>
    /// The errors of each frequency and decay, as real and imaginary parts; empty if the set does not say.
    /// </summary>
    public ReadOnlySpan<Complex> PoleErrors => poleErrors;

    /// <summary>The poles with absorption or gain on; empty for a lossless device.</summary>
    public ReadOnlySpan<Complex> LossyPoles => lossyPoles;

    /// <summary>Which modes belong to the background; empty if the set does not say.</summary>
    public ReadOnlySpan<bool> Background => background;

    /// <summary>One delay per port, in 1/(frequency unit).</summary>
    public ReadOnlySpan<double> PortDelays => portDelays;

    /// <summary>The constant background C, row by row; empty for −I.</summary>
    public ReadOnlySpan<Complex> Direct => direct;

    /// <summary>What was changed or assumed in the input, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>This set's options, from which to build a changed set.</summary>
    public ModeSetOptions Options => new()
    {
        Mirror = Mirror,
        LossyPoles = lossyPoles,
        Background = background,
        PortDelays = portDelays,
        Direct = direct,
        InputCouplings = inputCouplings,
        Band = Band,
        PoleErrors = poleErrors,
    };

    /// <summary>One mode's couplings to every port.</summary>
    public ReadOnlySpan<Complex> CouplingsOf(int mode) => couplings.AsSpan(mode * Ports, Ports);

    /// <summary>The same modes without their lossy poles.</summary>
    public ModeSet Lossless() =>
        lossyPoles.Length == 0 ? this : new(poles, couplings, Ports, Options with { LossyPoles = default });

    /// <summary>The same modes with other port delays.</summary>
    public ModeSet WithPortDelays(ReadOnlySpan<double> delays) =>
        new(poles, couplings, Ports, Options with { PortDelays = delays.ToArray() });

    /// <summary>Stops a task that rests on unitarity, which the general form lacks.</summary>
    internal void RefuseGeneral(string task)
    {
        if (IsGeneral)
        {
            throw new ArgumentException(
                $"{task} needs lossless modes, whose input couplings follow from unitarity. "
                + "These carry their own ('form: residues').");
        }
    }

    internal bool IsOnAxis(int mode) => Mirror && poles[mode].Real == 0;

    /// <summary>C row by row, −I included.</summary>
    internal Complex[] DirectOrDefault() => direct.Length > 0 ? direct : DirectMatrix.MinusIdentity(Ports);

    /// <summary>Whether the lossy poles come of an amplifying material.</summary>
    internal bool HasGain => new LossBalance(this).HasGain;
}
