using QnmFast.Studies;

namespace QnmFast.Tests;

public class StudyLibraryTests : Workspace
{
    private static readonly double[] Grid = [0.25];
    private static readonly Measure Transmission =
        new("t", Objective.BandAverage(new PortPair(1, 0), Grid, 0.25, 0.25)) { AtLeast = 0.9 };

    private static StudySubject Slab() => StudySubject.OfStructure(new Structure([new Layer(1, 4)]), Grid);

    [Fact]
    public void ASlabsDesignsFollowAirysFormula()
    {
        StudySubject slab = Slab();
        Variation thickness = Variation.Grid(slab.Find("layers[0].thickness")[0], 1, 0.5, -1);
        Variation index = Variation.Uniform(slab.Find("layers[*].index")[0], within: 0.1);
        var study = new Study(slab, [thickness, index], [Transmission], samples: 40, seed: 3);
        DesignResult[] results = study.Run(new RunOptions());
        foreach (DesignResult result in results[..80])
        {
            double n = result.Parameters[1];
            double ripple = (n - 1 / n) / 2 * Math.Sin(Math.Tau * 0.25 * n * result.Parameters[0]);
            Near(1 / (1 + ripple * ripple), result.Measures[0], 1e-13);
            Assert.Equal(result.Design < 40, result.Passes);
        }

        Assert.All(results[80..], result =>
            Assert.True(double.IsNaN(result.Measures[0]) && result is { Passes: false, Failure: not null }));
        Assert.Equal(results[57].Parameters, study.RunRange(57, 1)[0].Parameters);
    }

    [Theory]
    [InlineData("segments[0]", """ "segments": [{"width": 0.4, "epsilon": EPS}, {"width": 0.6, "epsilon": 2}] """)]
    [InlineData("shapes[0]", """ "epsilon": 2, "shapes": [{"circle": 0.3, "epsilon": EPS}] """)]
    public void ADesignThatGainsAPatternIsResolved(string part, string layer)
    {
        string period = part == "shapes[0]" ? "[1, 1]" : "1";
        Structure With(string epsilon) => StructureFile.Parse(
            $$"""{"period": {{period}}, "polarization": "TM", "layers": [{"thickness": 0.5, {{layer}}}]}"""
                .Replace("EPS", epsilon, StringComparison.Ordinal));
        var uniform = StudySubject.OfStructure(With("2"), Grid);
        Variation contrast = Variation.Grid(uniform.Find($"layers[0].{part}.epsilon")[0], 9);
        DesignResult result = Assert.Single(new Study(uniform, [contrast], [Transmission]).Run());

        var s = new Complex[4];
        new DirectSolver(With("9"), Grid[0], new() { Harmonics = 31 }).Sweep(Grid, s);
        Near(Math.Pow(s[2].Magnitude, 2), result.Measures[0], 2e-3);
    }

    [Fact]
    public void AFilesStudyGivesWhatTheCommandWrites()
    {
        string path = Data.PathOf("released/study-1.json");
        Succeed("study", path, "-o", PathOf("r.csv"));
        string[] last = File.ReadAllLines(PathOf("r.csv"))[^1].Split(',');
        DesignResult result = StudyFile.Read(path).Study.Run()[^1];
        Assert.Equal(last[1..^2].Select(cell => double.Parse(cell, null)), [.. result.Parameters, .. result.Measures]);
    }

    [Fact]
    public void AParameterMustBeTheSubjectsOwnAndVariedOnce()
    {
        StudySubject slab = Slab();
        Variation angle = Variation.Normal(slab.Find("angle")[0], sigma: 1);
        Assert.Throws<ArgumentException>(() => new Study(slab, [angle, angle], [Transmission]));
        Assert.Throws<ArgumentException>(() => new Study(Slab(), [angle], [Transmission]));
        Assert.Throws<ArgumentException>(() => slab.Find("layers[1].thickness"));
    }
}
