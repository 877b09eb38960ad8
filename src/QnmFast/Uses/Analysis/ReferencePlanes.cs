namespace QnmFast;

/// <summary>
/// Where the ports' phases are measured. A plane at a distance d outside the device adds the delay d/c to its port.
/// </summary>
public static class ReferencePlanes
{
    /// <summary>Until every sample counts, only well-fixed delays move, so that none slips a period.</summary>
    private const double EarlyCutoff = 1e-2;

    /// <summary>In the end all move but those that the samples do not see.</summary>
    private const double LastCutoff = 1e-10;

    /// <summary>Moves each port's plane outward by a delay, or inward by a negative one.</summary>
    public static ModeSet Shift(ModeSet modes, ReadOnlySpan<double> delays)
    {
        ArgumentNullException.ThrowIfNull(modes);
        ModeChecks.CheckLength(delays.Length, modes.Ports, nameof(delays), "one per port");
        return modes.WithPortDelays([.. delays.ToArray().Select((delay, p) => delay + modes.PortDelays[p])]);
    }

    /// <summary>
    /// Corrects couplings that were taken on planes away from the device, each a delay outside its face. S stays
    /// referred to those planes: the couplings lose the factor exp(2πi·w·τ), and the ports gain the delays.
    /// </summary>
    public static ModeSet CorrectCouplings(ModeSet modes, ReadOnlySpan<double> delays)
    {
        ModeSet shifted = Shift(modes, delays);
        modes.RefuseGeneral("Correcting couplings");
        Complex[] couplings = [.. modes.Couplings];
        for (int i = 0; i < couplings.Length; i++)
            couplings[i] *= Complex.Exp(
                modes.Poles[i / modes.Ports] * new Complex(0, -Math.Tau * delays[i % modes.Ports]));
        return new ModeSet(modes.Poles, couplings, modes.Ports, shifted.Options);
    }

    /// <summary>
    /// Gives the modes the port delays that best match a few direct samples of S, laid out as a sweep is. Entries that
    /// are NaN are left out. The model's phase must be right to half a turn at the sample nearest zero frequency.
    /// </summary>
    public static ModeSet FitDelays(ModeSet modes, ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> samples)
    {
        var model = ScatteringModel.Create(modes);
        int ports = modes.Ports, entries = ports * ports;
        ModeChecks.CheckLength(
            samples.Length, (long)frequencies.Length * entries, nameof(samples), "frequencies × entries");
        Complex[] s = new Complex[samples.Length], data = [.. samples];
        double[] f = [.. frequencies], change = new double[ports];
        model.Sweep(f, s);
        int[] usable =
        [
            .. Enumerable
                .Range(0, s.Length)
                .Where(i => Complex.IsFinite(data[i]) && f[i / entries] != 0)
                .OrderBy(i => Math.Abs(f[i / entries])),
        ];
        if (usable.Length == 0)
            throw new ArgumentException(
                "Fitting delays needs a sample at a frequency other than zero.", nameof(samples));

        // Gauss–Newton on the phases, weighted by |S|². Samples join from the lowest frequency up, which unwraps them.
        for (int count = entries, settling = 0; settling < 4; count = Math.Min(2 * count, usable.Length))
        {
            var normal = new Matrix<double>(ports, ports);
            double[] gradient = new double[ports];
            foreach (int i in usable.Take(count))
            {
                int[] ends = [i % entries / ports, i % ports];
                double rate = Math.Tau * f[i / entries];
                Complex miss = s[i] * Complex.FromPolarCoordinates(
                    1, rate * (change[ends[0]] + change[ends[1]])) * data[i].Conjugate();
                foreach (int p in ends)
                {
                    gradient[p] += miss.Magnitude * rate * miss.Phase;
                    Array.ForEach(ends, q => normal[p, q] += miss.Magnitude * rate * rate);
                }
            }

            change =
            [
                .. change.Zip(
                    LeastSquares.Step(normal, gradient, cutoff: count < usable.Length ? EarlyCutoff : LastCutoff),
                    (sum, step) => sum + step),
            ];
            settling += count >= usable.Length ? 1 : 0;
        }

        return Shift(modes, change);
    }
}
