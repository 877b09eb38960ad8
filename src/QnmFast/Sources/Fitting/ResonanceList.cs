using QnmFast.Fitting;

namespace QnmFast;

/// <summary>What a <see cref="ResonanceList"/> is told.</summary>
public sealed record ResonanceOptions
{
    /// <summary>The band to look in; by default, the range of the samples.</summary>
    public FrequencyBand? Band { get; init; }

    /// <summary>The number of resonances, if it is known.</summary>
    public int? Count { get; init; }

    /// <summary>How they were measured; by default, what each looks like.</summary>
    public ResonatorSetup? Setup { get; init; }

    /// <summary>Whether the samples may be in exp(+jωt). The way that their lines turn then tells.</summary>
    public bool FindsConvention { get; init; }
}

/// <summary>The resonances in samples of S, from the smallest model that explains its lines. Immutable.</summary>
/// <remarks>
/// It takes one line, a comb, or a filter's overlapping modes, behind cables, ripple and tilt. Unlike a
/// <see cref="MeasuredFit"/>, it gives no model of the band.
/// </remarks>
public sealed class ResonanceList
{
    /// <summary>A misfit over this share of a line's circle is said, unless it is noise.</summary>
    private const double Visible = 0.01;

    private readonly List<Diagnostic> diagnostics = [];
    private readonly Dictionary<Resonance, LineFit> fits = [];

    private ResonanceList(LineData data, ResonanceOptions options, RunOptions? run)
    {
        if (options.Count < 0 || !Enum.IsDefined(options.Setup ?? default))
            throw new ArgumentException("The count must not be negative, and the setup must be a known one.");
        if (!data.HasValues)
            throw new ArgumentException("No entry of S was measured.");
        (Setup, IsOfPower) = (options.Setup, data.IsPower);
        if (options.FindsConvention && !data.IsPower && TimeDirection.IsReversed(data))
        {
            data.Conjugate();
            diagnostics.Add(Remark.Assumed, $"The lines turn clockwise, so exp(+jωt) is assumed.");
        }

        run ??= new RunOptions { Threads = 1 };
        var search = new LineSearch(data, run);
        List<FittedWindow> windows = options.Count is { } count ? search.Run(count) : search.Run();
        foreach (FittedWindow window in windows)
        {
            foreach ((_, Resonance line) in window.Lines)
                fits[line] = window.Fit;
        }

        Resonances = [.. fits.Keys.OrderBy(line => line.Frequency)];
        DoubtCount(windows, options.Count);
        bool isUnexplained = Resonances.Count == 0 || windows.Exists(window => window.Fit.IsSystematic);
        if (isUnexplained && !options.FindsConvention && !data.IsPower && TimeDirection.IsReversed(data))
            DoubtConvention(data, run);
    }

    /// <summary>The resonances, by rising frequency.</summary>
    public IReadOnlyList<Resonance> Resonances { get; }

    /// <summary>The setup that was stated, for <see cref="Resonance.Split"/>.</summary>
    public ResonatorSetup? Setup { get; }

    /// <summary>Whether it comes from powers alone.</summary>
    public bool IsOfPower { get; }

    /// <summary>What was assumed, and the reasons to doubt the list.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => [.. Doubts(Setup)];

    /// <summary>Finds the resonances in samples of S.</summary>
    /// <param name="frequencies">The frequencies, in any order and at any spacing.</param>
    /// <param name="s">
    /// S at each in exp(−iωt), laid out as a sweep is. An entry that was not measured is NaN or a constant throughout.
    /// </param>
    /// <param name="ports">The number of ports; 1 for a single trace.</param>
    /// <param name="options">Whatever should not be found from the data.</param>
    /// <param name="run">Threads and cancellation; null for the calling thread.</param>
    public static ResonanceList Of(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        ResonanceOptions? options = null,
        RunOptions? run = null) =>
        new(new LineData(frequencies, s, ports, options?.Band, isPower: false), options ?? new(), run);

    /// <summary>The same from |S|² alone, which leaves a dip two ways to share its loss.</summary>
    public static ResonanceList OfPower(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<double> power,
        int ports,
        ResonanceOptions? options = null,
        RunOptions? run = null)
    {
        Complex[] values = Array.ConvertAll(power.ToArray(), value => double.IsNaN(value) ? Complex.NaN : value);
        return new(new LineData(frequencies, values, ports, options?.Band, isPower: true), options ?? new(), run);
    }

    /// <summary>The samples around a line and their fit, in its tallest entry and without the cable.</summary>
    /// <remarks>For powers, the real parts are those.</remarks>
    public (double[] Frequencies, Complex[] Samples, Complex[] Fit) Around(Resonance line)
    {
        LineFit fit = fits.GetValueOrDefault(line) ?? throw new ArgumentException("The line is not of this list.");
        Window window = fit.Window;
        int trace = window.Data.Entries.Index().MaxBy(entry => line.Heights[entry.Item].Magnitude).Index;
        Complex WithNeighbours(double f, Complex own) => own + window.KnownAt(trace, f) / fit.Turn(trace, f);
        Complex[] samples = [.. window.Frequencies.Zip(fit.Unturned[trace], WithNeighbours)];
        return ([.. window.Frequencies], samples, [.. samples.Zip(fit.Residuals[trace], Complex.Subtract)]);
    }

    /// <summary>Whether a line is off its fit by more than noise, and by enough to matter.</summary>
    public bool IsDistorted(Resonance line) =>
        line.Misfit > Visible && fits.TryGetValue(line, out LineFit? fit) && (line.IsNonlinear || fit.IsSystematic);

    /// <summary>The diagnostics, for any setup.</summary>
    internal IEnumerable<Diagnostic> Doubts(ResonatorSetup? setup)
    {
        static Phrase Some(Resonance[] lines) => lines.Length == 1
            ? (Phrase)$"The line at {Phrase.At(lines[0].Frequency, 9)} is"
            : (Phrase)$"{lines.Length} lines, the first at {Phrase.At(lines[0].Frequency, 9)}, are";

        foreach (Diagnostic each in diagnostics)
            yield return each;
        if (Resonances.Where(IsDistorted).ToArray() is [_, ..] distorted)
        {
            yield return new(
                Doubt.DistortedLine,
                $"{Some(distorted)} distorted, by up to {distorted.Max(line => line.Misfit):g2} of the circle. "
                + $"The errors allow for that; a lower power may mend it.");
        }

        if (setup is null && Resonances.Where(line => line.IsSetupInDoubt).ToArray() is [_, ..] lopsided)
        {
            yield return new(
                Doubt.SetupInDoubt,
                $"{Some(lopsided)} lopsided, as a transmission with leakage or a mismatched notch is, "
                + $"so the internal and coupling Q are in doubt. State the kind of resonator.");
        }

        bool IsTooDeep(Resonance line) =>
            line.Split(setup) is not { Coupling: > 0, Internal: < double.PositiveInfinity };
        if (Resonances.Where(line => !line.Overlaps && IsTooDeep(line)).ToArray() is [_, ..] deep)
        {
            yield return new(
                Doubt.NoInternalQ,
                $"{Some(deep)} too deep for that setup, or of too little loss, to have an internal Q.");
        }
    }

    /// <summary>No stable pole follows a line in the other time convention, so the list is empty or false.</summary>
    private void DoubtConvention(LineData data, RunOptions run)
    {
        data.Conjugate();
        int count = new LineSearch(data, run).Run().Sum(window => window.Lines.Length);
        data.Conjugate();
        if (count > 0)
        {
            diagnostics.Add(new(
                Doubt.NoStableModel,
                $"The data turns clockwise, so it is probably in exp(+jωt). Its conjugate has {count} resonance(s)."));
        }
    }

    private void DoubtCount(List<FittedWindow> windows, int? count)
    {
        if (count is { } stated && stated != Resonances.Count)
            diagnostics.Add(new(Doubt.CountInDoubt, $"Of the {stated} resonances, the data shows {Resonances.Count}."));
        if (count is null && windows.Find(window => window.IsCountInDoubt) is { } unclear)
        {
            diagnostics.Add(new(
                Doubt.CountInDoubt,
                $"From {unclear.Fit.Window.Band}, one line more or less would fit nearly as well. State the count."));
        }
    }
}
