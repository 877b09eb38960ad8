using QnmFast.Fitting;

namespace QnmFast;

/// <summary>
/// A stable model of noisy samples of S, by least squares, with its order and its cable delays found from the data. It
/// is symmetric if the data is reciprocal, and has no gain at any frequency if the data is passive. Immutable.
/// </summary>
public sealed class MeasuredFit
{
    /// <summary>The fewest frequencies.</summary>
    public const int MinPoints = 8;

    /// <summary>The most frequencies.</summary>
    public const int MaxPoints = 100_001;

    /// <summary>The most frequencies × ports².</summary>
    public const int MaxValues = 1 << 22;

    /// <summary>The highest order.</summary>
    public const int MaxOrder = 400;

    private readonly List<Diagnostic> notes = [];
    private readonly List<Diagnostic> warnings = [];
    private readonly int points;

    private MeasuredFit(Measurements data, MeasuredFitOptions options, RunOptions? run)
    {
        var progress = new RisingProgress(run?.Progress);
        CancellationToken cancellation = run?.Cancellation ?? default;
        var quiet = new RunOptions { Threads = 1, Cancellation = cancellation };
        Lines = ResonanceList.Of(data.Frequencies, data.S, data.Ports, run: quiet);
        Measurements needed = data.For([.. Resonances.Select(line => line.Pole)]);
        var fit = ConstrainedFit.Of(needed, options, progress, cancellation);
        PoleFit free = fit.Free;
        points = data.Frequencies.Length;
        Noise = fit.Noise;
        DataGain = data.Gain;
        IsPassive = fit.IsPassive;
        IsReciprocal = free.Traces.IsSymmetric;
        ModeSet? restored = StaticPoint.Restore(fit.Residues, needed, IsPassive);
        Order = fit.Residues.Fit.Basis.Order + (restored is null ? 0 : 1);
        Modes = Marked(restored ?? fit.Residues.ToModes(), Resonances);
        var model = ScatteringModel.Create(Modes);
        (RmsError, LargestError) = Misfit(data, model);
        Explain(data, options, fit.Residues.Fit);
        Warn(options, free);
        if (StaticPoint.Miss(model, fit.Residues, needed) is { } miss)
        {
            // Noise gives half of all lossless samples some gain.
            Phrase missed = $"The sample at zero frequency is missed by {miss:g2}, since keeping it would take gain.";
            if (miss <= Math.Max(3 * Noise, options.Accuracy))
                notes.Add(Remark.Accuracy, missed);
            else
                warnings.Add(new(Doubt.StaticPointMissed, missed));
        }

        warnings.AddRange(FitWarnings.OfTails(UnsampledLines(fit.Residues)));
        progress.Report(1);
    }

    /// <summary>
    /// The table in the general form, with its band, port delays, background marks and resonances' errors.
    /// </summary>
    public ModeSet Modes { get; }

    /// <summary>The number of poles that every entry shares, with a resonance and its mirror counted as two.</summary>
    public int Order { get; }

    /// <summary>
    /// The data's resonances, by rising frequency. They come from a model of their own, since this one also spends
    /// poles on ripple and distortion.
    /// </summary>
    public IReadOnlyList<Resonance> Resonances => Lines.Resonances;

    /// <summary>The same, with the reasons to doubt them.</summary>
    public ResonanceList Lines { get; }

    /// <summary>The rms of |ΔS| between the table and the samples, over the entries that were measured.</summary>
    public double RmsError { get; }

    /// <summary>The largest |ΔS| there.</summary>
    public Peak LargestError { get; }

    /// <summary>The rms noise of an entry: the part of the residual that changes from one point to the next.</summary>
    public double Noise { get; }

    /// <summary>The largest singular value in the data.</summary>
    public Peak DataGain { get; }

    /// <summary>Whether the model has no gain at any frequency.</summary>
    public bool IsPassive { get; }

    /// <summary>Whether S is symmetric.</summary>
    public bool IsReciprocal { get; }

    /// <summary>What was assumed, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.AsLines(notes);

    /// <summary>Reasons to doubt the model; usually none.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.AsLines(warnings);

    /// <summary>The same, in the shape that every fit has.</summary>
    public FitResult Result => new([Modes], [Headline(), .. notes, .. warnings])
    {
        Error = RmsError,
        Measure = ErrorMeasure.Rms,
        Solves = points,
        IsReciprocal = IsReciprocal,
    };

    /// <summary>Fits samples.</summary>
    /// <param name="frequencies">The frequencies, in any order and at any spacing.</param>
    /// <param name="s">
    /// S at each in exp(−iωt), laid out as a sweep is; NaN throughout for an entry that was not measured.
    /// </param>
    /// <param name="ports">The number of ports; 1 for a single trace.</param>
    /// <param name="options">Whatever should not be found from the data.</param>
    /// <param name="run">Cancellation and progress. The fit stays on the calling thread.</param>
    /// <exception cref="ArgumentException">
    /// A sample is not finite, two at one frequency differ, or there are too few or too many.
    /// </exception>
    public static MeasuredFit Of(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        MeasuredFitOptions? options = null,
        RunOptions? run = null)
    {
        options ??= new MeasuredFitOptions();
        options.Check();
        return new MeasuredFit(new Measurements(frequencies, s, ports, options.Band), options, run);
    }

    /// <summary>The same fit with more reasons to doubt it, for whoever made it to add before handing it on.</summary>
    internal MeasuredFit AlsoWarning(IEnumerable<Diagnostic> more)
    {
        warnings.AddRange([.. more.ExceptBy(warnings.Select(own => own.Doubt), each => each.Doubt)]);
        return this;
    }

    /// <summary>
    /// Each resonance is the mode nearest to it. Of a pole's several modes that is the first and strongest; the others
    /// only take up what noise has added to its residue.
    /// </summary>
    private static ModeSet Marked(ModeSet table, IReadOnlyList<Resonance> resonances)
    {
        const double Alike = 0.5;
        Complex[] poles = [.. table.Poles];
        bool[] background = Array.ConvertAll(poles, _ => true);
        Complex[] errors = Array.ConvertAll(poles, _ => Complex.NaN);
        foreach (Resonance line in resonances.Where(_ => poles.Length > 0))
        {
            Complex nearest = poles.MaxBy(pole => PoleCandidates.Overlap(pole, line.Pole));
            if (!(PoleCandidates.Overlap(nearest, line.Pole) > Alike))
                continue;
            int n = Array.IndexOf(poles, nearest);
            Complex apart = nearest - line.Pole;
            background[n] = false;
            errors[n] =
                new(double.Hypot(line.FrequencyError, apart.Real), double.Hypot(line.DecayError, apart.Imaginary));
        }

        return new ModeSet(
            table.Poles,
            table.Couplings,
            table.Ports,
            table.Options with { Background = background, PoleErrors = errors });
    }

    private static (double Rms, Peak Largest) Misfit(Measurements data, ScatteringModel model)
    {
        var s = new Complex[data.S.Length];
        model.Sweep(data.Frequencies, s);
        EntryError[] errors = SpectrumChecks.Compare(data.Frequencies, s, data.S, data.Ports);
        return (Math.Sqrt(errors.Average(error => error.Rms * error.Rms)),
            Peak.Worst(errors.Select(error => error.Largest)));
    }

    /// <summary>The lines that stand well out of the error, though no sample sees a third of their height.</summary>
    private SpectralLine[] UnsampledLines(FittedResidues residues)
    {
        const double Prominent = 10, SeenWithin = 3;
        Traces traces = residues.Fit.Traces;
        bool IsSeen(Complex pole)
        {
            int above = traces.IndexAt(pole.Real);
            double[] beside = traces.Frequencies[Math.Max(above - 1, 0)..(above + 1)];
            return beside.Min(f => Math.Abs(f - pole.Real)) <= -SeenWithin * pole.Imaginary;
        }

        return
        [
            .. from each in residues.Fit.Poles.Index()
               where traces.Band.Contains(each.Item.Real) && each.Item.Real != 0 && !IsSeen(each.Item)
               where residues.Height(each.Index).Max(Complex.Abs) > Prominent * LargestError.Value
               select new SpectralLine(each.Item.Real, -each.Item.Imaginary),
        ];
    }

    private Diagnostic Headline()
    {
        string symmetry = Modes.Ports == 1 ? "" : IsReciprocal ? ", symmetric" : ", not symmetric";
        return new(
            Remark.Found,
            $"Order {Order}{symmetry}{(IsPassive ? ", passive" : ", not made passive")}, "
            + $"with {Resonances.Count} resonance(s) from {Modes.Band!.Value}. "
            + $"The rms error is {RmsError:g3} and the largest {LargestError.Value:g2}; the noise is {Noise:g2}.");
    }

    private void Explain(Measurements data, MeasuredFitOptions options, PoleFit fit)
    {
        Phrase gain = $"The data has a gain of {DataGain.Value:g4} at {Phrase.At(DataGain.Frequency)}";
        bool isPartial = data.Entries.Length < data.Ports * data.Ports;
        if (isPartial)
            notes.Add(Remark.Assumed, $"The entries that were not measured are zero in the model.");
        if (!IsPassive && options.Passive is null)
            notes.Add(
                Remark.Assumed,
                $"{gain}{(isPartial ? " with those zeros" : ", as an amplifier has")}, "
                + $"so it is fitted as it is and not made passive.");
        else if (IsPassive && DataGain.Value > 1 + 6 * Noise + options.Accuracy)
            notes.Add(Remark.Accuracy, $"{gain}, which a passive model cannot follow.");
        if (IsPassive && !PassiveResidues.CanProve(fit))
            warnings.Add(new(
                Doubt.PassivityUnproven,
                $"Passivity was checked on a grid only, since ports × order is over {Passivity.MaxPoles}."));
        if (!Modes.Mirror && options.Mirror is null && data.Band.From >= 0)
            notes.Add(
                Remark.Method,
                $"The model fits better without mirror modes, so it has none, and its response is not real.");
        if (Modes.PortDelays.ToArray().Any(delay => delay < 0))
            notes.Add(
                Remark.Found,
                $"A port delay is negative: a reference plane lies inside the device, or the data fixes only the "
                + $"delays' sum, as it does where little is reflected.");
    }

    private void Warn(MeasuredFitOptions options, PoleFit free)
    {
        double freeError = FreeSearch.Unweighted(free);
        if (FreeSearch.IsAtLimit(free, options))
            warnings.Add(new(
                Doubt.OrderLimit,
                $"The order stopped at {free.Basis.Order}, the most for this data, "
                + $"which may hold more detail."));
        if (options.Order is null
            && free.Correlation > 0.5
            && freeError > Math.Max(options.Accuracy, 0.02 * free.Traces.Size))
            warnings.Add(new(
                Doubt.NoStableModel,
                $"No stable model follows this data. "
                + $"Check its time convention, exp(−iωt) or exp(+jωt), and that its points resolve it."));
        if (RmsError > 3 * Math.Max(freeError, options.Promised ?? options.Accuracy) && RmsError > DataGain.Value - 1)
            warnings.Add(new(
                Doubt.ConstraintsCost,
                $"The model is off by {RmsError:g2} rms, "
                + $"where one that need not be passive or real is off by {freeError:g2}."));
    }
}
