namespace QnmFast.Structures;

/// <summary>Refines a crossed structure until its lines have stopped moving, and S between them has settled.</summary>
/// <remarks>
/// The solver works at real frequencies only, so each level's lines come from a fit. A level costs about a seventh of
/// the next, and the last one's solves are remembered, so the search adds little to the fit that follows it.
/// </remarks>
internal sealed class FinenessSearch(Structure structure, FrequencyBand band, SolverOptions options, RunOptions run)
{
    /// <summary>
    /// The search ends before a level whose fit takes more operations than this, which is a minute or two. A tighter
    /// tolerance than the usual one allows as many times more.
    /// </summary>
    private const double MostOperations = 4e12;

    private const int MostLevels = HarmonicSearch.MostHarmonics / 2;

    /// <summary>A broad line may move by this many of its full widths, per unit of the tolerance.</summary>
    private const double BroadAllowance = 10;

    /// <summary>
    /// The median change in S may be so many tolerances, since the lines' moves add to it everywhere.
    /// </summary>
    private const double ChangeAllowance = 10;

    private readonly UnitCell cell = new(structure);

    public Discretization Run()
    {
        if (!cell.HasPatterns && !cell.HasEdges)
            return Fixed(0);
        if (options.Harmonics is { } harmonics)
            return Fixed(harmonics / 2);

        // The first level is of use only if there can be a second.
        var fineness = new Fineness(cell, FirstLevel());
        if (Finer(fineness).Bytes > Fineness.MostBytes)
        {
            throw new ArgumentException(
                $"layers: up to {SpectralAxis.Say(band.To)} this cell needs over "
                + Invariant($"{Fineness.MostBytes / 1e9:g2} GB for a solve, which is the limit. Lower the frequency ")
                + "(a bare number is one in c/length), or give the sheets fewer edges.");
        }

        Level fine = Solve(fineness), coarse;
        Moves moves;
        do
        {
            coarse = fine;
            fine = Solve(Finer(coarse.Fineness));
            moves = Compare(coarse, fine);
        }
        while (!IsSettled(moves) && IsAffordable(Finer(fine.Fineness), fine.Fit.Solves));

        Discretization plan = Plan(fine.Solver, fine.Fineness);
        return plan with
        {
            Lines = moves.Lines,
            Notes = [Summary(moves, coarse.Fineness, fine.Fineness), .. plan.Notes],
            Warnings = [.. Unsettled(moves, fine.Fineness), .. plan.Warnings],
        };
    }

    private static int Harmonics(Fineness fineness) => 2 * fineness.Level + 1;

    private bool IsAffordable(Fineness fineness, int solves) =>
        fineness is { Level: <= MostLevels, Bytes: <= Fineness.MostBytes }
        && fineness.Operations * solves <= MostOperations * Math.Max(
            1, new SolverOptions().Tolerance / options.Tolerance);

    /// <summary>2, 4, 6, 8, 11, 15, 21, and so on. Each step adds cells to the sheets.</summary>
    private Fineness Finer(Fineness fineness) =>
        new(cell, Math.Max(fineness.Level + 2, (int)Math.Round(1.38 * fineness.Level)));

    /// <summary>
    /// Every order that travels in the densest material must lie where the sheets' window is still 1.
    /// </summary>
    private int FirstLevel()
    {
        int orders = (int)Math.Min(Diffraction.TravellingOrders(structure, band.To, cell.Size), 10 * MostLevels);
        int level = cell.HasPatterns && cell.HasEdges ? 2 * orders : orders + 1;
        return Math.Max(2, level + level % 2);
    }

    private Discretization Fixed(int level)
    {
        var fineness = new Fineness(cell, level);
        var solver = new CrossedSolver(cell, fineness);
        if (solver.MayConvert)
        {
            double[] probes = [band.From + 0.31 * band.Width, band.From + 0.73 * band.Width, band.To];
            run.ForBlocks(probes.Length, 1, (i, _) => solver.Scatter(probes[i], new Complex[4]));
        }

        return Plan(solver, fineness);
    }

    private static Discretization Plan(CrossedSolver solver, Fineness fineness)
    {
        List<string> notes = [], warnings = [];
        if (fineness.Operations > 1e8 && Lapack.Name == "managed")
            notes.Add("No native LAPACK was found. OpenBLAS or MKL would save up to a third of this structure's time.");
        if (solver.MayConvert && solver.LargestConversion() is { Value: > 1e-8 } leak)
        {
            warnings.Add(
                Invariant($"At {SpectralAxis.Say(leak.Frequency)}, {leak.Value:g2} of the power leaves in the other ")
                + "polarization, and elsewhere more may. Set \"polarization\": \"both\" to give it ports.");
        }

        return new Discretization(solver, Harmonics(fineness)) { Notes = notes, Warnings = warnings };
    }

    private Level Solve(Fineness fineness)
    {
        var solver = new CrossedSolver(cell, fineness);

        // A narrow band has to be widened for the lines that may yet move into it.
        FrequencyBand searched = band.Width < 0.1 * band.To ? StructureFit.Around(structure, band) ?? band : band;
        if (searched.Width == 0)
            searched = new FrequencyBand(0, 0.01 / cell.Size);
        var direct = new DirectSolver(structure, searched, () => new Discretization(solver, Harmonics(fineness)));
        var fitting = new FitOptions { Accuracy = new BandOptions().AccuracyFor(structure) };
        return new Level(fineness, solver, StructureFit.Of(direct, searched, fitting, run));
    }

    private static Moves Compare(Level coarse, Level fine)
    {
        Complex[] before = [.. coarse.Fit.Tables.SelectMany(table => table.Poles.ToArray())];
        double MoveOf(Complex pole) =>
            before.Select(old => (old - pole).Magnitude).DefaultIfEmpty(pole.Magnitude).Min();
        Complex[] poles = [.. fine.Fit.Tables.SelectMany(StructureFit.Resonances)];

        FrequencyBand fitted = fine.Fit.Band;
        Peak[] onGrid = Changes(coarse.Fit, fine.Fit, FrequencyGrid.Uniform(fitted.From, fitted.To, 201));
        double[] centres = [.. poles.Select(pole => Math.Clamp(pole.Real, fitted.From, fitted.To))];
        Peak[] inLines = Changes(coarse.Fit, fine.Fit, centres);
        return new Moves(
            Lines: [.. poles.Select(pole => new TrackedLine(pole, MoveOf(pole)))],
            Change: onGrid.Select(change => change.Value).Order().ElementAt(onGrid.Length / 2),
            Largest: onGrid.Concat(inLines).MaxBy(change => change.Value));
    }

    /// <summary>The largest difference between the entries of two fits, at each frequency.</summary>
    private static Peak[] Changes(BandFit coarse, BandFit fine, double[] frequencies)
    {
        int entries = fine.Ports * fine.Ports;
        var before = new Complex[entries * frequencies.Length];
        var after = new Complex[entries * frequencies.Length];
        coarse.Sweep(frequencies, before);
        fine.Sweep(frequencies, after);
        IEnumerable<double[]> sizes = before.Zip(after, (a, b) => (a - b).Magnitude).Chunk(entries);
        return [.. sizes.Zip(frequencies, (each, frequency) => new Peak(each.Max(), frequency))];
    }

    /// <summary>A line's move, in the units that the tolerance is in.</summary>
    private static double Relative(TrackedLine line) =>
        line.Move / Math.Max(line.Pole.Magnitude, BroadAllowance * 2 * Math.Abs(line.Pole.Imaginary));

    private bool IsSettled(Moves moves) =>
        moves.Change <= ChangeAllowance * options.Tolerance
        && Array.TrueForAll(moves.Lines, line => Relative(line) <= options.Tolerance);

    private static string Summary(Moves moves, Fineness coarse, Fineness fine)
    {
        string step = Invariant($"From {Harmonics(coarse)} to {Harmonics(fine)} harmonics, ");
        string change = Invariant($"S changed by a median of {moves.Change:g2} and by {moves.Largest.Value:g2} at ")
            + SpectralAxis.Say(moves.Largest.Frequency);
        if (moves.Lines.Length == 0)
            return $"{step}{change}; take those as its errors.";
        TrackedLine worst = moves.Lines.MaxBy(Relative);
        return $"{step}{change}, and the least settled line, at {SpectralAxis.Say(worst.Pole.Real)}, moved by "
            + $"{SpectralAxis.SayWidth(worst.Move, worst.Pole.Real, 2)}; take those as the errors of the solver.";
    }

    private string[] Unsettled(Moves moves, Fineness last) => IsSettled(moves)
        ? []
        :
        [
            Invariant($"With {Harmonics(last)} harmonics the structure has not settled to the tolerance, and more ")
                + "would take minutes or pass the memory limit. The note says how far it last moved. A smaller "
                + "--tolerance allows more time, and --harmonics sets the number.",
        ];

    private sealed record Level(Fineness Fineness, CrossedSolver Solver, BandFit Fit);

    /// <summary>How a level's lines moved from the one before, and the median and the largest change in S.</summary>
    private sealed record Moves(TrackedLine[] Lines, double Change, Peak Largest);
}
