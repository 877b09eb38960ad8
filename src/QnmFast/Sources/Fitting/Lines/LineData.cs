using System.Numerics.Tensors;

namespace QnmFast.Fitting;

/// <summary>The traces in which lines are sought: by rising frequency, and with most of each cable taken out.</summary>
internal sealed class LineData
{
    /// <summary>A cable's delay is judged over lags of up to this share of the points.</summary>
    private const int LagsPerBand = 24;

    /// <summary>The most pairs of samples that a median is taken over. Of a long trace, only some start one.</summary>
    private const int MostPairs = 2048, PointsPerPair = 3;

    /// <summary>
    /// Every mode shows in some reflection. So of more entries than the first, only the reflections are kept, and as
    /// many of the strongest others as the second.
    /// </summary>
    private const int MostWhole = 16, MostAcross = 6;

    /// <summary>
    /// A guess that makes a trace so many times rougher is no cable. On a logarithmic grid, the median slope is that of
    /// the lowest decades, and would spin the highest.
    /// </summary>
    private const double MostRoughening = 4;

    /// <summary>A step is a gap if it is so many times those beside it, and has so many points to each side.</summary>
    private const int GapSteps = 50, FewestInSegment = 16;

    /// <param name="frequencies">The frequencies, in any order.</param>
    /// <param name="values">S at each, or |S|²; NaN throughout for an entry that was not measured.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="band">The part to keep.</param>
    /// <param name="isPower">Whether the values are powers.</param>
    public LineData(
        ReadOnlySpan<double> frequencies, ReadOnlySpan<Complex> values, int ports, FrequencyBand? band, bool isPower)
    {
        ModeChecks.CheckPorts(ports);
        int entries = ports * ports;
        ModeChecks.CheckLength(values.Length, (long)frequencies.Length * entries, "s", "frequencies × entries");
        double[] given = [.. frequencies];
        int[] rows = Measurements.DistinctRows(given, values, entries, band);
        Measurements.CheckEnough(rows.Length, band);
        (Ports, IsPower, Frequencies) = (ports, isPower, Array.ConvertAll(rows, row => given[row]));
        Band.CheckResolvable();

        List<(int Entry, Complex[] Trace)> changing = [];
        for (int entry = 0; entry < entries; entry++)
        {
            var trace = new Complex[rows.Length];
            for (int i = 0; i < rows.Length; i++)
                trace[i] = values[rows[i] * entries + entry];
            bool isMeasured = Measurements.IsMeasured(trace, new(entry / ports, entry % ports), Frequencies);
            HasValues |= isMeasured;

            // An instrument writes a constant for what it did not measure, and a true constant has no line either.
            if (isMeasured && trace.AsSpan().ContainsAnyExcept(trace[0]))
                changing.Add((entry, trace));
        }

        if (changing.Count > MostWhole)
        {
            bool IsReflection((int Entry, Complex[] _) each) => each.Entry % (ports + 1) == 0;
            var across = changing.Where(each => !IsReflection(each))
                .OrderByDescending(each => each.Trace.Max(Complex.Abs));
            changing = [.. changing.Where(IsReflection), .. across.Take(MostAcross)];
        }

        Entries = [.. changing.Select(each => each.Entry)];
        Traces = [.. changing.Select(each => each.Trace)];
        Delays = Array.ConvertAll(Traces, trace => isPower ? 0 : RemoveDelay(trace));
    }

    /// <summary>A stretch of other data, with a cable of its own.</summary>
    private LineData(LineData whole, Range points)
    {
        (Ports, IsPower, HasValues, Entries) = (whole.Ports, whole.IsPower, whole.HasValues, whole.Entries);
        Frequencies = whole.Frequencies[points];
        double origin = whole.Band.Center;
        Traces = [.. whole.Traces.Zip(whole.Delays, (trace, delay) => Delayed(trace[points], delay, origin))];
        Delays = Array.ConvertAll(Traces, trace => IsPower ? 0 : RemoveDelay(trace));
    }

    public double[] Frequencies { get; }

    public int Ports { get; }

    public bool IsPower { get; }

    /// <summary>Whether any entry was measured.</summary>
    public bool HasValues { get; }

    /// <summary>Each trace's place in S.</summary>
    public int[] Entries { get; }

    public Complex[][] Traces { get; }

    /// <summary>The delay that was taken from each trace, about the band's centre.</summary>
    public double[] Delays { get; }

    public int Points => Frequencies.Length;

    public FrequencyBand Band => new(Frequencies[0], Frequencies[^1]);

    /// <summary>The index of the first frequency that is not under this one; or the number of points.</summary>
    public static int IndexIn(ReadOnlySpan<double> frequencies, double frequency) =>
        frequencies.BinarySearch(frequency) is var i && i < 0 ? ~i : i;

    public int IndexAt(double frequency) => IndexIn(Frequencies, frequency);

    /// <summary>
    /// The parts of a segmented sweep, which jumps from one resonator to the next; or else just this. No baseline
    /// reaches across a gap.
    /// </summary>
    public LineData[] Segments()
    {
        double[] f = Frequencies;
        List<LineData> segments = [];
        int first = 0;
        for (int i = FewestInSegment; i + FewestInSegment <= f.Length; i++)
        {
            double beside = double.MaxNative(f[i - 1] - f[i - 2], f[i + 1] - f[i]);
            if (f[i] - f[i - 1] > GapSteps * beside && i - first >= FewestInSegment)
            {
                segments.Add(new LineData(this, first..i));
                first = i;
            }
        }

        return first == 0 ? [this] : [.. segments, new LineData(this, first..)];
    }

    /// <summary>Changes to the other time convention.</summary>
    public void Conjugate()
    {
        foreach ((int e, Complex[] trace) in Traces.Index())
        {
            ComplexVector.Conjugate(trace);
            Delays[e] = -Delays[e];
        }
    }

    /// <summary>The factor that gives a trace its cable back.</summary>
    public Complex Cable(int trace, Complex frequency) =>
        Complex.Exp(new Complex(0, Math.Tau * Delays[trace]) * (frequency - Band.Center));

    /// <summary>
    /// The median slope of the phase ignores the lines. It is taken over longer and longer lags for as long as its
    /// scatter falls, as that of noise does.
    /// </summary>
    private double RemoveDelay(Complex[] trace)
    {
        double delay = 0, scatter = double.PositiveInfinity;
        for (int lag = 1; lag == 1 || lag <= Points / LagsPerBand; lag *= 4)
        {
            int stride = Math.Max(Math.Max(Points > 100 ? PointsPerPair : 1, lag / 2), (Points - lag) / MostPairs);
            double[] slopes = new double[(Points - lag) / stride];
            for (int k = 0, i = 0; k < slopes.Length; k++, i += stride)
            {
                double step = Math.Tau * (Frequencies[i + lag] - Frequencies[i]);
                double turn = (trace[i + lag] * trace[i].Conjugate()).Phase - delay * step;
                slopes[k] = (turn - Math.Tau * Math.Round(turn / Math.Tau)) / step;
            }

            int middle = slopes.Length / 2;
            double median = OrderStatistics.Select(slopes, middle);
            double upper = OrderStatistics.Select(slopes.AsSpan(middle), 3 * slopes.Length / 4 - middle);
            double spread = upper - OrderStatistics.Select(slopes.AsSpan(0, middle), slopes.Length / 4);
            if (!(spread < scatter / 2))
                break;
            (delay, scatter) = (delay + median, spread);
        }

        Complex[] straightened = Delayed(trace, -delay, Band.Center);
        if (Roughness(straightened) > MostRoughening * Roughness(trace))
            return 0;
        straightened.CopyTo(trace, 0);
        return delay;
    }

    private Complex[] Delayed(Complex[] trace, double delay, double origin)
    {
        double[] offsets = new double[Points];
        TensorPrimitives.Subtract(Frequencies, origin, offsets);
        return TraceKernels.Turned(trace, offsets, delay);
    }

    /// <summary>The sum of the squared steps from one sample to the next.</summary>
    private static double Roughness(ReadOnlySpan<Complex> trace) =>
        TraceKernels.Squares(trace[1..]) + TraceKernels.Squares(trace[..^1]) - 2 * TraceKernels.Correlation(trace);
}
