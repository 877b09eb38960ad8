namespace QnmFast;

/// <summary>A mode with its position in the caller's list, for messages.</summary>
internal sealed record ListedMode(int Position, Complex Pole, Complex LossyPole, Complex[] Couplings)
{
    /// <summary>Its input couplings, in the general form.</summary>
    public Complex[] Inputs { get; init; } = [];

    public double Frequency => Pole.Real;

    public double Decay => -Pole.Imaginary;
}

/// <summary>What makes a list of modes unusable.</summary>
internal static class ModeChecks
{
    /// <summary>The square of a pole must not overflow, nor underflow.</summary>
    private const double LargestPole = 1e150;

    /// <summary>The kernels form decay⁴ in units of the largest pole, which must stay a normal number.</summary>
    public const double SmallestRelativeDecay = 1e-60;

    /// <summary>
    /// Modes whose poles (in decays) and couplings (in angle) agree this well are one mode listed twice.
    /// </summary>
    private const double RepeatTolerance = 1e-10;

    public static void CheckPorts(int ports)
    {
        if (ports is < 1 or > ModeSet.MaxPorts)
            throw new ArgumentException(
                Invariant($"There are {ports} ports; the limits are 1 and {ModeSet.MaxPorts}."), nameof(ports));
    }

    public static void CheckLength(long actual, long expected, string name, string layout)
    {
        if (actual != expected)
            throw new ArgumentException(
                Invariant($"{name} holds {actual} values, but {layout} needs {expected}."),
                name);
    }

    public static void CheckShape(int poles, int couplings, int ports, ModeSetOptions options)
    {
        static void CheckOptional(int actual, int expected, string name, string layout) =>
            CheckLength(actual, actual == 0 ? 0 : expected, name, layout);

        CheckPorts(ports);
        if (poles > ModeSet.MaxModes)
            throw new ArgumentException(
                Invariant($"There are {poles} modes; the limit is {ModeSet.MaxModes}."), nameof(poles));
        CheckLength(couplings, poles * ports, nameof(couplings), "modes × ports");
        CheckOptional(options.LossyPoles.Length, poles, nameof(options.LossyPoles), "one per mode");
        CheckOptional(options.Background.Length, poles, nameof(options.Background), "one per mode");
        CheckOptional(options.PoleErrors.Length, poles, nameof(options.PoleErrors), "one per mode");
        CheckOptional(options.InputCouplings.Length, poles * ports, nameof(options.InputCouplings), "modes × ports");
        CheckOptional(options.PortDelays.Length, ports, nameof(options.PortDelays), "one per port");
        CheckOptional(options.Direct.Length, ports * ports, nameof(options.Direct), "ports × ports");
        int port = Array.FindIndex(options.PortDelays.ToArray(), delay => !double.IsFinite(delay));
        if (port >= 0)
            throw new ArgumentException(Invariant($"The delay of port {port + 1} is not finite."), nameof(options));
        options.Band?.Check();
    }

    public static List<ListedMode> List(
        ReadOnlySpan<Complex> poles,
        ReadOnlySpan<Complex> couplings,
        int ports,
        ModeSetOptions options)
    {
        var lossyPoles = options.LossyPoles.IsEmpty ? poles : options.LossyPoles.Span;
        var modes = new List<ListedMode>(poles.Length);
        for (int n = 0; n < poles.Length; n++)
        {
            Complex[] outputs = couplings.Slice(n * ports, ports).ToArray();
            Complex[] inputs = options.InputCouplings.IsEmpty
                ? []
                : options.InputCouplings.Slice(n * ports, ports).ToArray();
            modes.Add(Checked(new ListedMode(n, poles[n], lossyPoles[n], outputs) { Inputs = inputs }));
        }

        double largest =
            modes.Select(mode => Math.Max(mode.Pole.Magnitude, mode.LossyPole.Magnitude)).DefaultIfEmpty().Max();
        if (modes.Find(mode => Math.Min(mode.Decay, -mode.LossyPole.Imaginary) < SmallestRelativeDecay * largest)
            is { } sharp)
            throw new ModeException(
                sharp.Position, Invariant($"its decay is under {SmallestRelativeDecay:g} of the largest pole"));
        return modes;
    }

    /// <summary>
    /// Modes may share a pole only if their couplings are linearly independent; otherwise M is singular.
    /// </summary>
    public static void RefuseRepeats(List<ListedMode> modes)
    {
        var index = new PoleIndex(modes);
        foreach (ListedMode mode in modes)
        {
            var earlier =
                index.Near(mode.Pole, RepeatTolerance * mode.Decay).FindAll(other => other.Position < mode.Position);
            if (earlier.Count > 0 && DistanceFromSpan(mode.Couplings, earlier) <= RepeatTolerance)
            {
                string cause = "it repeats a mode: the pole is the same and the couplings are not independent";
                throw new ModeException(mode.Position, cause, earlier.Min(other => other.Position));
            }
        }
    }

    /// <summary>
    /// The sine of the angle between a coupling vector and the space that other modes' couplings span.
    /// </summary>
    public static double DistanceFromSpan(Complex[] couplings, List<ListedMode> others)
    {
        var basis = new List<Complex[]>();
        Complex[] Remainder(Complex[] vector)
        {
            Complex[] rest = ComplexVector.Unit(vector);
            foreach (Complex[] unit in basis)
                ComplexVector.Reject(unit, rest);
            return rest;
        }

        foreach (Complex[] rest in others.Select(other => Remainder(other.Couplings)))
        {
            if (ComplexVector.Norm(rest) > RepeatTolerance)
                basis.Add(ComplexVector.Unit(rest));
        }

        return ComplexVector.Norm(Remainder(couplings));
    }

    private static ListedMode Checked(ListedMode mode)
    {
        int port = Array.FindIndex(mode.Couplings, coupling => !Complex.IsFinite(coupling));
        string? cause =
            !Complex.IsFinite(mode.Pole) ? "its pole is not finite"
            : !Complex.IsFinite(mode.LossyPole) ? "its lossy pole is not finite"
            : port >= 0 ? Invariant($"its coupling to port {port + 1} is not finite")
            : mode.Decay <= 0 ? Invariant($"its decay is {mode.Decay + 0.0}, and must be positive ")
                + "(the pole is frequency − i·decay)"
            : mode.LossyPole.Imaginary >= 0 ? "its lossy decay is not positive: "
                + "past the lasing threshold there is no steady S"
            : mode.Pole.Magnitude is > LargestPole or < 1 / LargestPole
                ? "its pole is outside 1e-150 to 1e150; use another frequency unit"
            : Array.TrueForAll(mode.Couplings, coupling => coupling == 0) ? "it couples to no port"
            : ComplexVector.Norm(mode.Couplings) is > 1 / Roundoff.Floor or < Roundoff.Floor
                ? "its couplings are outside 1e-300 to 1e300; rescale them"
            : null;
        return cause is null ? mode : throw new ModeException(mode.Position, cause);
    }
}
