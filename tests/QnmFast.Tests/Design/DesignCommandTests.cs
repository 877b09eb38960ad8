namespace QnmFast.Tests;

public class DesignCommandTests : Workspace
{
    private const string Notch = "design data/families/notch.json";

    [Fact]
    public void ADesignedIndexIsWrittenAsAnIndex()
    {
        string Film(string name, string n) => Save(name, $$"""{"layers": [{"thickness": 1, "index": {{n}}}]}""");
        Command("simulate --from 0.1 --to 1 --points 31 -o", PathOf("curve.csv"), Film("true.json", "2.1234567"));
        string[] files = [Film("start.json", "2"), PathOf("curve.csv")];
        Says(Command("design --vary layers[0].index=1.9:2.3", files).Output, "\"index\": 2.1234");
    }

    [Fact]
    public void AnEdgeFilterMeetsItsMask()
    {
        Outcome outcome = Command(
            "design data/edge-filter.json data/edge-mask.json --vary layers[*].thickness=5nm:0.2um",
            "-o", PathOf("edge.json"), "--plot", PathOf("edge.svg"));
        Assert.Empty(outcome.Warnings);
        Says(File.ReadAllText(PathOf("edge.json")), "\"index\": 2.3");
        Says(File.ReadAllText(PathOf("edge.svg")), "<svg");
        double[] Levels(string band) =>
            [.. Data.Rows(Command($"simulate {band} --quantity db", PathOf("edge.json")).Output).Select(row => row[3])];
        AtMost(-25, Largest(Levels("--from 450nm --to 540nm --points 91")));
        AtMost(0.1, Largest(Levels("--from 590nm --to 800nm --points 211").Select(level => -level)));
    }

    /// <summary>The curve is Airy's, of an absorbing film on glass, with noise.</summary>
    [Fact]
    public void AMeasuredCurveGivesAFilmsThickness()
    {
        const double Thickness = 2345;
        var random = new Random(2);
        Complex index = new(2.1, 0.002), front = (1 - index) / (1 + index), back = (index - 1.5) / (index + 1.5);
        string Row(int wavelength)
        {
            Complex turn = Complex.Exp(new Complex(0, 2 * Math.Tau * Thickness / wavelength) * index);
            double power = Math.Pow(((front + back * turn) / (1 + front * back * turn)).Magnitude, 2);
            return Invariant($"{wavelength},{100 * power + random.Between(-0.5, 0.5)}\n");
        }

        string curve = Save("r.csv", "wavelength (nm),R (%)\n" + string.Concat(Enumerable.Range(500, 200).Select(Row)));
        string film = Save(
            "film.json", """{"unit": "um", "ambient": [1, 2.25], "layers": [{"thickness": 0.3, "index": "2.1+0.002i"}]}""");
        Outcome outcome = Command("design --vary layers[0].thickness=50nm:5um", film, curve);
        Assert.Empty(outcome.Warnings);
        Near(Thickness, 1000 * StructureFile.Parse(outcome.Output).Layers[0].Thickness, 0.5);
    }

    [Fact]
    public void AResonanceIsPlacedAndTheFormulasAreKept()
    {
        string target = Save("line.json", """
            {"grid": {"from": "1500nm", "to": "1600nm", "points": 101}, "measure": [
              {"name": "line", "resonance": {"near": "1550nm"}, "at_least": "1549.7nm", "at_most": 1550.35},
              {"name": "Q", "resonance": {"near": "1550nm"}, "quantity": "q", "at_least": 2000, "at_most": 2200}]}
            """);
        Outcome outcome = Command($"{Notch} --vary a=900:1000 --vary depth=5:120", target);
        Says(outcome.Output, "\"=(1-fill)*a\"");
        BandModes found = BandModes.Find(StructureFile.Parse(outcome.Output), new(1 / 1560.0, 1 / 1540.0));
        Complex pole = Assert.Single(found.Fit.Tables.SelectMany(StructureFit.Resonances));
        Assert.InRange(1 / pole.Real, 1549.7, 1550.35);
        Assert.InRange(pole.Real / (-2 * pole.Imaginary), 2000, 2200);
    }

    [Fact]
    public void ASharpSpectrumLeadsByItsModesFromFarAway()
    {
        Command(
            "simulate data/families/notch.json --set a=900 --set depth=25 --harmonics 11 --from 1468nm --to 1478nm --points 101",
            "-o", PathOf("line.csv"));
        Outcome outcome = Command($"{Notch} --vary a=850:1000 --vary depth=5:120 --harmonics 11", PathOf("line.csv"));
        IReadOnlyList<StructureParameter> found = StructureFile.Parse(outcome.Output).Parameters;
        Near([900, 25], [found[0].Value, found[1].Value], 0.5);
    }

    [Fact]
    public void AFamilyIsDesignedWithinItsBox()
    {
        string family = PathOf("family.json"), target = PathOf("target.csv");
        const string Band = "--from 1500nm --to 1600nm";
        Command($"family data/families/notch.json --vary a=930:970 --vary depth=40:80 --harmonics 9 {Band}", "-o", family);
        Command("modes --set a=941 --set depth=47", family, "-o", target);
        Command("design --vary a=930:970 --vary depth=40:80", family, target, "-o", PathOf("found.json"));
        Near([941, 47], [.. FamilyFile.Read(PathOf("found.json")).Nominal.Select(value => (Complex)value)], 0.05);
        Refuse("the family holds from 930 to 970", "design", family, target, "--vary", "a=900:970");
    }

    [Theory]
    [InlineData("data/edge-mask.json", "give the parameters to --vary")]
    [InlineData("data/edge-mask.json --seed 3", "--seed goes with --vary")]
    [InlineData("data/edge-mask.json --vary angle=0:9 --max-thickness 9", "--max-thickness goes without --vary")]
    [InlineData("data/edge-mask.json --vary layers[*].width=1:9", "no parameter \"layers[*].width\"")]
    [InlineData("data/edge-mask.json --vary angle=0:9 --vary angle=1:2", "angle is varied twice")]
    [InlineData("data/edge-mask.json --vary angle=0:9 --robust", "tolerances under \"vary\"")]
    [InlineData("data/edge-mask.json --vary angle=0:9 --from 500nm --to 600nm", "has its own grid")]
    [InlineData("data/edge-mask.json --vary layers[0].thickness=-9:-1", "layers[0]")]
    [InlineData("data/four-port.csv --vary angle=0:9", "The target has 4 port(s), and the device 2")]
    public void BadInputIsRefusedWithItsCause(string rest, string cause)
    {
        string[] words = rest.Split(' ');
        Refuse(cause, ["design", Data.PathOf("edge-filter.json"), Data.PathOf(words[0]["data/".Length..]), .. words[1..]]);
    }
}
