namespace QnmFast.Studies.Design;

/// <summary>A family, of which the named parameters vary and the others keep their nominal values.</summary>
internal sealed class FamilyDevice : DesignDevice
{
    private readonly Family family;
    private readonly double[] nominal;

    public FamilyDevice(Family family, string[] names, double[] nominal, SolveBudget budget)
        : base(names, family.Ports, budget)
    {
        (this.family, this.nominal) = (family, nominal);
        IsQuick = true;
        Reach = family.Band;
    }

    /// <summary>All its parameters, with these values of the named ones.</summary>
    public double[] All(double[] values)
    {
        double Value(ParameterRange range, int k) =>
            Array.IndexOf(Names, range.Name) is >= 0 and int varied ? values[varied] : nominal[k];
        return [.. family.Parameters.Select(Value)];
    }

    protected override DesignSolver Build(double[] values)
    {
        double[] all = All(values);
        return new((frequencies, s) => family.Sweep(all, frequencies, s));
    }
}
