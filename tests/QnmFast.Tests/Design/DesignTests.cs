using System.Globalization;

namespace QnmFast.Tests;

public class DesignTests : Workspace
{
    [Theory]
    [InlineData("butterworth")]
    [InlineData("chebyshev1")]
    [InlineData("chebyshev2")]
    [InlineData("elliptic")]
    public void FiltersMatchSciPyAndAreSymmetric(string family)
    {
        string[][] rows = [.. File.ReadLines(Data.PathOf("filters.csv")).Select(line => line.Split(','))];
        static double[] Numbers(string[] row) =>
            [.. row[3..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.Equal(16, rows.Count(row => row[0] == family));
        foreach (
            (string[] row, string negate) in rows.Where(row => row[0] == family)
                .SelectMany(row => new[] { (row, "false"), (row, "true") }))
        {
            Succeed(
                "filter",
                "--family",
                family,
                "--band",
                row[1],
                "--order",
                row[2],
                "--center",
                "2",
                "--bandwidth",
                "0.1",
                "--ripple",
                "0.5",
                "--attenuation",
                "40",
                "--negate",
                negate,
                "-o",
                PathOf("f.csv"));
            var model = ScatteringModel.Create(ModeTable.Read(PathOf("f.csv")).Modes);
            Complex[] s = [.. Numbers(rows[0]).SelectMany(f => model.At(f))];
            Near([.. Numbers(row)], [.. s.Chunk(4).Select(matrix => matrix[2].Magnitude)], 1e-9);
            Near(s, Transposed(s, 2), 1e-12);
        }
    }

    [Fact]
    public void AVeryWideFilterPutsAPairOnTheAxis()
    {
        double[] f = [0.1, 0.3, 2, 5];
        Complex[] s = new StandardFilter(FilterFamily.Butterworth, FilterBand.Pass, 3, 1, 3).ToModes().Sweep(f);
        Near(
            [.. f.Select(x => 1 / Math.Sqrt(1 + Math.Pow((x - 1 / x) / 3, 6)))],
            [.. s.Chunk(4).Select(matrix => matrix[2].Magnitude)],
            1e-12);
        Refuse(
            "needs a ripple",
            "filter",
            "--family",
            "chebyshev1",
            "--order",
            "3",
            "--center",
            "1",
            "--bandwidth",
            "0.1");
    }

    [Fact]
    public void TheQuarterWaveStackBecomesTheChebyshevFilter()
    {
        Succeed(
            "design",
            Data.PathOf("quarter-wave.json"),
            Data.PathOf("chebyshev.csv"),
            "-o",
            PathOf("d.json"),
            "--plot",
            PathOf("d.png"));
        double[] f = FrequencyGrid.Uniform(0.97, 1.03, 1201);
        Structure start = StructureFile.Read(Data.PathOf("quarter-wave.json"));
        Structure designed = StructureFile.Read(PathOf("d.json"));
        double Textbook(double x) => 1 / (1 + (Math.Pow(10, 0.025) - 1) * Math.Pow(4 * x * x * x - 3 * x, 2));
        Near(
            [.. f.Select(x => Textbook((x - 1 / x) / 0.01))],
            [.. DirectTests.Solve(designed, null, f).Chunk(4).Select(s => Math.Pow(s[2].Magnitude, 2))],
            0.005);
        Assert.All(designed.Layers.Zip(start.Layers), pair =>
            Assert.InRange(pair.First.Thickness, 0, 3 * pair.Second.Thickness));
    }

    [Fact]
    public void BoundsHoldAndAMissIsReported()
    {
        StackFit fit =
            StackDesign.Fit(StructureFile.Read(Data.PathOf("two-slabs.json")), Data.Modes("chebyshev"), 0.9, 1.05);
        Assert.All(fit.Structure.Layers, layer => Assert.InRange(layer.Thickness, 0.9, 1.05));
        Assert.Contains("misses", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ThicknessDerivativesMatchFiniteDifferences()
    {
        static Structure Stack(double middle) =>
            new(
                [new(0.2, 4), new(middle, 9), new(0.3, 2)],
                new()
                {
                    Angle = 40,
                    Polarization = Polarization.TM,
                    BackEpsilon = 3,
                });
        (Complex[] s, Complex[][] slopes) = new StackSolver(Stack(0.1)).Differentiate(0.8);
        Near(DirectTests.Solve(Stack(0.1), null, 0.8), s, 1e-14);
        Near(
            [
                .. DirectTests
                    .Solve(Stack(0.1 + 1e-6), null, 0.8)
                    .Zip(DirectTests.Solve(Stack(0.1 - 1e-6), null, 0.8), (a, b) => (a - b) / 2e-6),
            ],
            slopes[1],
            1e-7);
    }
}
