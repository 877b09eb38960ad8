namespace QnmFast.Structures;

/// <summary>Refines a crossed structure until its lines have stopped moving, and S between them has settled.</summary>
/// <remarks>
/// The solver works at real frequencies only, so each level's lines come from a fit. A level costs about a seventh of
/// the next, and the last one's solves are remembered, so the search adds little to the fit that follows it.
/// </remarks>
internal sealed class TruncationSearch(Structure structure, FrequencyBand band, SolverOptions options, RunOptions run)
{
    /// <summary>A conversion of polarization under this is the rounding of the solve.</summary>
    private const double NoConversion = 1e-8;

    /// <summary>
    /// What the whole search may spend, which takes two cores a few minutes. It is counted in operations and not in
    /// seconds, so that every machine ends at the same level. A tighter tolerance allows as many times more.
    /// </summary>
    private const double MostOperations = 4e12;

    /// <summary>
    /// A series cannot follow a field that dies within this share of its finest detail. It then settles on a wrong S,
    /// with loss that the metal does not have.
    /// </summary>
    private const double ThinnestSkin = 0.05;

    private const int MostLevels = HarmonicSearch.MostHarmonics / 2;

    private readonly UnitCell cell = new(structure);
    private readonly double budget = MostOperations * Math.Max(1, new SolverOptions().Tolerance / options.Tolerance);
    private readonly Lock gate = new();
    private double spent;

    public Discretization Run()
    {
        if (!cell.HasPatterns && !cell.HasEdges)
            return Fixed(0);
        if (options.Harmonics is { } harmonics)
            return Fixed(harmonics / 2);

        // The first level is of use only if there can be a second.
        var truncation = new Truncation(cell, FirstLevel());
        if (Finer(truncation).Bytes > Truncation.MostBytes)
        {
            throw ErrorText.Refusal(
                $"layers: up to {Phrase.At(band.To)} "
                + $"this cell needs over {Truncation.MostBytes / 1e9:g2} GB for a solve, which is the limit. "
                + $"Lower the frequency (a bare number is one in c/length), or give the sheets fewer edges.");
        }

        // The first two levels are made at any price, since one alone says nothing of its error.
        int anyPrice = new FitOptions().MaxSolves;
        Level first = Solve(truncation, anyPrice);
        Level fine = Solve(Finer(truncation), anyPrice);
        RefinementStep step = Compare(first, fine);
        while (!step.IsSettled(options.Tolerance) && Refine(fine) is { } finer)
        {
            step = Compare(fine, finer);
            fine = finer;
        }

        Discretization plan = Plan(fine.Solver, fine.Truncation);
        return plan with
        {
            Lines = step.Lines,
            Notes = [step.Summary(), .. plan.Notes],
            Warnings = [.. step.Warnings(options.Tolerance, band), .. plan.Warnings],
        };
    }

    private static int Harmonics(Truncation truncation) => 2 * truncation.Level + 1;

    private static RefinementStep Compare(Level coarse, Level fine) =>
        new(coarse.Fit, Harmonics(coarse.Truncation), fine.Fit, Harmonics(fine.Truncation));

    /// <summary>The next level; null if the memory or the budget does not reach to the end of its fit.</summary>
    private Level? Refine(Level last)
    {
        Truncation truncation = Finer(last.Truncation);
        double affordable = Math.Min((budget - spent) / truncation.Operations, new FitOptions().MaxSolves);
        if (truncation.Level > MostLevels || truncation.Bytes > Truncation.MostBytes || affordable < last.Fit.Solves)
            return null;
        Level next = Solve(truncation, (int)affordable);
        return next.Fit.ReachedLimit && !last.Fit.ReachedLimit ? null : next;
    }

    /// <summary>2, 4, 6, 8, 11, 15, 21, and so on. Each step adds cells to the sheets.</summary>
    private Truncation Finer(Truncation truncation) =>
        new(cell, Math.Max(truncation.Level + 2, (int)Math.Round(1.38 * truncation.Level)));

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
        var truncation = new Truncation(cell, level);
        var solver = new CrossedSolver(cell, truncation);
        if (solver.MayConvert)
        {
            double[] probes = [band.From + 0.31 * band.Width, band.From + 0.73 * band.Width, band.To];
            run.ForBlocks(probes.Length, 1, (i, _) => solver.Scatter(probes[i], new Complex[4]));
        }

        return Plan(solver, truncation);
    }

    private Discretization Plan(CrossedSolver solver, Truncation truncation)
    {
        List<Diagnostic> notes = [];
        List<Diagnostic> warnings = [];
        if (truncation.Operations > 1e8 && Lapack.Name == "managed")
            notes.Add(
                Remark.Method,
                $"No native LAPACK was found. OpenBLAS or MKL would save up to a third of this structure's time.");
        if (solver.MayConvert && solver.LargestConversion() is { Value: > NoConversion } leak)
        {
            warnings.Add(new(
                Doubt.OtherPolarization,
                $"At {Phrase.At(leak.Frequency)}, {leak.Value:g2} of the power leaves in the other "
                + $"polarization, and elsewhere more may. Set \"polarization\": \"both\" to give it ports."));
        }

        double resolution = cell.Size / Harmonics(truncation);
        if (cell.HasPatterns && SkinDepth() is var depth && depth < ThinnestSkin * resolution)
        {
            warnings.Add(new(
                Doubt.SkinUnresolved,
                $"A metal's skin is {resolution / depth:g2} times thinner than the harmonics resolve. "
                + $"S may be far off, however little it changes with them. Give such a conductor as a \"sheet\"."));
        }

        return new Discretization(solver, Harmonics(truncation)) { Notes = [.. notes], Warnings = [.. warnings] };
    }

    /// <summary>The least depth, 1/(k·Im n), to which a field enters a material of a patterned layer.</summary>
    private double SkinDepth()
    {
        IEnumerable<Material> patterned =
            cell.Slabs.Where(slab => !slab.Pattern.IsUniform).SelectMany(slab => slab.Pattern.Materials)
                .SelectMany(material => material.Principal);
        double extinction = patterned.Max(each => Complex.Sqrt(Dispersion.Epsilon(structure, each, band.To)).Imaginary);
        return 1 / (Math.Tau * band.To * Math.Max(extinction, 0));
    }

    private Level Solve(Truncation truncation, int mostSolves)
    {
        var solver = new CrossedSolver(cell, truncation);

        // A narrow band has to be widened for the lines that may yet move into it.
        FrequencyBand searched = band.Width < 0.1 * band.To ? StructureFit.Around(structure, band) ?? band : band;
        if (searched.Width == 0)
            searched = new FrequencyBand(0, 0.01 / cell.Size);
        var metered = new Metered(solver, () => Spend(truncation.Operations));
        var direct = new DirectSolver(structure, searched, () => new Discretization(metered, Harmonics(truncation)));
        double accuracy = new BandOptions().AccuracyFor(structure, band);
        var fitting = new FitOptions { Accuracy = accuracy, MaxSolves = mostSolves };
        return new Level(truncation, solver, StructureFit.Of(direct, searched, fitting, run with { Progress = null }));
    }

    /// <summary>Progress is the share of the budget that is gone, so a search that settles ends early.</summary>
    private void Spend(double operations)
    {
        lock (gate)
        {
            spent += Math.Round(operations);
            run.Progress?.Report(Math.Min(spent / budget, 1));
        }
    }

    private sealed record Level(Truncation Truncation, CrossedSolver Solver, BandFit Fit);

    /// <summary>A solver that tells of each solve.</summary>
    private sealed class Metered(IScatterer solver, Action solved) : IScatterer
    {
        public int Polarizations => solver.Polarizations;

        public void Scatter(double frequency, Span<Complex> s, Span<double> stray)
        {
            solver.Scatter(frequency, s, stray);
            solved();
        }

        public ISolution Solve(double frequency) => solver.Solve(frequency);
    }
}
