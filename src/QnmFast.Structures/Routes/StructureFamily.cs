namespace QnmFast.Structures;

/// <summary>A structure's <see cref="QnmFast.Family"/>, solved at one discretization over its whole box.</summary>
public sealed class StructureFamily
{
    /// <summary>A box in which more lines than this cross the band would take longer than solving directly.</summary>
    private const int MostLines = 200;

    /// <summary>Only cutoffs within this share of the band's width of it are worth a series.</summary>
    private const double CutoffReach = 0.25;

    private readonly RangeSolver solver;
    private readonly FrequencyBand band;
    private readonly int parameterCount;

    private StructureFamily(
        Structure structure,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions solving,
        FamilyOptions options,
        RunOptions run)
    {
        (this.band, parameterCount) = (band, parameters.Count);
        Family.Check(parameters, band, options);
        Structure[] probes = RangeSolver.Probes(structure, parameters);
        CheckSize(probes);
        solver = new RangeSolver(structure, band, parameters, solving, run);
        if (solver.ClosesInPart)
        {
            throw new ArgumentException(
                "The far side closes within these ranges, as it does at the angle of total reflection; "
                + "split them there. A map of the quantity layers takes them whole.");
        }

        options = options with { Cutoffs = [.. options.Cutoffs, .. Cutoffs(probes)] };
        Family = Family.FromSolver(Solve, solver.Ports, band, parameters, options, run);
        Notes = Diagnostic.Join(Family.Notes, solver.Notes);
        Warnings = Diagnostic.AsLines([.. solver.Warnings, .. Diagnostic.Of(Family.Warnings)]);
    }

    /// <summary>The family.</summary>
    public Family Family { get; }

    /// <summary>The Fourier harmonics of every solve; 1 for a stack.</summary>
    public int Harmonics => solver.Harmonics;

    /// <summary>What was found and assumed, in words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Reasons to doubt the family, from the solver and the fit.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Chooses the harmonics for the whole box, finds its cutoffs, and builds the family.</summary>
    /// <param name="structure">The structure.</param>
    /// <param name="band">Positive frequencies.</param>
    /// <param name="parameters">Some of its <see cref="Structure.Parameters"/>, with their ranges.</param>
    /// <param name="solving">How finely it is solved.</param>
    /// <param name="options">The family's accuracy and its limit on solves.</param>
    /// <param name="run">Threads, cancellation and progress; null for the calling thread.</param>
    public static StructureFamily Of(
        Structure structure,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions? solving = null,
        FamilyOptions? options = null,
        RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(structure);
        structure.RequireCoherence("modes, and no family of them");
        if (band.From < 0)
            throw new ArgumentException("A structure's family has no negative frequencies.");
        return new(structure, band, parameters, solving ?? new(), options ?? new(), run ?? new() { Threads = 1 });
    }

    /// <summary>A line appears for each half wavelength that the optical thickness gains.</summary>
    private void CheckSize(Structure[] probes)
    {
        double most = probes.Max(probe => 2 * band.To * probe.At(band.To).OpticalThickness);
        double least = probes.Min(probe => 2 * band.From * probe.At(band.To).OpticalThickness);
        if (most - least > MostLines)
        {
            throw new ArgumentException(
                Invariant($"About {most - least:f0} lines pass through this band and these ranges, ")
                + $"and a family takes {MostLines}. Narrow them, or solve directly.");
        }
    }

    /// <summary>The orders that graze an outer medium near the band, each as a function of the parameters.</summary>
    private IEnumerable<Func<double[], double>> Cutoffs(Structure[] probes)
    {
        if (!Array.TrueForAll(probes, probe => probe.IsGrating))
            return [];
        double reach = CutoffReach * band.Width;
        bool IsNear(GrazingOrder order)
        {
            double[] at = Array.ConvertAll(probes, order.Cutoff);
            return at.All(double.IsFinite) && at.Min() < band.To + reach && at.Max() > band.From - reach;
        }

        return GrazingOrder.Near(probes, band).Where(IsNear)
            .Select(order => (Func<double[], double>)(values => order.Cutoff(solver.At(values))));
    }

    /// <summary>Points with the same parameters share one solver.</summary>
    private void Solve(ReadOnlySpan<double> points, Span<Complex> s)
    {
        int entries = solver.Ports * solver.Ports;
        double[][] rows = [.. points.ToArray().Chunk(parameterCount + 1)];
        for (int first = 0; first < rows.Length;)
        {
            double[] values = rows[first][..^1];
            IEnumerable<double[]> same = rows.Skip(first).TakeWhile(row => row.AsSpan(..^1).SequenceEqual(values));
            double[] frequencies = [.. same.Select(row => row[^1])];
            var solved = new Complex[frequencies.Length * entries];
            solver.Solve(values, design => design.Sweep(frequencies, solved, solver.Ports, run: null));
            solved.CopyTo(s[(first * entries)..]);
            first += frequencies.Length;
        }
    }
}
