namespace QnmFast.Studies.Design;

/// <summary>A caller's own solver.</summary>
internal sealed class CallbackDevice(FamilySolver solver, string[] names, int ports, SolveBudget budget)
    : DesignDevice(names, ports, budget)
{
    protected override DesignSolver Build(double[] values) =>
        new((frequencies, s) => solver([.. frequencies.ToArray().SelectMany(values.Append)], s));
}
