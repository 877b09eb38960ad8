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
        if (structure.IsCrossed)
            return new TruncationSearch(structure, band, options, run).Run();
        if (!structure.IsGrating)
            return Of(structure, 1);
        if (options.Harmonics is { } harmonics)
            return Of(structure, harmonics);
        var search = new HarmonicSearch(structure, options.Tolerance, run);
        return followsLines ? search.Within(band) : search.Blindly(band);
    }

    public static Discretization Of(Structure structure, int harmonics, Truncation? like = null)
    {
        if (!structure.IsCrossed)
            return new Discretization(new LayerSolver(structure, harmonics), harmonics);
        var cell = new UnitCell(structure);
        return new Discretization(new CrossedSolver(cell, new Truncation(cell, harmonics / 2, like)), harmonics);
    }

    /// <summary>The same truncation for a variation of the structure.</summary>
    public Discretization For(Structure variation) => Of(variation, Harmonics);
}
