using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>The design of a structure: searched at a coarse discretization, and corrected at the usual one.</summary>
internal sealed class StructureDesign(Structure start, SolverOptions solving, DesignRun design)
{
    /// <summary>A grating's search has this many times the result's tolerance.</summary>
    private const double Coarseness = 10;

    /// <summary>In two directions each level costs so much more that the search settles for the second.</summary>
    private const double AnyChange = 1e3;

    /// <summary>This share of its harmonics then takes most of the correction, at a tenth of the cost.</summary>
    private const double Midway = 0.6;

    private FrequencyBand Band => design.Target.Band;

    /// <summary>The target's band, with room to look for lines around it where the materials hold.</summary>
    private FrequencyBand Reach
    {
        get
        {
            double margin = design.Target.Lines is null ? 0 : 2 * LineMatch.Reach * Band.To;
            FrequencyBand held = Dispersion.Range(start);
            double lowest = Math.Max(Band.From - margin, Math.Max(Band.From / 2, held.From));
            double highest = Math.Min(Band.To + margin, held.To);
            return new(Math.Min(Band.From, lowest), Math.Max(Band.To, highest));
        }
    }

    public InverseDesign Run()
    {
        solving.Check();
        if (Band.From < 0)
            throw new ArgumentException("A structure's target has no negative frequencies.");
        var nominal = design.AllNames.ToDictionary(name => name, name => start.ParameterTable.Find(name).Value);
        double[] given = [.. design.Names.Select(name => nominal[name])];
        DirectSolver plan = CoarsePlan(given);
        Candidate found = design.Search(Device(plan, design.Names), given);
        bool isCorrected = design.Within(1, () => (found, plan) = Corrected(found, plan));

        // What the coarse solver made of it would flatter.
        if (!isCorrected && plan.Harmonics > 1 && solving.Harmonics is null)
            found = found with { Verdict = null };
        found = design.Centre(names => Device(plan, names), found, nominal);
        return design.Result(found, With(design.Values(found)));
    }

    private Structure With(IEnumerable<double> values) => start.With(design.Names.Zip(values));

    private StructureDevice Device(DirectSolver plan, string[] names) => new(plan, names, Reach, design.Budget);

    /// <summary>A start with no contrast needs no harmonics, and the middle of the bounds then decides.</summary>
    private DirectSolver CoarsePlan(double[] given)
    {
        Structure first = With(design.Ranges.Zip(given, (range, value) => Math.Clamp(value, range.From, range.To)));
        if (!first.IsGrating && (first.Options.Period is not null || first.Options.Lattice is not null))
            first = With(design.Ranges.Select(range => (range.From + range.To) / 2));
        var coarse = solving with { Tolerance = first.IsCrossed ? AnyChange : Coarseness * solving.Tolerance };
        var plan = new DirectSolver(first, Band, coarse, followsLines: false, design.Run);

        // A period that may grow far needs its orders there too.
        int fewest = Math.Max(FewestAt(range => range.From), FewestAt(range => range.To));
        return solving.Harmonics is null && plan.Harmonics > 1 && fewest > plan.Harmonics
            ? new DirectSolver(first, Band, new() { Harmonics = fewest }, followsLines: false, design.Run)
            : plan;
    }

    /// <summary>A corner of the bounds need not be a valid structure.</summary>
    private int FewestAt(Func<ParameterRange, double> end)
    {
        try
        {
            int fewest = Discretization.Fewest(With(design.Ranges.Select(end)), Band.To);
            return Math.Min(fewest, HarmonicSearch.MostHarmonics);
        }
        catch (ArgumentException)
        {
            return 1;
        }
    }

    private (Candidate, DirectSolver) Corrected(Candidate coarse, DirectSolver searched)
    {
        var fine = DirectSolver.ForBand(With(design.Values(coarse)), Band, solving, design.Run);
        DesignReport report = design.Report;
        report.Notes.AddRange(Diagnostic.Of(fine.Notes));
        bool readsOrders = design.Target.Measures.Any(measure => !measure.FollowsFromS);
        report.Warnings.AddRange(Diagnostic.Of(readsOrders ? fine.SolutionWarnings : fine.Warnings));

        // Even at equal harmonics, a sheet's grid and its sum follow the geometry.
        if (fine.Harmonics == searched.Harmonics && !start.IsCrossed)
            return (coarse, fine);

        string[] names = design.Names;
        StructureDevice guide = Device(searched, names);
        int last = searched.Harmonics, between = (int)(Midway * fine.Harmonics) | 1;
        if (start.IsCrossed && between > last)
        {
            var middle = DirectSolver.ForBand(fine.Structure, Band, new() { Harmonics = between }, design.Run);
            (coarse, last) = (design.Refine(Device(middle, names), guide, coarse).After, between);
        }

        (Verdict? uncorrected, Candidate corrected) = design.Refine(Device(fine, names), guide, coarse);
        if (uncorrected is not null && fine.Harmonics != last)
        {
            report.Notes.Add(
                Remark.Method,
                $"The search ended with {last} harmonics, and the result has {fine.Harmonics}. "
                + $"With those and no correction, {report.Describe(uncorrected)}.");
        }

        return (corrected, fine);
    }
}
