namespace QnmFast.Structures;

/// <summary>How finely a grating is resolved. A stack is exact and ignores this.</summary>
public sealed record SolverOptions
{
    private const int MostHarmonics = 2001;

    /// <summary>
    /// Harmonics are added until S changes by less than this at a few frequencies and, where a band is given, until
    /// each line moves by less than ten times this share of its width. With shapes or sheets, a line may move by this
    /// share of its frequency, and the median change in S may be ten times this.
    /// </summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>A fixed odd number of harmonics along the longer period, in place of the tolerance.</summary>
    public int? Harmonics { get; init; }

    internal void Check()
    {
        if (!(Tolerance > 0))
            throw new ArgumentException("The tolerance must be positive.");
        if (Harmonics is { } given && (given is < 1 or > MostHarmonics || given % 2 == 0))
            throw new ArgumentException(Invariant($"The number of harmonics must be odd, from 1 to {MostHarmonics}."));
    }
}

/// <summary>A structure's S, solved frequency by frequency. Immutable and thread-safe.</summary>
public sealed class DirectSolver
{
    private const double MostWavelengths = 1e14;

    private readonly Discretization plan;
    private readonly double highest, opticalThickness;

    /// <summary>
    /// Plans for frequencies up to <paramref name="highestFrequency"/>. A grating's harmonics are judged at four
    /// frequencies, which is quick but blind to sharp lines; <see cref="ForBand"/> is not.
    /// </summary>
    public DirectSolver(Structure structure, double highestFrequency, SolverOptions? options = null)
        : this(structure, Below(structure, highestFrequency), options, followsLines: false, run: null)
    {
    }

    internal DirectSolver(
        Structure structure,
        FrequencyBand band,
        SolverOptions? options,
        bool followsLines,
        RunOptions? run)
        : this(
            structure,
            band,
            () => Discretization.Choose(structure, band, options ?? new SolverOptions(), followsLines, run))
    {
    }

    /// <param name="structure">The structure.</param>
    /// <param name="band">Frequencies that are not negative.</param>
    /// <param name="discretize">Called once the materials are known to hold there.</param>
    internal DirectSolver(Structure structure, FrequencyBand band, Func<Discretization> discretize)
    {
        ArgumentNullException.ThrowIfNull(structure);
        Structure[] across = Dispersion.Across(structure, band);
        Structure = structure;
        highest = band.To;
        opticalThickness = across.Max(each => each.OpticalThickness);
        plan = discretize();

        Structure? closed = Array.Find(across, each => !each.HasBackPort);
        Ports = plan.Solver.Polarizations * (closed is null ? 2 : 1);
        List<string> notes =
            [.. structure.Media.Select(material => material.Note).OfType<string>().Distinct(), .. plan.Notes];
        if (closed is not null)
            notes.Add(WhyOneSided(closed, inPart: Array.Exists(across, each => each.HasBackPort)));
        if (Ports == 4)
            notes.Add("The ports are x and y in front, then x and y behind, so S31 is the transmission of x.");
        Notes = notes;
        List<string> warnings = [.. structure.GainWarning, .. plan.Warnings];
        if (structure.Cutoff is var cutoff && highest > cutoff)
            warnings.Add(
                $"Past {SpectralAxis.Say(cutoff)} the grating diffracts, so the ports no longer hold all the power.");
        Warnings = warnings;
    }

    /// <summary>The structure.</summary>
    public Structure Structure { get; }

    /// <summary>The number of ports: two for each polarization, or one where the far side carries no wave.</summary>
    public int Ports { get; }

    /// <summary>The Fourier harmonics in use; 1 for a stack.</summary>
    public int Harmonics => plan.Harmonics;

    /// <summary>What the solver chose or assumed, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reasons to doubt the results, or to read them with care.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Discretization Plan => plan;

    /// <summary>
    /// Plans for one band, which may be a single frequency. A grating's harmonics are judged there, and by how far each
    /// line moves.
    /// </summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">The frequencies that will be asked for.</param>
    /// <param name="options">How finely a grating is resolved.</param>
    /// <param name="run">Threads and cancellation; null for the calling thread.</param>
    /// <exception cref="ArgumentException">A material does not hold throughout the band.</exception>
    public static DirectSolver ForBand(
        Structure structure,
        FrequencyBand band,
        SolverOptions? options = null,
        RunOptions? run = null)
    {
        if (band.From != band.To || !double.IsFinite(band.To))
            band.Check();
        return new DirectSolver(structure, StructureFit.Unsigned(band), options, followsLines: true, run);
    }

    /// <summary>
    /// Writes S row by row at each frequency, on the calling thread unless <paramref name="run"/> is given.
    /// </summary>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null) =>
        Sweep(frequencies, s, Ports, run);

    /// <summary>The same for a given number of ports. Any that the structure lacks have zeros.</summary>
    internal void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, int ports, RunOptions? run)
    {
        int entries = ports * ports;
        FrequencyGrid.CheckSweep(frequencies, s, entries, nameof(s));
        double[] f = [.. frequencies];
        CheckFrequencies(f);

        var result = new Complex[s.Length];
        int allPorts = 2 * plan.Solver.Polarizations;
        (run ?? new RunOptions { Threads = 1 }).ForBlocks(f.Length, Structure.IsGrating ? 1 : 1024, (first, end) =>
        {
            Span<Complex> whole = stackalloc Complex[allPorts * allPorts];
            for (int i = first; i < end; i++)
            {
                plan.Solver.Scatter(f[i], whole);
                for (int row = 0; row < ports; row++)
                    whole.Slice(row * allPorts, ports).CopyTo(result.AsSpan(i * entries + row * ports));
            }
        });
        if (Array.FindIndex(result, entry => !Complex.IsFinite(entry)) is >= 0 and int bad)
            throw new NumericalException($"S is not finite at {SpectralAxis.Say(f[bad / entries], 17)}.");
        result.CopyTo(s);
    }

    /// <summary>From zero; or, for materials that may not reach so far, an octave or what they have of it.</summary>
    private static FrequencyBand Below(Structure structure, double highest)
    {
        ArgumentNullException.ThrowIfNull(structure);
        if (!(highest >= 0 && double.IsFinite(highest)))
            throw new ArgumentException("The highest frequency must be finite and not negative.");
        double lowest = structure.IsDispersive ? Math.Max(highest / 2, Dispersion.Range(structure).From) : 0;
        return new FrequencyBand(Math.Min(lowest, highest), highest);
    }

    private static string WhyOneSided(Structure closed, bool inPart)
    {
        string cause = closed.BackEpsilon.Imaginary == 0 || Structure.IsTransparent(closed.BackEpsilon)
            ? "The wave is totally reflected"
            : "The far side absorbs";
        return $"{cause}{(inPart ? " in part of the band" : "")}, so there is no port behind the layers, and S is the "
            + "reflection alone.";
    }

    private void CheckFrequencies(double[] frequencies)
    {
        double largest = frequencies.Select(Math.Abs).DefaultIfEmpty().Max();
        if (Structure.IsGrating && largest > highest)
            throw new ArgumentException(
                Invariant($"The harmonics were chosen for frequencies up to {highest}."), nameof(frequencies));
        if (largest * opticalThickness > MostWavelengths)
        {
            string thickness = Invariant($"At {SpectralAxis.Say(largest)} the structure is over {MostWavelengths:g1} ")
                + "wavelengths thick";
            throw new ArgumentException(
                $"{thickness}, so its phase has no digits. Check the unit.", nameof(frequencies));
        }
    }
}
