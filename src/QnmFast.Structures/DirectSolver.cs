namespace QnmFast.Structures;

/// <summary>How finely a grating is resolved. A stack is exact and ignores this.</summary>
public sealed record SolverOptions
{
    /// <summary>
    /// Harmonics are added until S changes by less than this at a few frequencies; next to a sharp line it is less accurate.
    /// </summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>A fixed odd number of harmonics, in place of the tolerance.</summary>
    public int? Harmonics { get; init; }
}

/// <summary>A structure's S, solved frequency by frequency. Immutable and thread-safe.</summary>
public sealed class DirectSolver
{
    private const int MostAutomaticHarmonics = 301, MostHarmonics = 2001;

    private readonly WaveSolver solver;
    private readonly double highest;

    /// <summary>Plans for frequencies up to <paramref name="highestFrequency"/>.</summary>
    public DirectSolver(Structure structure, double highestFrequency, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        options ??= new();
        if (!(highestFrequency >= 0 && double.IsFinite(highestFrequency) && options.Tolerance > 0))
            throw new ArgumentException("The highest frequency must be finite and not negative, and the tolerance positive.");
        if (options.Harmonics is { } given && (given is < 1 or > MostHarmonics || given % 2 == 0))
            throw new ArgumentException(Invariant($"The number of harmonics must be odd, from 1 to {MostHarmonics}."), nameof(options));
        List<string> warnings = [.. structure.GainWarning];
        (Structure, highest) = (structure, highestFrequency);
        Harmonics = !structure.IsGrating ? 1 : options.Harmonics ?? Converge(options.Tolerance, warnings);
        solver = WaveSolver.For(structure, Harmonics);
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

    /// <summary>Writes S₁₁, S₁₂, S₂₁, S₂₂ at each frequency, on the calling thread unless <paramref name="run"/> is given.</summary>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null)
    {
        FrequencyGrid.CheckSweep(frequencies, s, 4, nameof(s));
        double[] f = [.. frequencies];
        if (Structure.IsGrating && Array.Exists(f, frequency => Math.Abs(frequency) > highest))
            throw new ArgumentException(Invariant($"The harmonics were chosen for frequencies up to {highest}."), nameof(frequencies));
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

    private int Converge(double tolerance, List<string> warnings)
    {
        Complex[] Probe(int harmonics)
        {
            var probe = new GratingSolver(Structure, harmonics);
            var s = new Complex[16];
            for (int i = 0; i < 4; i++)
                probe.Scatter(highest * (0.987 - 0.183 * i), s.AsSpan(4 * i));
            return s;
        }

        int harmonics = FewestHarmonics(Structure, highest);
        if (harmonics > MostAutomaticHarmonics / 2)
            throw new ArgumentException(
                Invariant($"At frequency {highest} the period is too many wavelengths long; frequencies are in c/length."));
        double change = double.NaN;
        for (Complex[] coarse = Probe(harmonics); harmonics < MostAutomaticHarmonics && !(change <= tolerance);)
        {
            Complex[] fine = Probe(harmonics = Math.Min((3 * harmonics / 2) | 1, MostAutomaticHarmonics));
            (change, coarse) = (fine.Zip(coarse, (a, b) => (a - b).Magnitude).Aggregate(Math.Max), fine);
        }

        if (!(change <= tolerance))
            warnings.Add(Invariant($"With {harmonics} harmonics S still changes by {change:g2}, which is more than the tolerance."));
        return harmonics;
    }
}
