using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>Where the search for an added mode starts.</summary>
/// <param name="Pole">Its pole. With mirrors, one at frequency zero stays there, and its couplings stay real.</param>
/// <param name="Couplings">Its couplings, of unit length.</param>
internal sealed record ModeSeed(Complex Pole, Complex[] Couplings);

/// <summary>Port delays and added modes, as offsets from their seeds that are all of order one.</summary>
/// <remarks>
/// The offsets are each port's delay in quarter periods of the scale, and then for each mode its frequency in units of
/// its seed's decay, the logarithm of its decay's change, and the change of its couplings.
/// </remarks>
internal sealed record Supplement(ModeSeed[] Seeds, double[] Offsets)
{
    public static Supplement None(int ports) => new([], new double[ports]);

    public Supplement With(ModeSeed seed) =>
        new([.. Seeds, seed], [.. Offsets, .. new double[2 + 2 * seed.Couplings.Length]]);

    /// <summary>Writes each port's delay, for a device whose frequencies span <paramref name="span"/>.</summary>
    public void WriteDelays(double span, Span<double> delays)
    {
        for (int p = 0; p < delays.Length; p++)
            delays[p] = Offsets[p] / (4 * span);
    }

    /// <summary>
    /// Gives an added mode's pole, and writes its couplings. It stays broad: over a third of its seed's decay.
    /// </summary>
    public Complex WriteMode(int mode, bool mirror, Span<Complex> couplings)
    {
        int ports = couplings.Length;
        ModeSeed seed = Seeds[mode];
        ReadOnlySpan<double> own = Offsets.AsSpan(ports + mode * (2 + 2 * ports), 2 + 2 * ports);
        ReadOnlySpan<Complex> change = MemoryMarshal.Cast<double, Complex>(own[2..]);
        bool onAxis = mirror && seed.Pole.Real == 0;
        for (int p = 0; p < ports; p++)
            couplings[p] = seed.Couplings[p] + (onAxis ? change[p].Real : change[p]);
        double decay = -seed.Pole.Imaginary * (1 + 2 * Math.Exp(Math.Min(own[1], 8))) / 3;
        return new Complex(onAxis ? 0 : seed.Pole.Real - own[0] * seed.Pole.Imaginary, -decay);
    }
}
