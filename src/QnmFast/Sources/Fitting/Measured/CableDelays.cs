namespace QnmFast.Fitting;

/// <summary>A first guess at each port's delay: nothing can arrive before it has passed the cables.</summary>
internal static class CableDelays
{
    /// <summary>An arrival under this share of the strongest power may be crosstalk or noise.</summary>
    private const double FaintArrival = 1e-3;

    private const int MostPoints = 2048, MostPeriods = 256, StepsPerPeriod = 4;

    /// <summary>The share of a trace's strongest echo, in power, that counts as an arrival.</summary>
    private const double Audible = 0.1;

    /// <summary>
    /// The longest delays with τ_p + τ_q no later than the first arrival in any strong entry, raised together.
    /// </summary>
    public static double[] Guess(Traces traces)
    {
        (double Time, double Power)[] arrivals = FirstArrivals(traces);
        double weakest = FaintArrival * arrivals.Max(arrival => arrival.Power);
        var clear = traces.Entries.Zip(arrivals).Where(pair => pair.Second.Power > weakest);
        List<(PortPair Entry, double Time)> limits = [.. clear.Select(pair => (pair.First, pair.Second.Time))];

        double?[] delays = new double?[traces.Ports];
        double Room((PortPair Entry, double Time) limit) =>
            (delays[limit.Entry.Output] ?? delays[limit.Entry.Input]) is { } known
                ? limit.Time - known
                : limit.Time / 2;
        while (limits.Count > 0)
        {
            var tightest = limits.MinBy(Room);
            double delay = Room(tightest);
            delays[tightest.Entry.Output] ??= delay;
            delays[tightest.Entry.Input] ??= delay;
            limits.RemoveAll(limit => delays[limit.Entry.Output] is not null && delays[limit.Entry.Input] is not null);
        }

        return Array.ConvertAll(delays, delay => delay ?? 0);
    }

    /// <summary>From each trace's impulse response, by a windowed Fourier sum that takes any grid.</summary>
    private static (double Time, double Power)[] FirstArrivals(Traces traces)
    {
        int stride = (traces.Points + MostPoints - 1) / MostPoints;
        double[] places =
        [
            .. traces.Frequencies.Where((_, i) => i % stride == 0)
                .Select(f => (f - traces.Band.From) / traces.Band.Width),
        ];
        double[] gaps =
            [.. places.Select((_, i) => places[Math.Min(i + 1, places.Length - 1)] - places[Math.Max(i - 1, 0)])];

        // Past one period for each point the response repeats. A few periods before zero allow for a reference plane
        // set too far in.
        int periods = (int)Math.Clamp(1.5 / gaps.Max(), 2, MostPeriods);
        int early = StepsPerPeriod * Math.Min(8, periods / 4);
        var kernel = new Matrix<Complex>(StepsPerPeriod * periods, places.Length);
        for (int i = 0; i < places.Length; i++)
        {
            double window = gaps[i] * Math.Sin(Math.PI * places[i]);
            Complex turn = Complex.FromPolarCoordinates(1, -Math.Tau * places[i] / StepsPerPeriod);
            kernel[0, i] = Complex.FromPolarCoordinates(window, Math.Tau * places[i] * early / StepsPerPeriod);
            for (int t = 1; t < kernel.Rows; t++)
                kernel[t, i] = kernel[t - 1, i] * turn;
        }

        Matrix<Complex> data =
            Matrix.From(places.Length, traces.Entries.Length, (i, e) => traces.Values[e][i * stride]);
        Matrix<Complex> responses = kernel.Times(data);
        return
        [
            .. responses.Data.Select(value => value.SquaredMagnitude()).Chunk(responses.Rows)
                .Select(power => ((FirstPeak(power) - early) / StepsPerPeriod / traces.Band.Width, power.Max())),
        ];
    }

    /// <summary>
    /// Between the steps, by a parabola. Noise has peaks too, so an arrival must also stand well over the median.
    /// </summary>
    private static double FirstPeak(double[] power)
    {
        double level = Math.Clamp(20 * power.Order().ElementAt(power.Length / 2), Audible * power.Max(), power.Max());
        int peak = Array.FindIndex(power, value => value >= level);
        while (peak + 1 < power.Length && power[peak + 1] > power[peak])
            peak++;
        if (peak == 0 || peak == power.Length - 1)
            return peak;
        return peak
            + (power[peak + 1] - power[peak - 1]) / (4 * power[peak] - 2 * power[peak + 1] - 2 * power[peak - 1]);
    }
}
