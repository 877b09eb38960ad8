namespace QnmFast.Structures;

/// <summary>How finely a grating is resolved. A stack is exact and ignores this.</summary>
public sealed record SolverOptions
{
    /// <summary>
    /// Harmonics are added until S changes by less than this at a few frequencies and, where a band is given, until each line moves
    /// by less than ten times this share of its width.
    /// </summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>A fixed odd number of harmonics, in place of the tolerance.</summary>
    public int? Harmonics { get; init; }
}

/// <summary>A structure's S, solved frequency by frequency. Immutable and thread-safe.</summary>
public sealed class DirectSolver
{
    private const int MostHarmonics = 2001;

    private const double MostWavelengths = 1e14;

    private readonly WaveSolver solver;
    private readonly double highest;

    /// <summary>
    /// Plans for frequencies up to <paramref name="highestFrequency"/>. A grating's harmonics are judged at four frequencies, which is
    /// quick but blind to sharp lines; <see cref="ForBand"/> is not.
    /// </summary>
    public DirectSolver(Structure structure, double highestFrequency, SolverOptions? options = null)
        : this(structure, highestFrequency, options, search => search.UpTo(highestFrequency), null)
    {
    }

    private DirectSolver(
        Structure structure,
        double highestFrequency,
        SolverOptions? options,
        Func<HarmonicSearch, int> choose,
        RunOptions? run)
    {
        ArgumentNullException.ThrowIfNull(structure);
        options ??= new();
        if (!(highestFrequency >= 0 && double.IsFinite(highestFrequency) && options.Tolerance > 0))
            throw new ArgumentException("The highest frequency must be finite and not negative, and the tolerance positive.");
        if (options.Harmonics is { } given && (given is < 1 or > MostHarmonics || given % 2 == 0))
            throw new ArgumentException(Invariant($"The number of harmonics must be odd, from 1 to {MostHarmonics}."), nameof(options));
        var search = new HarmonicSearch(structure, options.Tolerance, (run ?? new() { Threads = 1 }) with { Progress = null });
        (Structure, highest) = (structure, highestFrequency);
        Harmonics = !structure.IsGrating ? 1 : options.Harmonics ?? choose(search);
        solver = WaveSolver.For(structure, Harmonics);
        Lines = search.Lines;
        List<string> warnings = [.. structure.GainWarning, .. search.Warnings];
        if (highestFrequency > structure.Cutoff)
            warnings.Add(Invariant($"Past {structure.Cutoff:g6} the grating diffracts, so the two ports no longer hold all the power."));
        Warnings = warnings;
    }

    /// <summary>The structure.</summary>
    public Structure Structure { get; }

    /// <summary>The Fourier harmonics in use; 1 for a stack.</summary>
    public int Harmonics { get; }

    /// <summary>Reasons to doubt the results, or to read them with care.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The lines that the harmonics were judged by.</summary>
    internal TrackedLine[] Lines { get; }

    /// <summary>
    /// Plans for one band, which may be a single frequency. A grating's harmonics are judged there, and by how far each line moves.
    /// </summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">The frequencies that will be asked for.</param>
    /// <param name="options">How finely a grating is resolved.</param>
    /// <param name="run">Threads and cancellation; null for the calling thread.</param>
    public static DirectSolver ForBand(Structure structure, FrequencyBand band, SolverOptions? options = null, RunOptions? run = null)
    {
        if (band.From != band.To)
            band.Check();
        return new DirectSolver(structure, StructureFit.Highest(band), options, search => search.Within(StructureFit.Unsigned(band)), run);
    }

    /// <summary>Writes S₁₁, S₁₂, S₂₁, S₂₂ at each frequency, on the calling thread unless <paramref name="run"/> is given.</summary>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null)
    {
        FrequencyGrid.CheckSweep(frequencies, s, 4, nameof(s));
        double[] f = [.. frequencies];
        if (Structure.IsGrating && Array.Exists(f, frequency => Math.Abs(frequency) > highest))
            throw new ArgumentException(Invariant($"The harmonics were chosen for frequencies up to {highest}."), nameof(frequencies));
        if (Array.FindIndex(f, frequency => Math.Abs(frequency) * Structure.OpticalThickness > MostWavelengths) is >= 0 and int far)
        {
            throw new ArgumentException(
                Invariant($"At {f[far]} the structure is over {MostWavelengths:g1} wavelengths thick, so its phase has no digits. Check the ")
                    + "unit.",
                nameof(frequencies));
        }

        var result = new Complex[s.Length];
        (run ?? new() { Threads = 1 }).ForBlocks(f.Length, Structure.IsGrating ? 1 : 1024, (first, end) =>
        {
            for (int i = first; i < end; i++)
                solver.Scatter(f[i], result.AsSpan(4 * i, 4));
        });
        if (Array.FindIndex(result, entry => !Complex.IsFinite(entry)) is >= 0 and int bad)
            throw new NumericalException(Invariant($"S is not finite at {f[bad / 4]}."));
        result.CopyTo(s);
    }

    /// <summary>Every order that can travel in the densest material, and four more on each side.</summary>
    internal static int FewestHarmonics(Structure structure, double frequency)
    {
        double index = structure.Layers.SelectMany(layer => layer.Segments).Select(segment => segment.Epsilon.Magnitude)
            .Concat([structure.Options.FrontEpsilon, structure.Options.BackEpsilon]).Max(Math.Sqrt);
        double orders = Math.Ceiling(frequency * structure.Options.Period.GetValueOrDefault() * (index + Math.Abs(structure.Tangential)));
        return 2 * (int)Math.Min(orders + 4, MostHarmonics) + 1;
    }
}
