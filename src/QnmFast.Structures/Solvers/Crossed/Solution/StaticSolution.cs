namespace QnmFast.Structures;

/// <summary>The response at a frequency too low to be solved for, extrapolated from higher ones.</summary>
internal sealed class StaticSolution((double Weight, ISolution Solution)[] higher) : ISolution
{
    public PowerFlow Powers(PlaneWave incident) =>
        PowerFlow.Sum(higher.Select(each => (each.Weight, each.Solution.Powers(incident))));

    public void AddFields(PlaneWave incident, FieldGrid grid, Complex factor, Span<Complex> fields)
    {
        foreach ((double weight, ISolution solution) in higher)
            solution.AddFields(incident, grid, weight * factor, fields);
    }
}
