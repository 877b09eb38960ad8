using System.Numerics.Tensors;

namespace QnmFast.Structures;

/// <summary>A structure's S, solved frequency by frequency. Thread-safe.</summary>
/// <remarks>
/// Every solve is checked for gain, for power that is not accounted for, and for reciprocity, as far as each applies.
/// One that is off by over 1e-3 throws, and one that is off by over 1e-6 adds to <see cref="Warnings"/>.
/// </remarks>
public sealed partial class DirectSolver
{
    private const double MostWavelengths = 1e14;

    /// <summary>A stack's solves are so quick that a thread takes this many at once, and checks this many.</summary>
    private const int StackBlock = 4096, CheckedAtOnce = 256;

    private static readonly RunOptions OneThread = new() { Threads = 1 };

    private readonly Diagnostic[] warnings;
    private readonly double highest;
    private Discretization plan;
    private SolveAudit audit;
    private double opticalThickness;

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
        audit = new SolveAudit(structure, mayBeLossless: Array.Exists(across, each => !each.IsLossy));

        Structure? closed = Array.Find(across, each => !each.HasBackPort);
        Ports = PortsOf(structure, across);
        List<Diagnostic> notes = [.. Diagnostic.Of(structure.Notes), .. plan.Notes];
        if (closed is not null)
            notes.Add(Remark.Layout, WhyOneSided(closed, inPart: Array.Exists(across, each => each.HasBackPort)));
        if (Ports == 4)
            notes.Add(Remark.Layout, WhichPorts(structure.Options.Polarization));
        Notes = Diagnostic.AsLines([.. notes, .. SolverDoubts.OfSkins(structure, highest)]);
        Diagnostic[] diffraction = SolverDoubts.OfDiffraction(structure, highest, Harmonics);
        Diagnostic[] incoherence = SolverDoubts.OfIncoherence(structure, highest);
        warnings = [.. structure.GainWarning, .. plan.Warnings, .. diffraction, .. incoherence];
    }

    /// <summary>The structure.</summary>
    public Structure Structure { get; }

    /// <summary>The number of ports: two for each polarization, or one where the far side carries no wave.</summary>
    public int Ports { get; private set; }

    /// <summary>The Fourier harmonics in use; 1 for a stack.</summary>
    public int Harmonics => plan.Harmonics;

    /// <summary>What the solver chose or assumed, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reasons to doubt the results, or to read them with care. A doubtful solve adds one.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.AsLines([.. warnings, .. audit.Warnings]);

    /// <summary>The part of <see cref="Warnings"/> that the solves so far have added. Read it after a sweep.</summary>
    public IReadOnlyList<string> SolveWarnings => Diagnostic.AsLines(audit.Warnings);

    /// <summary>Whether power may leave by waves that are no port, so that S does not tell the absorption.</summary>
    internal bool HasStrayPower => highest > Structure.Cutoff || plan.Solver is CrossedSolver { MayConvert: true };

    /// <summary>The warning that some orders which travel are not among the harmonics; null if all are.</summary>
    internal Diagnostic? OrdersLeftOut => Array.Find(warnings, warning => warning.Doubt == Doubt.OrdersLeftOut);

    internal Discretization Plan => plan;

    /// <summary>
    /// Plans for one band, which may be a single frequency.
    /// A grating's harmonics are judged there, and by how far each line moves.
    /// </summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">The frequencies that will be asked for.</param>
    /// <param name="options">How finely a grating is resolved.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    /// <exception cref="ArgumentException">A material does not hold throughout the band.</exception>
    public static DirectSolver ForBand(
        Structure structure,
        FrequencyBand band,
        SolverOptions? options = null,
        RunOptions? run = null)
    {
        if (band.From != band.To || !double.IsFinite(band.To))
            band.Check();
        var solver = new DirectSolver(structure, StructureFit.Unsigned(band), options, followsLines: true, run);
        run?.Progress?.Report(1);
        return solver;
    }

    /// <summary>
    /// Writes S row by row at each frequency, on the calling thread unless <paramref name="run"/> is given.
    /// </summary>
    /// <exception cref="ArgumentException">The structure is incoherent.</exception>
    /// <exception cref="NumericalException">A solve failed its checks.</exception>
    public void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, RunOptions? run = null)
    {
        Structure.RequireCoherence("complex S");
        Sweep(frequencies, s, Ports, run);
    }

    /// <summary>
    /// Writes at <c>[f * Ports + q]</c> the share of the power into port q that the materials absorb.
    /// An opaque far side is one of them.
    /// Unlike <see cref="SpectrumMath.Absorption"/>, it leaves out what is diffracted or changes its polarization.
    /// </summary>
    /// <exception cref="NumericalException">A solve failed its checks.</exception>
    public void Absorption(ReadOnlySpan<double> frequencies, Span<double> absorbed, RunOptions? run = null)
    {
        FrequencyGrid.CheckFinite(frequencies);
        long shares = (long)frequencies.Length * Ports;
        ModeChecks.CheckLength(absorbed.Length, shares, nameof(absorbed), "frequencies × ports");
        double[] result = new double[absorbed.Length];
        SolveEach([.. frequencies], run, (i, s, stray) =>
        {
            for (int port = 0; port < Ports; port++)
                result[i * Ports + port] = SolveAudit.Absorbed(s, stray, port);
        });
        if (Array.FindIndex(result, double.IsNaN) is >= 0 and int unknown)
        {
            throw ErrorText.Refusal(
                $"harmonics: {Harmonics} are too few to tell what is diffracted at "
                + $"{Phrase.At(frequencies[unknown / Ports])} from what is absorbed. Give more.");
        }

        result.CopyTo(absorbed);
    }

    /// <summary>Reasons to doubt the curve through the results on a grid: it may step over the fringes.</summary>
    public IReadOnlyList<string> GridWarnings(ReadOnlySpan<double> frequencies)
    {
        FrequencyGrid.CheckFinite(frequencies);
        return Diagnostic.AsLines(Fringes.Warnings(Structure, frequencies.ToArray()));
    }

    /// <summary>The solver of the same stack with other thicknesses, which its structure does not show.</summary>
    internal DirectSolver WithThicknesses(double[] thicknesses)
    {
        var stack = (StackSweep)plan.Solver;
        var other = (DirectSolver)MemberwiseClone();
        other.plan = new Discretization(stack.With(thicknesses), Harmonics);
        other.audit = audit.Fresh();
        other.opticalThickness *= stack.Thickness > 0 ? thicknesses.Sum() / stack.Thickness : 1;
        return other;
    }

    /// <summary>The same solver with only its first ports.</summary>
    internal DirectSolver WithPorts(int ports)
    {
        var other = (DirectSolver)MemberwiseClone();
        other.Ports = ports;
        return other;
    }

    /// <summary>
    /// S for a given number of ports, or its magnitudes if the structure is incoherent. Ports that it lacks have zeros.
    /// </summary>
    internal void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s, int ports, RunOptions? run)
    {
        int entries = ports * ports;
        FrequencyGrid.CheckSweep(frequencies, s, entries, nameof(s));
        if (run is null && ports == 2 * plan.Solver.Polarizations)
        {
            CheckFrequencies(frequencies);
            Span<double> stray = stackalloc double[CheckedAtOnce * ports];
            for (int first = 0; first < frequencies.Length; first += CheckedAtOnce)
            {
                int count = Math.Min(CheckedAtOnce, frequencies.Length - first);
                Solve(frequencies.Slice(first, count), s.Slice(first * entries, count * entries), stray);
            }

            return;
        }

        var result = new Complex[s.Length];
        SolveEach([.. frequencies], run, (i, whole, stray) =>
        {
            for (int row = 0; row < ports; row++)
                whole.Slice(row * stray.Length, ports).CopyTo(result.AsSpan(i * entries + row * ports));
        });
        result.CopyTo(s);
    }

    /// <summary>The ports that a solver for a band would have.</summary>
    internal static int PortsOf(Structure structure, FrequencyBand band) =>
        PortsOf(structure, Dispersion.Across(structure, band));

    private static int PortsOf(Structure structure, Structure[] across) =>
        structure.PortsPerSide * (across.All(each => each.HasBackPort) ? 2 : 1);

    /// <summary>From zero; or, for materials that may not reach so far, an octave or what they have of it.</summary>
    private static FrequencyBand Below(Structure structure, double highest)
    {
        ArgumentNullException.ThrowIfNull(structure);
        if (!(highest >= 0 && double.IsFinite(highest)))
            throw new ArgumentException("The highest frequency must be finite and not negative.");
        double lowest = structure.IsDispersive ? Math.Max(highest / 2, Dispersion.Range(structure).From) : 0;
        return new FrequencyBand(Math.Min(lowest, highest), highest);
    }

    private static Phrase WhichPorts(Polarization polarization) => polarization == Polarization.Circular
        ? (Phrase)$"The ports are the right and the left hand in front, then behind, so S31 keeps the right hand."
        : (Phrase)$"The ports are x and y in front, then x and y behind, so S31 is the transmission of x.";

    private static Phrase WhyOneSided(Structure closed, bool inPart)
    {
        string cause = closed.BackEpsilon.Imaginary == 0 || Structure.IsTransparent(closed.BackEpsilon)
            ? "The wave is totally reflected"
            : "The far side absorbs";
        return $"{cause}{(inPart ? " in part of the band" : "")}, "
            + $"so there is no port behind the layers, and S is the reflection alone.";
    }

    /// <summary>Such as " with 21 harmonics"; nothing for a stack.</summary>
    internal string InHarmonics => Harmonics > 1 ? $" with {Harmonics} harmonics" : "";

    /// <summary>Hands on each frequency's index, and its checked solve for the ports of both sides.</summary>
    private void SolveEach(
        double[] frequencies, RunOptions? run, Action<int, ReadOnlySpan<Complex>, ReadOnlySpan<double>> take)
    {
        CheckFrequencies(frequencies);
        int ports = 2 * plan.Solver.Polarizations, entries = ports * ports;
        (run ?? OneThread).ForBlocks(frequencies.Length, Structure.IsGrating ? 1 : StackBlock, (first, end) =>
        {
            int most = Math.Min(CheckedAtOnce, end - first);
            (Complex[] s, double[] stray) = (new Complex[most * entries], new double[most * ports]);
            for (; first < end; first += most)
            {
                int count = Math.Min(most, end - first);
                Solve(frequencies.AsSpan(first, count), s.AsSpan(0, count * entries), stray);
                for (int i = 0; i < count; i++)
                    take(first + i, s.AsSpan(i * entries, entries), stray.AsSpan(i * ports, ports));
            }
        });
    }

    private void Solve(ReadOnlySpan<double> frequencies, Span<Complex> s, Span<double> stray)
    {
        stray = stray[..(2 * plan.Solver.Polarizations * frequencies.Length)];
        plan.Solver.Sweep(frequencies, s, stray);
        audit.Check(frequencies, s, stray);
    }

    private void CheckFrequencies(ReadOnlySpan<double> frequencies)
    {
        double largest = frequencies.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(frequencies));
        if (Structure.IsGrating && largest > highest)
            throw new ArgumentException(
                Invariant($"The harmonics were chosen for frequencies up to {highest}."), nameof(frequencies));
        if (largest * opticalThickness > MostWavelengths)
        {
            throw ErrorText.Refusal(
                $"At {Phrase.At(largest)} the structure is over {MostWavelengths:g1} wavelengths thick, "
                + $"so its phase has no digits. Check the unit.",
                nameof(frequencies));
        }
    }
}
