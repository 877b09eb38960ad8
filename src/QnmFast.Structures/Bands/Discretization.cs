namespace QnmFast.Structures;

/// <summary>A pole, and the error that its last move suggests, in its real and in its imaginary part.</summary>
internal readonly record struct TrackedLine(Complex Pole, Complex Error)
{
    public double Move => Error.Magnitude;

    /// <summary>The move in full widths of the line.</summary>
    public double Widths => Move / Math.Abs(2 * Pole.Imaginary);

    public static TrackedLine Moved(Complex from, Complex to) =>
        new(to, new Complex(Math.Abs(to.Real - from.Real), Math.Abs(to.Imaginary - from.Imaginary)));
}

/// <summary>A solver that is fine enough for a band, and what was learnt in choosing it.</summary>
/// <param name="Solver">The solver.</param>
/// <param name="Harmonics">Its Fourier harmonics; 1 for a stack.</param>
internal sealed record Discretization(IScatterer Solver, int Harmonics)
{
    /// <summary>The lines that it was judged by.</summary>
    public TrackedLine[] Lines { get; init; } = [];

    public Diagnostic[] Notes { get; init; } = [];

    public Diagnostic[] Warnings { get; init; } = [];

    public static Discretization Choose(
        Structure structure, FrequencyBand band, SolverOptions options, bool followsLines, RunOptions? run)
    {
        options.Check();
        run ??= new RunOptions { Threads = 1 };
        if (structure.IsIncoherent)
        {
            IEnumerable<Structure> groups = IncoherentSolver.Groups(structure, band.To);
            Discretization[] plans = [.. groups.Select(group => Choose(group, band, options, followsLines, run))];
            return Of(structure, plans.Max(plan => plan.Harmonics)) with
            {
                Notes = [.. plans.SelectMany(plan => plan.Notes)],
                Warnings = [.. plans.SelectMany(plan => plan.Warnings)],
            };
        }

        if (StackSweep.Takes(structure))
            return Of(structure, 1);
        if (structure.IsCrossed)
            return new TruncationSearch(structure, band, options, run).Run();
        if (options.Harmonics is { } harmonics)
            return Of(structure, harmonics);
        var search = new HarmonicSearch(structure, options.Tolerance, run);
        return followsLines ? search.Within(band) : search.Blindly(band);
    }

    public static Discretization Of(Structure structure, int harmonics, Truncation? like = null)
    {
        IScatterer solver = structure switch
        {
            { IsIncoherent: true } => new IncoherentSolver(structure, harmonics),
            _ when StackSweep.Takes(structure) => new StackSweep(structure),
            { IsCrossed: true } => CrossedSolver.For(structure, harmonics / 2, like),
            _ => new LamellarSolver(structure, harmonics),
        };
        return new Discretization(solver, harmonics);
    }

    /// <summary>The harmonics under which a solve means little, however it converges.</summary>
    public static int Fewest(Structure structure, double frequency) => structure switch
    {
        { IsGrating: false } => 1,
        { IsCrossed: true } => Diffraction.HarmonicsForOrders(structure, frequency),
        _ => HarmonicSearch.FewestHarmonics(structure, frequency),
    };

    /// <summary>The same truncation for a variation of the structure.</summary>
    public Discretization For(Structure variation) => Of(variation, Harmonics);
}
