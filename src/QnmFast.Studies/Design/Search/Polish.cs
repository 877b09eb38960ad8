using QnmFast.Fitting;

namespace QnmFast.Studies.Design;

/// <summary>A design, and how it stands with the target; null if that was not found.</summary>
internal sealed record Candidate(double[] Unknowns, Verdict? Verdict)
{
    public double Miss => Verdict?.Miss ?? double.PositiveInfinity;

    public bool IsMet => Verdict?.IsMet == true;

    public bool IsBetterThan(Candidate other) => IsMet == other.IsMet ? Miss < other.Miss : IsMet;
}

/// <summary>Least squares on the target's own demands, with the device's loss.</summary>
/// <remarks>
/// A slow device is swept through a sketch. That is held against an independent solution before and after the descent,
/// and gains terms until the two agree.
/// </remarks>
internal sealed class Polish(DesignSpace space, DesignTarget target, DesignOptions options)
{
    /// <summary>Up to so many points, a band's model would save no solve.</summary>
    private const int FewPoints = 30;

    /// <summary>A sketch with more terms than this would be ill-conditioned, and save little.</summary>
    private const int MostDegree = 30;

    /// <summary>A sketch's error in S: a tenth of the usual miss. A band's model has a tenth of that.</summary>
    private const double SketchError = 1e-3;

    /// <summary>The shares of the miss that would do, to which a curve's rms and then its own miss are taken.</summary>
    private const double Thoroughness = 0.06, Finished = 0.3;

    /// <summary>Limits are first aimed at with room to spare; and if that is not to be had, with less.</summary>
    private static readonly double[] Slacks = [0.1, 0.01, 0.001];

    private readonly int ports = space.Device.Ports;
    private readonly bool hasLimits = target.Demands.Any(demand => demand is not CurveDemand);
    private int degree = (target.Lines?.Poles.Length ?? 1) + Sketch.CurvedBackground;

    /// <summary>A cheaper device to take the Jacobians on.</summary>
    public DesignSpace? Guide { get; init; }

    private bool SolvesEveryPoint =>
        space.Device.IsQuick || !space.Device.HasModes || target.Grid.Length <= FewPoints || target.Band.Width == 0;

    /// <summary>How a design stands, by a solution that owes nothing to the search.</summary>
    public Candidate Judge(double[] unknowns) => Solve(unknowns).Candidate;

    /// <summary>Polishes a design that is not known to be like the target.</summary>
    /// <param name="start">The design.</param>
    /// <param name="onStep">Hears of each better design.</param>
    /// <param name="onStart">Hears how the start stood.</param>
    public Candidate From(double[] start, Action<Residuals> onStep, Action<Candidate>? onStart = null)
    {
        (Candidate first, Response solution) = Solve(start);
        onStart?.Invoke(first);
        if (first.Verdict is null || IsFinished(first))
            return first;
        space.Try(() => RaiseDegree(start, solution));
        Candidate reached = FromMatched(start, onStep);
        return reached.IsBetterThan(first) ? reached : first;
    }

    /// <summary>Polishes one that has the target's modes, and so needs no more terms than those.</summary>
    public Candidate FromMatched(double[] start, Action<Residuals> onStep)
    {
        var best = new Candidate(start, Verdict: null);
        double[] unknowns = start;
        foreach (double slack in hasLimits ? Slacks : [0.0])
        {
            for (int lastDegree = 0; lastDegree != degree;)
            {
                lastDegree = degree;
                unknowns = Descend(unknowns, slack, onStep);
                (Candidate reached, Response solution) = Solve(unknowns);
                best = reached.IsBetterThan(best) ? reached : best;
                if (reached.Verdict is null || IsFinished(best))
                    return best;
                space.Try(() => RaiseDegree(reached.Unknowns, solution));
            }
        }

        return best;
    }

    private bool IsFinished(Candidate candidate) =>
        candidate.IsMet && (hasLimits || (!space.Device.IsQuick && candidate.Miss <= Finished * options.Within));

    private (Candidate Candidate, Response Solution) Solve(double[] unknowns)
    {
        // A design that cannot be built has to fail while it is judged.
        DesignSolver? built = null;
        DesignSolver Built() => built ??= space.At(unknowns);
        var solver = new DesignSolver(
            (f, s) => Built().Sweep(f, s),
            (f, entry, order) => Built().Orders!(f, entry, order));
        Complex[] OnGrid() => (SolvesEveryPoint ? null : ByModel(unknowns)) ?? AtEveryPoint(solver.Sweep);
        var solution = new Response(solver, ports, OnGrid);
        return (new(unknowns, space.Try(() => target.Judge(solution, options.Within))), solution);
    }

    private double[] Descend(double[] start, double slack, Action<Residuals> onStep)
    {
        Sketch? sketch = CurrentSketch();
        double[] Residuals(DesignSolver solver) =>
            target.Judge(new Response(solver, ports, () => Swept(sketch, solver)), options.Within, slack).Residuals;
        bool isQuick = space.Device.IsQuick;

        // No point may be left with more than a tenth of its slack.
        double forLimits = slack / 10 / Math.Sqrt(target.Grid.Length);
        double enough = hasLimits ? forLimits : isQuick ? 0 : Thoroughness * options.Within;
        var descent = new SecantDescent(space, Residuals, options.Difference)
        {
            Enough = enough * enough,
            LeastGain = isQuick ? 1e-3 : 0.03,
            MostSteps = isQuick ? 200 : 40,
            Guide = Guide,
            OnStep = onStep,
        };
        return descent.Minimize(start).Unknowns;
    }

    /// <summary>Adds terms until the sketch gives a design's solution, or there is none.</summary>
    private Sketch? RaiseDegree(double[] unknowns, Response solution)
    {
        for (; CurrentSketch() is { } sketch; degree += 1 + degree / 4)
        {
            if (Sample.Distance(Swept(sketch, space.At(unknowns)), solution.OnGrid) <= SketchError)
                return sketch;
        }

        return null;
    }

    /// <summary>Null to solve at every point.</summary>
    private Sketch? CurrentSketch()
    {
        if (SolvesEveryPoint || degree > MostDegree || target.Measures.All(measure => measure.Probe is not null))
            return null;
        var sketch = new Sketch(target.Band, degree, ports);
        return 2 * sketch.Solves <= target.Grid.Length ? sketch : null;
    }

    private Complex[] Swept(Sketch? sketch, DesignSolver solver) => sketch is null
        ? AtEveryPoint(solver.Sweep)
        : Sketch.Sweep(sketch.Of(solver), target.Grid.Select(f => (Complex)f));

    /// <summary>Null if the model is not confirmed within the solves that the grid itself would take.</summary>
    private Complex[]? ByModel(double[] unknowns)
    {
        var fitting = new FitOptions { Accuracy = SketchError / 10, MaxSolves = target.Grid.Length };
        BandFit fit = space.Device.Fit(space.Values(unknowns), target.Band, fitting, space.Run);
        return fit.IsConfirmed ? AtEveryPoint((f, s) => fit.Sweep(f, s)) : null;
    }

    private Complex[] AtEveryPoint(ScatteringSolver solver)
    {
        var s = new Complex[target.Grid.Length * ports * ports];
        solver(target.Grid, s);
        return s;
    }
}
