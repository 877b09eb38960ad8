namespace QnmFast;

/// <summary>A textbook filter response.</summary>
public enum FilterFamily
{
    /// <summary>Maximally flat; the band's edges are at −3 dB.</summary>
    Butterworth,

    /// <summary>Ripple in the pass band; the edges are where it last touches the ripple.</summary>
    Chebyshev1,

    /// <summary>Ripple in the stop band; the edges are where it first reaches the attenuation.</summary>
    Chebyshev2,

    /// <summary>Ripple in both; the edges are those of the pass band.</summary>
    Elliptic,
}

/// <summary>What a filter does to its band.</summary>
public enum FilterBand
{
    /// <summary>Transmits it.</summary>
    Pass,

    /// <summary>Reflects it.</summary>
    Stop,
}

/// <summary>
/// A standard filter as the modes and background of a reciprocal two-port, after Chen, Johnson and Karalis, Optics
/// Express 34, 5729 (2026). Band edges mean what they do in SciPy's <c>iirfilter</c>.
/// </summary>
/// <param name="Family">The response.</param>
/// <param name="Band">Pass or stop.</param>
/// <param name="Order">The number of modes.</param>
/// <param name="Center">The geometric mean of the band's edges.</param>
/// <param name="Bandwidth">Their distance, as a fraction of the centre.</param>
public sealed record StandardFilter(FilterFamily Family, FilterBand Band, int Order, double Center, double Bandwidth)
{
    private const int MaxOrder = 40;

    /// <summary>The pass band's ripple in dB, for Chebyshev I and elliptic filters.</summary>
    public double? Ripple { get; init; }

    /// <summary>The stop band's least attenuation in dB, for Chebyshev II and elliptic filters.</summary>
    public double? Attenuation { get; init; }

    /// <summary>
    /// Negates S₂₁. The power is the same, but a given structure may reach one sign more easily than the other.
    /// </summary>
    public bool NegateTransmission { get; init; }

    /// <summary>For a Chebyshev I band-pass: up to Order − 2 frequencies that it blocks.</summary>
    public IReadOnlyList<double> Zeros { get; init; } = [];

    /// <summary>The modes, with the background as their direct matrix.</summary>
    public ModeSet ToModes()
    {
        bool rippled = Family is FilterFamily.Chebyshev1 or FilterFamily.Elliptic,
            floored = Family is FilterFamily.Chebyshev2 or FilterFamily.Elliptic;
        if (Order is < 1 or > MaxOrder
            || !(Center > 0 && Bandwidth > 0)
            || !Enum.IsDefined(Family)
            || !Enum.IsDefined(Band))
            throw new ArgumentException(
                Invariant($"A filter needs an order from 1 to {MaxOrder}, and a positive centre and bandwidth."));
        bool lacksRipple = rippled && Ripple is not (> 0 and < 300);
        bool lacksFloor = floored && Attenuation is not (> 0 and < 300);
        if (lacksRipple || lacksFloor || (rippled && floored && Attenuation <= Ripple))
        {
            string needs = (rippled, floored) switch
            {
                (true, true) => "a ripple and a larger attenuation",
                (true, false) => "a ripple",
                _ => "an attenuation",
            };
            throw new ArgumentException($"A {Family} filter needs {needs}, from 0 to 300 dB.");
        }

        bool even = Order % 2 == 0;
        double sign = NegateTransmission ? -1 : 1;
        Complex sigma = even ? new Complex(0, sign) : sign;
        List<Complex> poles = [], couplings = [];
        foreach (Complex prototype in Prototype())
        {
            foreach (Complex pole in InBand(prototype))
            {
                poles.Add(pole);
                couplings.AddRange(1, sigma);
            }

            sigma = -sigma;
        }

        if (!even && Band == FilterBand.Pass)
            return new ModeSet([.. poles], [.. couplings], 2);
        double t = Band switch
        {
            FilterBand.Pass => floored ? double.Exp10(-Attenuation!.Value / 20) : 0,
            _ => rippled && even ? double.Exp10(-Ripple!.Value / 20) : 1,
        };
        double r = Math.Sqrt((1 - t) * (1 + t)) * (Order / 2 % 2 == 0 ? 1 : -1);
        return new ModeSet(
            [.. poles],
            [.. couplings],
            2,
            new() { Direct = new Complex[] { r, sign * t, sign * t, -r } });
    }

    /// <summary>Couplings alternate in the order of the poles' angles, which is not always that of frequency.</summary>
    private IEnumerable<Complex> Prototype()
    {
        if (Zeros.Count == 0)
        {
            return LowPassPrototype.Poles(Family, Order, Ripple ?? 0, Attenuation ?? 0)
                .OrderByDescending(pole => pole.Imaginary / pole.Real);
        }

        if (Family != FilterFamily.Chebyshev1 || Band != FilterBand.Pass || Zeros.Count > Order - 2)
            throw new ArgumentException("Only a chebyshev1 band-pass takes zeros, up to its order less 2.");
        double[] detunings = [.. Zeros.Select(zero => (zero / Center - Center / zero) / Bandwidth)];
        return Zeros.All(zero => zero > 0) && detunings.All(omega => Math.Abs(omega) > 1 && double.IsFinite(omega))
            ? LowPassPrototype.WithZeros(Order, Ripple!.Value, detunings)
            : throw new ArgumentException("Each transmission zero must be a positive frequency outside the pass band.");
    }

    /// <summary>
    /// The band transformation has the roots of s² − 2hs + 1 = 0, with h = B·p/2 or B/2p and w = i·s·F. One of the two
    /// has a positive frequency, unless a very wide band puts both on the axis.
    /// </summary>
    private IEnumerable<Complex> InBand(Complex prototype)
    {
        Complex half = Bandwidth / 2 * (Band == FilterBand.Pass ? prototype : 1 / prototype);
        Complex root = Complex.Sqrt(half * half - 1);
        Complex larger = (half + root).Magnitude >= (half - root).Magnitude ? half + root : half - root;
        return new[] { larger, 1 / larger }.Select(s => new Complex(-s.Imaginary, s.Real) * Center)
            .Where(pole => pole.Real >= 0);
    }
}
