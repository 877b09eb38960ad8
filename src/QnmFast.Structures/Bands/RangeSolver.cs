using System.Collections.Concurrent;

namespace QnmFast.Structures;

/// <summary>A structure over a box of its parameters, at one discretization that serves all of it.</summary>
internal sealed class RangeSolver
{
    private readonly Structure nominal;
    private readonly FrequencyBand band;
    private readonly IReadOnlyList<ParameterRange> parameters;
    private readonly Truncation? frozen;
    private readonly DirectSolver[] plans;
    private readonly DirectSolver finest;
    private readonly ConcurrentDictionary<string, Diagnostic> doubts = new();

    public RangeSolver(
        Structure structure,
        FrequencyBand band,
        IReadOnlyList<ParameterRange> parameters,
        SolverOptions solving,
        RunOptions run)
    {
        (nominal, this.band, this.parameters) = (structure, band, parameters);
        Structure[] probes = Probes(structure, parameters);

        // The ends of the ranges may need more harmonics than the middle, and all of it gets the most.
        plans = [.. probes.Select(probe => DirectSolver.ForBand(probe, band, solving, run with { Progress = null }))];
        finest = plans.MaxBy(plan => plan.Harmonics)!;
        Ports = plans.Min(plan => plan.Ports);
        frozen = probes[0].IsCrossed ? new Truncation(new UnitCell(probes[0]), Harmonics / 2) : null;
    }

    public int Harmonics => finest.Harmonics;

    /// <summary>Those that every design has.</summary>
    public int Ports { get; }

    /// <summary>Whether some designs have a port behind the layers, and others have none.</summary>
    public bool ClosesInPart => plans.Any(plan => plan.Ports != Ports);

    public IReadOnlyList<string> Notes => Diagnostic.Join(
        Harmonics > 1
            ? Diagnostic.Note(Remark.Method, $"Every solve had {Harmonics} harmonics, whose own error comes on top.")
            : [],
        plans.Where(plan => plan.Ports == Ports).MaxBy(plan => plan.Harmonics)!.Notes);

    /// <summary>Those of the plans, and of the solves so far; one of each kind.</summary>
    public Diagnostic[] Warnings =>
        [.. plans.SelectMany(plan => Diagnostic.Of(plan.Warnings)).Concat(doubts.Values).DistinctBy(each => each.Code)];

    /// <summary>The middle, and every corner; or with many parameters, two pairs of opposite ones.</summary>
    public static Structure[] Probes(Structure structure, IReadOnlyList<ParameterRange> parameters)
    {
        const int Alternating = 0b01010101;
        int last = (1 << parameters.Count) - 1;
        Structure Corner(int bits) =>
            structure.With(parameters.Select((range, k) => (range.Name, (bits >> k & 1) == 0 ? range.From : range.To)));
        Structure middle = structure.With(parameters.Select(range => (range.Name, (range.From + range.To) / 2)));
        return [middle, .. new[] { 0, last, last & Alternating, last & ~Alternating }.Distinct().Select(Corner)];
    }

    public Structure At(double[] values) => nominal.With(parameters.Zip(values, (range, value) => (range.Name, value)));

    /// <summary>Solves one design, and keeps the doubts that this raises.</summary>
    public void Solve(double[] values, Action<DirectSolver> use)
    {
        Structure design = At(values);
        var solver = new DirectSolver(design, band, () => Discretization.Of(design, Harmonics, frozen));
        use(solver.WithPorts(Ports));
        foreach (Diagnostic doubt in Diagnostic.Of(solver.SolveWarnings))
            doubts.TryAdd(doubt.Code, doubt);
    }
}
