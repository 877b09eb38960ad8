namespace QnmFast.Tests;

public class StructureFamilyTests
{
    [Theory]
    [InlineData("notch", 1 / 1700.0, 1 / 1480.0, 174, "angle 0 3")]
    [InlineData("notch", 1 / 1900.0, 1 / 1400.0, 396, "angle 0 20")]
    [InlineData("notch", 1 / 1600.0, 1 / 1500.0, 1017, "depth 50 70,fill 0.46 0.54,film 270 290,core 3.94 4.06")]
    [InlineData("fano", 0.3, 0.7, 318, "t 0.4 0.6")]
    [InlineData("fano", 0.35, 0.6, 687, "t 0.45 0.55,fill 0.75 0.85")]
    public void AGratingIsMetInsideItsLinesFromFewSolves(string name, double from, double to, int solves, string vary)
    {
        static ParameterRange Range(string[] words) =>
            new(words[0], double.Parse(words[1], null), double.Parse(words[2], null));
        ParameterRange[] ranges = [.. vary.Split(',').Select(each => Range(each.Split(' ')))];
        Structure structure = StructureFile.Read(Data.PathOf($"families/{name}.json"));
        var solving = new SolverOptions { Harmonics = 15 };
        Family family = StructureFamily.Of(structure, new(from, to), ranges, solving).Family;
        AtMost(solves, family.Solves);
        AtMost(1e-4, TrueError(structure, family, solving, checksPoles: true));
    }

    [Fact]
    public void RandomStructuresAreNeverOffByTenTimesTheStatedError()
    {
        var random = new Random(7);
        for (int trial = 0; trial < 6; trial++)
        {
            double fill = random.Between(0.2, 0.8), depth = random.Between(0.05, 0.4);
            double centre = random.Between(0.4, 0.8);
            Complex epsilon = new(random.Between(2, 9), trial % 3 == 0 ? 0.05 : 0);
            var structure = new Structure(
                [new Layer(depth, [new(fill, epsilon), new(1 - fill, 1)]), new Layer(random.Between(0.1, 0.4), 4)],
                new() { Period = 1, Angle = random.Between(2, 25), Polarization = (Polarization)(trial % 2) });
            ParameterRange range = trial < 3 ? new("angle", -4, 12) : new("layers[0].thickness", depth, 1.4 * depth);
            var solving = new SolverOptions { Harmonics = 9 };
            Family family = StructureFamily.Of(structure, new(0.9 * centre, 1.1 * centre), [range], solving).Family;
            Assert.Empty(family.Warnings);
            AtMost(10 * family.Error, TrueError(structure, family, solving, checksPoles: false));
        }
    }

    [Fact]
    public void ASheetsGridIsFrozenWhereItWouldGainACell()
    {
        Structure screen = StructureFile.Parse("""
            {"parameters": {"side": 0.5}, "period": [1, 1], "polarization": "x",
             "layers": [{"thickness": 0.2, "epsilon": 2},
                        {"sheet": "patches", "shapes": [{"rectangle": ["=side", 0.3]}]},
                        {"thickness": 0.2, "epsilon": 2}]}
            """);
        var built = StructureFamily.Of(screen, new(0.3, 0.5), [new("side", 0.3, 0.5)], new() { Harmonics = 7 });
        Assert.Empty(built.Warnings);
        Assert.Single(built.Family.Patches);
    }

    [Fact]
    public void TooManyLinesAreRefusedBeforeAnySolve() => Says(
        Assert.Throws<ArgumentException>(() =>
            StructureFamily.Of(new([new Layer(1000, 4)]), new(0.5, 1), [new("angle", 0, 9)])).Message,
        "solve directly");

    private static double TrueError(Structure structure, Family family, SolverOptions solving, bool checksPoles)
    {
        var random = new Random(3);
        double worst = 0;
        for (int trial = 0; trial < 4; trial++)
        {
            double[] p = family.RandomDesign(random);
            Structure design = structure.With(family.Parameters.Zip(p, (range, value) => (range.Name, value)));
            BandModes modes = BandModes.Find(design, family.Band, new() { Solver = solving });
            Complex[] poles = [.. modes.Fit.Tables.SelectMany(StructureFit.Resonances)];
            Complex[] own = [.. family.Resonances(p).Select(line => line.Pole)];
            foreach (Complex pole in checksPoles ? poles : [])
                AtMost(-0.01 * pole.Imaginary, own.Min(other => (other - pole).Magnitude));

            double[] f = family.Probes([.. poles, .. own], even: 41);
            var direct = new Complex[4 * f.Length];
            modes.Solver.Sweep(f, direct);
            worst = Math.Max(worst, Largest(direct.Zip(family.Sweep(p, f), (a, b) => (a - b).Magnitude)));
        }

        return worst;
    }
}
