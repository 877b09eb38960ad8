namespace QnmFast.Tests;

public class ReadmeTests
{
    [Fact]
    public void TheSampleRuns()
    {
        // The sample starts here.
        Complex[] poles = [new(0.20, -0.014), new(0.29, -0.022)];   // frequency − i·decay
        Complex[] couplings = [1, new(-1.01, 0.09), 1, new(0.14, 0.01)];   // mode by mode, at any scale
        var modes = new ModeSet(poles, couplings, ports: 2);
        var model = ScatteringModel.Create(Reciprocity.Tune(modes).Modes);

        double[] frequencies = FrequencyGrid.Uniform(0, 0.4, points: 1001);
        var s = new Complex[frequencies.Length * 4];
        model.Sweep(frequencies, s);   // s[(f * ports + p) * ports + q]
        // The sample ends here.

        Unitary(s, 2);
        Assert.Equal(Transposed(s, 2), s);
    }

    [Fact]
    public void TheReadmeShowsThatSample()
    {
        static IEnumerable<string> Between(string file, string start, string end) =>
            File.ReadLines(Data.PathOf(file))
                .Select(line => line.Trim())
                .SkipWhile(line => line != start)
                .Skip(1)
                .TakeWhile(line => line != end);
        Assert.Equal(
            Between("ReadmeTests.cs", "// The sample starts here.", "// The sample ends here."),
            Between("README.md", "```csharp", "```"));
    }
}
