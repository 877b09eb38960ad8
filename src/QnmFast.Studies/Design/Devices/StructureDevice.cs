using QnmFast.Structures;

namespace QnmFast.Studies.Design;

/// <summary>A structure at one discretization. A change in that would be a step that no descent can follow.</summary>
internal sealed class StructureDevice : DesignDevice
{
    private readonly Structure nominal;
    private readonly Truncation? frozen;

    /// <param name="plan">A solver of the structure, whose discretization every design gets.</param>
    /// <param name="names">The parameters.</param>
    /// <param name="reach">The frequencies that may be asked for.</param>
    /// <param name="budget">Counts the solves.</param>
    public StructureDevice(DirectSolver plan, string[] names, FrequencyBand reach, SolveBudget budget)
        : base(names, plan.Ports, budget)
    {
        Structure = nominal = plan.Structure;
        Harmonics = plan.Harmonics;
        frozen = nominal.IsCrossed ? new Truncation(new UnitCell(nominal), Harmonics / 2) : null;
        IsQuick = Harmonics == 1 && !nominal.IsCrossed;
        Reach = reach;
    }

    public int Harmonics { get; }

    public Structure With(double[] values) => nominal.With(Names.Zip(values));

    /// <summary>A stack's neighbours lie along its derivatives, and take no solve of their own.</summary>
    public override Func<DesignSolver>[] Neighbours(double[] values, double[] steps, RunOptions run)
    {
        Func<DesignSolver>[] solved = base.Neighbours(values, steps, run);
        if (!IsQuick)
            return solved;
        var tangent = new StackTangent(With(values), Ports, Budget.Spend);
        DesignSolver Neighbour(int k) => tangent.Toward(With(Moved(values, k, steps[k]))) is { } linear
            ? new(linear, (frequency, entry, order) => solved[k]().Orders!(frequency, entry, order))
            : solved[k]();
        return [.. steps.Select((_, k) => (Func<DesignSolver>)(() => Neighbour(k)))];
    }

    public override BandFit Fit(double[] values, FrequencyBand band, FitOptions options, RunOptions run)
    {
        double[] cutoffs = [.. Diffraction.Cutoffs(With(values), Harmonics / 2)];
        return base.Fit(values, band, options with { Cutoffs = cutoffs }, run);
    }

    public override Family FamilyOver(
        double[] values, ParameterRange[] ranges, FrequencyBand band, FamilyOptions options, RunOptions run) =>
        StructureFamily.Of(With(values), band, ranges, new() { Harmonics = Harmonics }, options, run).Family;

    protected override DesignSolver Build(double[] values)
    {
        Structure design = With(values);
        var solver = new DirectSolver(design, Reach, () => Discretization.Of(design, Harmonics, frozen));
        return new(
            (frequencies, s) => solver.Sweep(frequencies, s, Ports, run: null),
            (frequency, entry, order) => DesignSolver.PowerIn(solver, frequency, entry, order));
    }
}
