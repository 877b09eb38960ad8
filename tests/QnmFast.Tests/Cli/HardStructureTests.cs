using System.Text.Json.Nodes;
using QnmFast.Cli;

namespace QnmFast.Tests;

/// <summary>Structures that are wide, thick, metallic or crowded, through the command line.</summary>
public class HardStructureTests : Workspace
{
    [Fact]
    public void AWideBlazeTransmitsWhatOtherSolversGive()
    {
        Outcome outcome = Command(
            "simulate data/faults/wide-blaze.json --from 610nm --to 610nm --points 1 --harmonics 43 --quantity power");
        Near(0.000658, Data.Rows(outcome.Output)[0][3], 5e-7);
    }

    [Fact]
    public void ABlazeSettlesAtOnce() => Says(
        Command("simulate data/faults/slow-blaze.json --from 630nm --to 630nm --points 1").Messages, "49 harmonics");

    [Theory]
    [InlineData("simulate")]
    [InlineData("sweep")]
    public void DiffractedPowerIsNotAbsorbed(string command)
    {
        const string Options = "--from 610nm --to 611nm --points 2 --harmonics 21 --quantity absorption --threads 1";
        double[][] rows = Data.Rows(Command($"{command} data/faults/wide-blaze.json {Options}").Output);
        AtMost(1e-9, Largest(rows.SelectMany(row => row.Skip(1)).Select(Math.Abs)));
    }

    [Theory]
    [InlineData("gold-discs", 0.2, 0.3)]
    [InlineData("silver-holes", 0.04, 0.06)]
    public void RoundMetalAbsorbs(string name, double least, double most)
    {
        const string Options = "--from 744nm --to 744nm --points 1 --harmonics 17 --quantity absorption";
        Assert.InRange(Data.Rows(Command($"simulate data/faults/{name}.json {Options}").Output)[0][1], least, most);
    }

    [Fact]
    public void AGoodConductorWithAThicknessWarns()
    {
        string discs = Save("discs.json", """
            {"unit": "mm", "period": [10, 10], "layers": [
              {"thickness": 0.035, "epsilon": 1, "shapes": [{"circle": 4, "conductivity": 5.8e7}]}]}
            """);
        Says(Command("simulate --from 1GHz --to 1GHz --points 1 --harmonics 5", discs).Warnings, "skin");
    }

    [Fact]
    public void TheSearchForHarmonicsShowsProgressAndStatesWhatIsLeft()
    {
        var progress = new Recorder();
        Structure holes = StructureFile.Read(Data.PathOf("faults/silver-holes.json"));
        var solver = DirectSolver.ForBand(holes, new(1 / 744.0, 1 / 744.0), run: new() { Progress = progress });
        Says(solver.Notes, "as the errors of the solver");
        progress.RisesToOne();
    }

    [Fact]
    public void ProgressIsLoggedWhereThereIsNoBar()
    {
        using StringWriter quick = new(), slow = new();
        new LoggedProgress("Solving", quick).Report(0.25);
        new LoggedProgress("Solving", slow, firstAfter: 0).Report(0.25);
        Assert.Equal("", quick.ToString());
        Says(slow.ToString(), "progress: Solving, 25%");
    }

    [Fact]
    public void ASharpLineHasItsOwnErrorsAndAWarning()
    {
        Outcome outcome = Command("modes data/faults/quasi-bic.json --from 1450nm --to 1600nm -o", PathOf("m.csv"));
        Says(outcome.Warnings, "good part of their width");
        ModeSet table = ModeTable.Read(PathOf("m.csv")).Modes;
        int line = table.Poles.IndexOf(Assert.Single(table.Resonances()));

        // The line is off by many widths, and yet its Q is known.
        double decay = -table.Poles[line].Imaginary;
        AtMost(table.PoleErrors[line].Real / 10, decay);
        AtMost(decay / 4, table.PoleErrors[line].Imaginary);
    }

    [Fact]
    public void APoleOfOneModeCountsOnce() => Says(
        Command("modes data/faults/repeated-poles.json --from 0.478 --to 0.653 --harmonics 7").Messages,
        "gave 3 resonance(s)");

    [Fact]
    public void DegenerateModesOfALossyCellBothCount()
    {
        Structure slab = new([new(1, new Complex(9, 0.1))], new() { Polarization = Polarization.Both });
        Assert.Equal(2, BandModes.Find(slab, new(0.42, 0.58)).Fit.Tables[0].Resonances().Length);
    }

    [Theory]
    [InlineData("simulate", "--from 400nm --to 700nm", true)]
    [InlineData("simulate", "--from 400nm --to 700nm --points 6600", true)]
    [InlineData("simulate", "--from 400nm --to 700nm --points 12000", false)]
    [InlineData("sweep", "--from 500nm --to 502nm --points 20", true)]
    [InlineData("sweep", "--from 500nm --to 502nm", false)]
    public void AGridThatMissesTheFringesWarns(string command, string grid, bool warns)
    {
        Outcome outcome = Command($"{command} data/faults/thick-substrate.json {grid}");
        Assert.Equal(warns, outcome.Messages.Contains("false beats", StringComparison.Ordinal));
    }

    [Fact]
    public void APeriodPastTheSearchAsksForHarmonics()
    {
        string file = Data.PathOf("faults/period-50-waves.json");
        Refuse("Give --harmonics 385", "simulate", file, "--from", "200nm", "--to", "200nm", "--points", "1");
        var solver = new DirectSolver(StructureFile.Read(file), 1 / 0.5);
        Assert.InRange(solver.Harmonics, 160, 301);
    }

    [Fact]
    public void ScatteredPatchesThatNeedTooMuchMemoryAreRefused()
    {
        string[] options = ["--from", "0.3", "--to", "0.4", "--points", "2", "--harmonics", "5"];
        Refuse("the limit is 1.1 GB", ["simulate", Data.PathOf("faults/fifty-patches.json"), .. options]);

        var random = new Random(1);
        var square = CellShape.Rectangle(0.014, 0.014);
        CellShape Patch(int _) => square with { Center = (random.NextDouble(), random.NextDouble()) };
        Structure crowded = new(
            [new(0, 1), Layer.Patches(Enumerable.Range(0, 200).Select(Patch)), new(0, 1)],
            new() { Period = 1, PeriodY = 1 });
        Says(Assert.Throws<ArgumentException>(() => new DirectSolver(crowded, 0.4)).Message, "GB");
    }

    [Fact]
    public void AStudyOfOneWavelengthRuns()
    {
        Outcome outcome = Command("study data/faults/one-wavelength-study.json -o", PathOf("study.csv"));
        Assert.Equal(12, JsonNode.Parse(outcome.Output)!["passed"]!.GetValue<int>());
    }

    [Fact]
    public void AStudyWarnsAsItsSolverDoes()
    {
        Save("laser.json", """{"layers": [{"thickness": 1, "epsilon": "9-0.1i"}]}""");
        string study = Save("study.json", """
            {"structure": "laser.json", "grid": {"from": 0.4, "to": 0.6, "points": 5},
             "vary": [{"parameter": "angle", "from": 0, "to": 10, "steps": 2}],
             "measure": [{"name": "T", "average": {"from": 0.4, "to": 0.6}}]}
            """);
        Says(Command("study", study, "-o", PathOf("study.csv")).Warnings, "amplifies");
    }

    [Fact]
    public void SimulateDoesNotOfferDelays()
    {
        Assert.DoesNotContain("delay", Succeed("simulate", "--help"), StringComparison.Ordinal);
        Says(Succeed("sweep", "--help"), "absorption|delay");
    }
}
