using QnmFast.Families;

namespace QnmFast;

/// <summary>
/// A device's S over a band and a box of parameters, from a few hundred solves. At any parameters it gives a spectrum,
/// modes and derivatives in microseconds. Immutable and thread-safe.
/// </summary>
public sealed class Family
{
    /// <summary>The most parameters. The terms grow as a power of their number.</summary>
    public const int MaxParameters = 8;

    private readonly Box box;

    internal Family(IReadOnlyList<ParameterRange> parameters, FrequencyBand band, Patch[] patches, double error)
    {
        Parameters = [.. parameters];
        Band = band;
        box = Box.Of(parameters, band);
        Patches = patches;
        Error = error;
        Ports = (int)Math.Sqrt(patches[0].Entries);
    }

    /// <summary>The parameters and their ranges.</summary>
    public IReadOnlyList<ParameterRange> Parameters { get; }

    /// <summary>The band.</summary>
    public FrequencyBand Band { get; }

    /// <summary>The number of ports.</summary>
    public int Ports { get; }

    /// <summary>The largest error found in an entry of S, at solves that the fit had not used.</summary>
    public double Error { get; }

    /// <summary>The solves that it took, checks included.</summary>
    public int Solves { get; internal init; }

    /// <summary>That error holds inside lines down to this decay, and at this distance from narrower ones.</summary>
    public double NarrowestDecay => Slice.Resolution * Band.Width / 2;

    /// <summary>What was found, in words.</summary>
    public IReadOnlyList<string> Notes => Diagnostic.Note(
        Remark.Found,
        $"{Solves} direct solves gave a family of {Patches.Sum(patch => patch.Terms.Count)} terms "
        + $"in {Patches.Length} box(es); "
        + $"its error in S is {Error:g2}, measured at parameters that it was not fitted to.");

    /// <summary>Reasons to doubt it; usually none.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Patch[] Patches { get; }

    /// <summary>Chooses where to solve, and fits. The result is the same on any number of threads.</summary>
    /// <param name="solver">Called from several threads at once, if <paramref name="run"/> allows it.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="band">The frequencies.</param>
    /// <param name="parameters">The parameters. S has to be smooth in each, so keep the solver's mesh fixed.</param>
    /// <param name="options">The accuracy, the limit on solves, any cutoffs, and where to keep the samples.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    /// <exception cref="NumericalException">The solver threw, or gave a value that is not finite.</exception>
    public static Family FromSolver(
        FamilySolver solver,
        int ports,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        FamilyOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(solver);
        options ??= new FamilyOptions();
        run ??= new RunOptions { Threads = 1 };
        Box box = Check(parameters, band, options);
        FamilySamples samples = options.Samples ?? new FamilySamples(parameters.Count, ports);
        if ((samples.Parameters, samples.Ports) != (parameters.Count, ports))
            throw new ArgumentException("The samples have another number of parameters or of ports.");
        var log = new SolveLog(solver, samples, options.MaxSolves, run);
        CheckedPatch[] patches = new FamilySearch(box, CutoffsOf(box, options), options, log, run).Run();
        run.Progress?.Report(1);
        return Of(parameters, band, patches, samples.Count, options.Accuracy);
    }

    /// <summary>Fits given samples, such as another solver's, and keeps some of them aside as checks.</summary>
    /// <param name="samples">The samples, in any order. Those outside the box are not used.</param>
    /// <param name="band">The frequencies.</param>
    /// <param name="parameters">The parameters.</param>
    /// <param name="options">The accuracy and any cutoffs.</param>
    /// <param name="run">Cancellation.</param>
    /// <exception cref="ArgumentException">There are too few.</exception>
    public static Family FromSamples(
        FamilySamples samples,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        FamilyOptions? options = null,
        RunOptions? run = null)
    {
        options ??= new FamilyOptions();
        CheckedPatch patch = Given(samples, band, parameters, options, run).Best ?? throw new ArgumentException(
            $"{samples.Count} sample(s) are too few for a family, or they lie at too few parameters.");
        return Of(parameters, band, [patch], samples.Count, options.Accuracy);
    }

    /// <summary>
    /// The points to solve at next, end to end, for a caller that runs its own loop: add them, and ask again.
    /// There are none once <see cref="FromSamples"/> would meet its accuracy, or when more solves cannot help it.
    /// </summary>
    public static double[] NextPoints(
        FamilySamples samples,
        int count,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        FamilyOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        options ??= new FamilyOptions();
        GivenSamples given = Given(samples, band, parameters, options, run);
        bool isDone = given.IsHopeless || given.Best?.Error.Size <= options.Accuracy;
        count = isDone ? 0 : Math.Min(count, options.MaxSolves - samples.Count);
        return count > 0 ? [.. given.Next(count).SelectMany(point => point)] : [];
    }

    /// <summary>Writes S at some parameters, laid out as by <see cref="ScatteringModel.Sweep"/>.</summary>
    /// <exception cref="ArgumentException">A parameter or a frequency lies outside the family.</exception>
    public void Sweep(ReadOnlySpan<double> parameters, ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        CheckOne(parameters);
        new FamilyBatch(this, frequencies).Sweep(parameters, s);
    }

    /// <summary>Writes the derivative of S in one parameter, counted from 0, in the same layout.</summary>
    public void Derivative(
        ReadOnlySpan<double> parameters, int parameter, ReadOnlySpan<double> frequencies, Span<Complex> slopes)
    {
        CheckIndex(parameter);
        CheckSweep(parameters, frequencies, slopes);
        FamilySlopes.InParameter(this, [.. parameters], parameter, frequencies, slopes);
    }

    /// <summary>Writes the group delay of each entry, in 1/(frequency unit), in the same layout.</summary>
    public void GroupDelay(ReadOnlySpan<double> parameters, ReadOnlySpan<double> frequencies, Span<double> delays)
    {
        CheckSweep(parameters, frequencies, delays);
        FamilySlopes.Delays(this, parameters, frequencies, delays);
    }

    /// <summary>The resonances in the band at some parameters, by rising frequency, bound states included.</summary>
    public IReadOnlyList<FamilyResonance> Resonances(ReadOnlySpan<double> parameters)
    {
        CheckOne(parameters);
        return FamilyResonance.Of(this, [.. parameters]);
    }

    /// <summary>Follows every resonance along one parameter, through crossings and into bound states.</summary>
    /// <param name="parameters">The values of all parameters, of which that one's is ignored.</param>
    /// <param name="parameter">The one that moves, counted from 0.</param>
    /// <param name="values">Its values.</param>
    /// <returns>The resonances at each value, each with a <see cref="FamilyResonance.Mode"/>.</returns>
    public IReadOnlyList<IReadOnlyList<FamilyResonance>> Track(
        ReadOnlySpan<double> parameters, int parameter, ReadOnlySpan<double> values)
    {
        CheckIndex(parameter);
        ModeChecks.CheckLength(parameters.Length, Parameters.Count, nameof(parameters), "one for each parameter");
        var tracker = new Tracker(this, [.. parameters], parameter);
        return [.. values.ToArray().Select(tracker.MoveTo)];
    }

    /// <summary>One table for some parameters, which is unitary if the device is lossless and reciprocal.</summary>
    public FitResult Modes(ReadOnlySpan<double> parameters, RunOptions? run = null)
    {
        CheckOne(parameters);
        return FamilyTable.Of(this, [.. parameters], run);
    }

    /// <summary>Whether some parameters lie in the box.</summary>
    public bool Holds(ReadOnlySpan<double> parameters) =>
        parameters.Length == Parameters.Count && box.Contains(parameters);

    /// <summary>One frequency is no band, but a map or a yield at one wavelength is a common wish.</summary>
    internal static FrequencyBand BandHolding(FrequencyBand wanted)
    {
        const double Narrowest = 1e-4;
        return wanted with { From = Math.Min(wanted.From, wanted.To - Narrowest * Math.Abs(wanted.To)) };
    }

    internal Patch PatchAt(ReadOnlySpan<double> parameters, double frequency)
    {
        foreach (Patch patch in Patches)
        {
            if (patch.Box.Contains(parameters) && patch.Box.Band.Contains(frequency))
                return patch;
        }

        throw new ArgumentException("The point lies on the edge of the family, and outside it by a rounding.");
    }

    /// <summary>Refuses any of some designs that lies outside the box.</summary>
    internal void CheckInside(ReadOnlySpan<double> designs)
    {
        for (int i = 0; i < designs.Length; i++)
        {
            ParameterRange range = Parameters[i % Parameters.Count];
            if (!new FrequencyBand(range.From, range.To).Contains(designs[i]))
            {
                throw new ArgumentException(
                    Invariant($"{range.Name} is {designs[i]}, ")
                    + Invariant($"and the family holds from {range.From} to {range.To} only."));
            }
        }
    }

    internal void CheckBand(ReadOnlySpan<double> frequencies)
    {
        FrequencyGrid.CheckFinite(frequencies);
        if (!Band.ContainsAll(frequencies))
            throw ErrorText.Refusal($"The family holds from {Band}, and some frequencies lie outside that.");
    }

    internal static Box Check(IReadOnlyList<ParameterRange> parameters, FrequencyBand band, FamilyOptions options)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        options.Check();
        band.CheckResolvable();
        if (parameters.Count is 0 or > MaxParameters)
        {
            throw new ArgumentException(
                $"A family has from 1 to {MaxParameters} parameters, not {parameters.Count}. "
                + "Tie some together by a formula, or solve each design directly.");
        }

        if (parameters.CountBy(range => range.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"{repeated} is varied twice.");
        return Box.Of(parameters, band);
    }

    private static GivenSamples Given(
        FamilySamples samples,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        FamilyOptions options,
        RunOptions? run)
    {
        ArgumentNullException.ThrowIfNull(samples);
        Box box = Check(parameters, band, options);
        ModeChecks.CheckLength(parameters.Count, samples.Parameters, nameof(parameters), "those of the samples");
        return new GivenSamples(box, CutoffsOf(box, options), samples, options.Accuracy, run ?? new RunOptions());
    }

    private static Cutoff[] CutoffsOf(Box box, FamilyOptions options) =>
        [.. options.Cutoffs.Select(frequency => Cutoff.Of(box, frequency))];

    private static Family Of(
        IReadOnlyList<ParameterRange> parameters,
        FrequencyBand band,
        CheckedPatch[] patches,
        int solves,
        double accuracy)
    {
        Miss worst = Miss.Worst(patches.Select(each => each.Error));
        List<Diagnostic> warnings = [];
        if (!(worst.Size <= accuracy))
        {
            string place = string.Join(", ", parameters.Select((p, k) => Invariant($"{p.Name} = {worst.Point[k]:g6}")));
            warnings.Add(new(
                Doubt.AccuracyMissed,
                $"The accuracy of {accuracy:g2} was not reached: S is off by {worst.Size:g2} "
                + $"at {place} and {Phrase.AtFrequency(worst.Point[^1], 9)}, and may be by more elsewhere. "
                + $"{patches.First(each => each.Error == worst).Shortfall}"));
        }

        // No error under a tenth of the accuracy can be vouched for from so few checks.
        double error = Math.Max(worst.Size, accuracy / 10);
        return new Family(parameters, band, [.. patches.Select(each => each.Patch)], error)
        {
            Solves = solves,
            Warnings = Diagnostic.AsLines(warnings),
        };
    }

    private void CheckSweep<T>(ReadOnlySpan<double> parameters, ReadOnlySpan<double> frequencies, Span<T> values)
    {
        CheckOne(parameters);
        CheckBand(frequencies);
        ModeChecks.CheckLength(values.Length, (long)frequencies.Length * Ports * Ports, "output", "points × entries");
    }

    private void CheckIndex(int parameter)
    {
        if (parameter < 0 || parameter >= Parameters.Count)
            throw new ArgumentException($"Of {Parameters.Count} parameter(s), none has the index {parameter}.");
    }

    private void CheckOne(ReadOnlySpan<double> parameters)
    {
        ModeChecks.CheckLength(parameters.Length, Parameters.Count, nameof(parameters), "one for each parameter");
        CheckInside(parameters);
    }
}
