using QnmFast.Fitting;

namespace QnmFast;

/// <summary>
/// The modes that give a device's S on a band, found from S at a few real frequencies. Lossless, reciprocal data gives
/// an ordinary <see cref="ModeSet"/>, unitary and symmetric to rounding; any other gives a general one with stable
/// poles. Immutable and thread-safe.
/// </summary>
public sealed class BandFit
{
    private readonly Validation[] pieces;
    private readonly ModelChain chain;
    private readonly bool reachedLimit;

    private BandFit(FittedPiece[] pieces, int solves, bool reachedLimit)
        : this(
            [.. pieces.Select(piece => piece.Validation)],
            solves,
            reachedLimit,
            [.. pieces.Select(piece => Marked(piece.Table, piece.Error, [piece.Validation]))],
            Peak.Worst(pieces.Select(piece => piece.Error)))
    {
    }

    private BandFit(Validation[] pieces, int solves, bool reachedLimit, ModeSet[] tables, Peak error)
    {
        this.pieces = pieces;
        this.reachedLimit = reachedLimit;
        Solves = solves;
        Tables = tables;
        Error = error;
        ScatteringModel[] models = Array.ConvertAll(tables, table => ScatteringModel.Create(table));
        chain = new ModelChain(models);
        HiddenWidth = pieces.Max(piece => piece.HiddenWidth());
        IsConfirmed = Error.Value <= pieces[0].Precision.Accuracy && Array.TrueForAll(pieces, piece => piece.IsChecked);
        IEnumerable<Diagnostic> ofModels = models.SelectMany(model => Diagnostic.Of(model.Warnings)).Take(1);
        Warnings = Diagnostic.AsLines([.. FitWarnings.Of(this, pieces, reachedLimit), .. ofModels]);
    }

    /// <summary>The band.</summary>
    public FrequencyBand Band => new(pieces[0].Band.From, pieces[^1].Band.To);

    /// <summary>The number of ports.</summary>
    public int Ports => Tables[0].Ports;

    /// <summary>
    /// A table for each piece of the band, by rising frequency, with its <see cref="ModeSet.Band"/>, its background
    /// marked, and an error for each resonance. There is one unless the band holds a cutoff or too many modes for one
    /// fit; see <see cref="Join"/>.
    /// </summary>
    public IReadOnlyList<ModeSet> Tables { get; }

    /// <summary>The number of frequencies solved at, or of samples given.</summary>
    public int Solves { get; }

    /// <summary>The number of those that were kept out of a trial fit, to measure its error.</summary>
    public int Checks => pieces.Sum(piece => piece.Checks.Length);

    /// <summary>
    /// The largest error found in an entry of S: of the trial fit, at the checks and between them, or of the tables
    /// against a fit to every solve. It is never under a hundredth of the accuracy, since no less can be vouched for.
    /// </summary>
    public Peak Error { get; }

    /// <summary>Whether the error is within the accuracy asked for, with a check inside every line.</summary>
    public bool IsConfirmed { get; }

    /// <summary>
    /// A line of full contrast that is narrower than this, at half height, could have escaped the checks.
    /// </summary>
    public double HiddenWidth { get; }

    /// <summary>Reasons to doubt the tables; usually none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The same, in the shape that every fit has.</summary>
    public FitResult Result => new(this, Solves, [.. Describe($"{Solves} samples"), .. Diagnostic.Of(Warnings)]);

    /// <summary>Chooses where to solve, and fits. The result is the same on any number of threads.</summary>
    /// <param name="solver">
    /// Called with a few frequencies at a time; from several threads at once, if <paramref name="run"/> allows it.
    /// </param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="band">Where the tables have to hold.</param>
    /// <param name="options">The accuracy, the limit on solves, and any cutoffs.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    /// <exception cref="NumericalException">
    /// The solver threw, which is then the inner exception, or gave a value that is not finite.
    /// </exception>
    public static BandFit FromSolver(
        ScatteringSolver solver,
        int ports,
        FrequencyBand band,
        FitOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(solver);
        ModeChecks.CheckPorts(ports);
        options ??= new FitOptions();
        options.Check();
        band.CheckResolvable();
        var search = new SolverFit(solver, ports, options, run ?? new RunOptions { Threads = 1 });
        FittedPiece[] pieces = search.Run(band);
        return new BandFit(pieces, search.Solves, search.ReachedLimit);
    }

    /// <summary>Fits clean samples, of which it keeps some aside as checks.</summary>
    /// <param name="frequencies">The frequencies, in any order.</param>
    /// <param name="s">S at each, laid out as a sweep is.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="band">
    /// Where the tables have to hold; by default, the range of the samples. Samples outside it are not used.
    /// </param>
    /// <param name="options">The accuracy and any cutoffs.</param>
    /// <param name="run">Cancellation and progress.</param>
    /// <exception cref="ArgumentException">
    /// A sample is not finite, two at one frequency differ, or there are too few.
    /// </exception>
    public static BandFit FromSamples(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        FrequencyBand? band = null,
        FitOptions? options = null,
        RunOptions? run = null)
    {
        var data = new SampledBand(frequencies, s, ports, band, options ?? new FitOptions());
        return new BandFit(data.Fit(run), data.Count, reachedLimit: false);
    }

    /// <summary>
    /// The frequencies to solve at next, for a caller that runs its own loop: add them to the samples, and ask again.
    /// There are none once <see cref="FromSamples"/> would confirm its fit, or when more solves cannot help it.
    /// </summary>
    /// <param name="frequencies">The frequencies so far, in any order; there may be none if a band is given.</param>
    /// <param name="s">S at each, laid out as a sweep is.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="count">The most frequencies to give.</param>
    /// <param name="band">Where the tables have to hold; by default, the range of the samples.</param>
    /// <param name="options">The accuracy, the limit on solves, and any cutoffs.</param>
    /// <param name="run">Cancellation and progress.</param>
    public static double[] NextFrequencies(
        ReadOnlySpan<double> frequencies,
        ReadOnlySpan<Complex> s,
        int ports,
        int count,
        FrequencyBand? band = null,
        FitOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return new SampledBand(frequencies, s, ports, band, options ?? new FitOptions()).Next(count, run);
    }

    /// <summary>
    /// The same fit as one table for the whole band, with no more solves. Its error is measured anew.
    /// </summary>
    /// <param name="run">Cancellation.</param>
    /// <exception cref="NumericalException">The band holds too many modes for one table.</exception>
    public BandFit Join(RunOptions? run = null)
    {
        if (Tables.Count == 1)
            return this;
        (ModeSet table, Peak error) = JoinedTable.Build(pieces, run?.Cancellation ?? default);
        return new BandFit(pieces, Solves, reachedLimit, [Marked(table, error, pieces)], error);
    }

    /// <summary>
    /// Writes S at each frequency from the table that holds there, as <see cref="ScatteringModel.Sweep"/> does.
    /// </summary>
    /// <exception cref="ArgumentException">A frequency lies outside the band.</exception>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null)
    {
        FrequencyGrid.CheckSweep(frequencies, s, Ports * Ports, nameof(s));
        if (!Band.ContainsAll(frequencies))
            throw ErrorText.Refusal(
                $"The fit holds from {Band}, and some frequencies lie outside that.",
                nameof(frequencies));
        chain.Sweep(frequencies, s, run);
    }

    /// <summary>The trial fit's largest miss at the samples that it did not use.</summary>
    internal double CheckError => pieces.Max(piece => piece.CheckError);

    /// <summary>The lines that no check lies in.</summary>
    internal IEnumerable<SpectralLine> UncheckedLines => pieces.SelectMany(piece => piece.UncheckedLines);

    /// <summary>Whether the search ran out of solves.</summary>
    internal bool ReachedLimit => reachedLimit;

    /// <summary>The same fit, with an error of the solver's own added to each resonance's.</summary>
    internal BandFit WithPoleErrors(Func<Complex, Complex> errorOf)
    {
        ModeSet Widened(ModeSet table)
        {
            Complex[] errors = [.. table.PoleErrors.ToArray().Select((error, n) => error + errorOf(table.Poles[n]))];
            return new ModeSet(table.Poles, table.Couplings, Ports, table.Options with { PoleErrors = errors });
        }

        return new BandFit(pieces, Solves, reachedLimit, [.. Tables.Select(Widened)], Error);
    }

    /// <summary>What was found, from a source such as "14 direct solves".</summary>
    internal Diagnostic[] Describe(Phrase source)
    {
        static int ResonancesOf(ModeSet table) => Enumerable.Range(0, table.Count)
            .Count(n => !table.Background[n] && table.Band!.Value.Contains(table.Poles[n].Real));
        string inPieces = Tables.Count > 1 ? $", in {Tables.Count} pieces" : "";
        Phrase found = $"{source} gave {Tables.Sum(ResonancesOf)} resonance(s) from {Band}{inPieces}; "
            + $"the error in S is {Error.Value:g2}, measured with {Checks} of them held out.";
        Phrase hidden = $"A line narrower than {Phrase.Width(HiddenWidth, Band.Center, 1)} could hide between those.";
        return [new(Remark.Found, found), new(Remark.Accuracy, hidden)];
    }

    private static ModeSet Marked(ModeSet table, Peak error, Validation[] validation) =>
        Resonances.Mark(table, validation, error.Value);
}
