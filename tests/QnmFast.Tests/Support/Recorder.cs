namespace QnmFast.Tests;

/// <summary>Keeps the progress that a call reports.</summary>
internal sealed class Recorder : IProgress<double>
{
    private readonly List<double> fractions = [];

    public void Report(double value) => fractions.Add(value);

    public void RisesToOne()
    {
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((true, 1), (fractions.Count > 2, fractions[^1]));
    }
}
