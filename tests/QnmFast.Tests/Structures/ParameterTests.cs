using System.Text;
using QnmFast.Studies;

namespace QnmFast.Tests;

/// <summary>Named parameters, formulas and paths, held against structures that are written out by hand.</summary>
public class ParameterTests : Workspace
{
    private static readonly double[] Grid = [1 / 1600.0, 1 / 1550.0, 1 / 1500.0];

    private static Structure Notch => StructureFile.Read(Data.PathOf("families/notch.json"));

    [Theory]
    [InlineData("1 + 2*3 - 4/8", 6.5, 0)]
    [InlineData("-a^2", -9, 0)]
    [InlineData("2**3^2", 512, 0)]
    [InlineData("2^-1 * (a + 1)", 2, 0)]
    [InlineData("8/4/2 - 1 - 1", -1, 0)]
    [InlineData("max(1, a, 2) + min(.5, 1e1) + abs(-2)", 5.5, 0)]
    [InlineData("sqrt(a*a + 16) + log(exp(2)) + 4*atan(1)/pi", 8, 0)]
    [InlineData("sin(pi/6) + cos(acos(0.25)) + tan(asin(0.6))", 1.5, 0)]
    [InlineData("(a + 0.5i)^2", 8.75, 3)]
    [InlineData("1 + a*i", 1, 3)]
    [InlineData("sqrt(-4)", 0, 2)]
    public void FormulasAreArithmetic(string formula, double real, double imaginary) =>
        Near(new Complex(real, imaginary), Formula.Evaluate(formula, name => name == "a" ? 3 : double.NaN), 1e-14);

    [Theory]
    [InlineData("""{"a": "=b", "b": "=2*a"}""", "=a", "parameters.b: this formula is circular: a needs b needs a")]
    [InlineData("""{"a": 1}""", "=2*b", "layers[0].thickness: there is no parameter \"b\"; they are a")]
    [InlineData("""{"a": 0}""", "=1/(1/a)", "layers[0].thickness: this formula is not finite")]
    [InlineData("""{"a": 0}""", "=log(a)", "layers[0].thickness: this formula is not finite")]
    [InlineData("""{"a": -1}""", "=sqrt(a)", "layers[0].thickness: a real number is needed")]
    [InlineData("""{"a": 1}""", "=a +", "needs a number, a name or a bracket at its end")]
    [InlineData("""{"a": 1}""", "=2 a", "needs an operator before \"a\"")]
    [InlineData("""{"a": 1}""", "=(a", "needs a closing bracket")]
    [InlineData("""{"a": 1}""", "=open(a)", "there is no function \"open\"")]
    [InlineData("""{"pi": 3}""", "=pi", "parameters.pi: a name is a letter")]
    [InlineData("[1]", "=1", "parameters: an object")]
    public void AFaultyFormulaNamesItsPlace(string parameters, string thickness, string words) =>
        Says(Assert.Throws<InputException>(() => Slab(parameters, thickness)).Message, words);

    [Fact]
    public void DepthIsLimitedAndLengthIsNot()
    {
        string chain = string.Join(", ", Enumerable.Range(0, 5000).Select(n => Invariant($"\"a{n}\": \"=a{n + 1}\"")));
        Says(Assert.Throws<InputException>(() => Slab($"{{{chain}}}", "=a0")).Message, "too deep");
        Says(Assert.Throws<InputException>(() => Slab("{}", $"={new string('(', 100_000)}")).Message, "too deep");
        Says(Assert.Throws<InputException>(() => Slab("{}", $"={new string('-', 100_000)}1")).Message, "too deep");
        Assert.Equal(100_000, Slab("{}", "=" + string.Join('+', Enumerable.Repeat(1, 100_000))).Layers[0].Thickness);
    }

    [Theory]
    [InlineData("fano")]
    [InlineData("notch")]
    [InlineData("pillar")]
    [InlineData("three-screens")]
    public void AFamilyIsReadAndWrittenAgain(string name)
    {
        Structure family = StructureFile.Read(Data.PathOf($"families/{name}.json"));
        Assert.Empty(family.Notes);
        Assert.Equal(Values(family), Values(StructureFile.Parse(Text(family))));
    }

    [Fact]
    public void FormulasFollowTheirNames() =>
        Near(Solve(ByHand(a: 1000, ridge: 400, depth: 60)), Solve(Notch.With(("fill", 0.4)).With(("a", 1000))), 1e-12);

    [Fact]
    public void APathStaysSetWhenANameChanges()
    {
        Structure changed = Notch.With(("layers[0].segments[0].width", 300)).With(("a", 900), ("depth", 50));
        Near(Solve(ByHand(a: 900, ridge: 300, depth: 50)), Solve(changed), 1e-12);

        // What is written keeps the formulas that still hold.
        string text = Text(changed);
        Says(text, "\"thickness\": \"=depth\"");
        Says(text, "\"a\": 900");
        Near(Solve(changed), Solve(StructureFile.Parse(text)), 1e-12);
    }

    [Fact]
    public void ThePeriodOfAnyStructureCanBeSet()
    {
        Near(Solve(ByHand(1000, 475, 60)), Solve(ByHand(950, 475, 60).With(("period", 1000))), 1e-12);
        Structure pillar = StructureFile.Read(Data.PathOf("families/pillar.json"));
        Assert.Equal(new Planar(500, 500), pillar.With(("period", 500)).Lattice.Period);
        Assert.Equal(new Planar(400, 500), pillar.With(("period[1]", 500)).Lattice.Period);
    }

    [Fact]
    public void TheNumbersOfAMaterialCanBeFormulasOrBeSet()
    {
        Structure film = StructureFile.Parse("""
            {"unit": "nm", "parameters": {"k": 0.1, "plasma": 9}, "layers": [
              {"thickness": 1, "index": "=2 + k*i"},
              {"thickness": 1, "epsilon": 4, "loss_tangent": 0.01},
              {"thickness": 1, "material": {"drude": {"plasma": "=plasma/2 eV", "damping": 0}}}]}
            """).With(("k", 0.5), ("layers[1].loss_tangent", 0.25), ("plasma", 4));
        Near(new Complex(3.75, 2), film.Layers[0].Segments[0].Epsilon, 1e-14);
        Near(new Complex(4, 1), film.Layers[1].Segments[0].Epsilon, 1e-14);

        // At 1 eV, which is 1239.84 nm, ε = 1 − (2 eV/1 eV)².
        Near(-3, film.Layers[2].Segments[0].Material.Epsilon(1239.841984e-9), 1e-7);
        Near(new Complex(4, 1), StructureFile.Parse(Text(film)).Layers[1].Segments[0].Epsilon, 1e-14);
    }

    [Fact]
    public void SetTakesNamesPathsAndLengths()
    {
        const string Options = "--from 1600nm --to 1500nm --points 3 --harmonics 9";
        string byHand = Save("hand.json", Text(ByHand(a: 1000, ridge: 400, depth: 70)));
        const string Settings = "--set a=1um --set fill=0.4 --set layers[0].thickness=70";
        Complex[] expected = Data.ParseSpectrum(Command($"simulate {Options}", byHand).Output).S;
        Complex[] Of(string command) =>
            Data.ParseSpectrum(Command($"{command} data/families/notch.json {Options} {Settings}").Output).S;
        Near(expected, Of("simulate"), 1e-11);
        Near(expected, Of("sweep"), 1e-6);
        Says(Command("check data/families/notch.json --set a=1um").Output, "a = 1000, depth = 60");
    }

    [Theory]
    [InlineData("families/notch.json", "fil=0.4", "There is no parameter \"fil\"; they are a, depth, fill")]
    [InlineData("families/notch.json", "fill", "NAME=VALUE")]
    [InlineData("families/notch.json", "angle=3nm", "angle takes a finite number")]
    [InlineData("families/notch.json", "fill=1.5", "layers[0]: The width of segment 1")]
    [InlineData("families/fano.json", "t=1um", "states no unit")]
    [InlineData("metasurface.csv", "a=1", "is no structure")]
    public void AWrongSettingIsRefused(string file, string setting, string words) =>
        Refuse(words, "sweep", Data.PathOf(file), "--from", "0.0006", "--to", "0.0007", "--set", setting);

    [Fact]
    public void ANameThatNoFormulaHoldsIsPointedOut() => Says(Slab("""{"a": 1, "b": 2}""", "=a").Notes, "holds b");

    [Fact]
    public void AStudyVariesNamesAndKeepsAPathAtItsNominalValue()
    {
        var subject = StudySubject.OfStructure(Notch, Grid, harmonics: 9);
        Variation[] variations =
        [
            Variation.Grid(subject.Find("a")[0], 900, 1000),
            Variation.Grid(subject.Find("layers[0].segments[0].width")[0], 475),
        ];
        var passed = new Measure("t", Objective.BandAverage(new(1, 0), Grid, Grid[0], Grid[0]));
        double Passed(double a) => Math.Pow(Solve(ByHand(a, ridge: 475, depth: 60))[2].Magnitude, 2);
        Near(
            [Passed(900), Passed(1000)],
            [.. new Study(subject, variations, [passed]).Run().Select(design => design.Measures[0])],
            1e-12);
    }

    private static Structure Slab(string parameters, string thickness) => StructureFile.Parse(
        $$"""{"parameters": {{parameters}}, "layers": [{"thickness": "{{thickness}}", "epsilon": 4}]}""");

    private static Structure ByHand(double a, double ridge, double depth) => new(
        [new(depth, [new(ridge, 4), new(a - ridge, 1)]), new(280, 4)],
        new() { Period = a, BackEpsilon = 2.1025, LengthUnit = 1e-9 });

    private static Complex[] Solve(Structure structure) => DirectTests.Solve(structure, 9, Grid);

    private static (string, double)[] Values(Structure structure) =>
        [.. structure.Parameters.Where(each => each.Set is not null).Select(each => (each.Name, each.Value))];

    private static string Text(Structure structure)
    {
        using var text = new MemoryStream();
        StructureFile.Write(structure, text);
        return Encoding.UTF8.GetString(text.ToArray());
    }
}
