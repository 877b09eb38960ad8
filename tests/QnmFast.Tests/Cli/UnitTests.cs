namespace QnmFast.Tests;

public class UnitTests : Workspace
{
    private const string Slab = """{"unit": "um", "layers": [{"thickness": 2, "index": 3}]}""";

    [Theory]
    [InlineData("1550nm", "wavelength (nm)")]
    [InlineData("1.55um", "wavelength (um)")]
    [InlineData("1.55 µm", "wavelength (um)")]
    [InlineData("193.41448903225805THz", "frequency (THz)")]
    [InlineData("193414.48903225805 GHz", "frequency (GHz)")]
    [InlineData("0.7998980544077436eV", "energy (eV)")]
    [InlineData("0.6451612903225806", "frequency")]
    public void EveryUnitNamesTheSamePlace(string place, string column)
    {
        // Airy's formula, for faces that reflect −1/2.
        Complex roundTrip = Complex.FromPolarCoordinates(1, 2 * Math.Tau * 6 / 1.55);
        foreach (string command in new[] { "simulate", "sweep" })
        {
            string csv = Succeed(command, Save("slab.json", Slab), "--from", place, "--to", place, "--points", "1");
            Assert.StartsWith(column, csv, StringComparison.Ordinal);
            Near(-0.5 * (1 - roundTrip) / (1 - roundTrip / 4), Data.ParseSpectrum(csv).S[0], 1e-6);
        }
    }

    [Fact]
    public void AGridOfWavelengthsIsEvenAndRunsAsTyped()
    {
        Outcome outcome = Run("sweep", Save("slab.json", Slab), "--from", "1600nm", "--to", "1.5um", "--points", "5");
        Assert.Equal([1600, 1575, 1550, 1525, 1500], Data.ParseSpectrum(outcome.Output).Frequencies);
        Assert.Contains("from 1500 to 1600 nm", outcome.Messages, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("s.csv")]
    [InlineData("s.npz")]
    [InlineData("s.s2p")]
    public void ASpectrumInWavelengthsReadsBack(string name)
    {
        Succeed(
            "simulate",
            Save("slab.json", Slab),
            "--from",
            "1300nm",
            "--to",
            "1600nm",
            "--points",
            "61",
            "-o",
            PathOf(name));
        Succeed("fit", PathOf(name), "-o", PathOf("modes.csv"));
        Complex[] S(string command, string input) =>
            Data.ParseSpectrum(
                Succeed(command, PathOf(input), "--from", "1400nm", "--to", "1500nm", "--points", "8")).S;
        Near(S("simulate", "slab.json"), S("sweep", "modes.csv"), 1e-6);
        Succeed("compare", PathOf("slab.json"), PathOf(name));
    }

    [Fact]
    public void ATableMayGiveWavelengthAndQ()
    {
        string table = Save("t.csv", "wavelength (nm),q,d1,d2\n1550,1000,1,1\n");
        double[][] rows = Data.Rows(Succeed(
            "sweep", table, "--from", "1549.225nm", "--to", "1550.775nm", "--points", "3", "--tune", "none",
            "--quantity", "power"));
        Near([0.5, 1, 0.5], [.. rows.Select(row => (Complex)row[3])], 1e-3);
    }

    [Fact]
    public void ATableOfWavelengthsIsSweptInThemByDefault()
    {
        string table = Save("t.csv", "wavelength (nm),q,d1,d2\n1550,1000,1,1\n");
        string csv = Succeed("sweep", table, "--quantity", "power");
        Assert.StartsWith("wavelength (nm),", csv, StringComparison.Ordinal);
        Near(1550, Data.Rows(csv).MaxBy(row => row[3])![0], 0.1);
        Succeed("sweep", table, "-o", PathOf("t.s2p"));
    }

    /// <summary>With equal internal and radiative Q, a quarter of the power passes at the peak.</summary>
    [Theory]
    [InlineData("frequency,q,lossy_q,d1,d2\n193.4,1000,500,1,1\n")]
    [InlineData("eigenfrequency,lossy_decay,d1,d2\n193.4-0.0967i,0.1934,1,1\n")]
    [InlineData("wavelength (nm),q,lossy_q,d1,d2\n1550.116122,1000,500,1,1\n")]
    public void ALossyQNeedsNoFrequencyOfItsOwn(string rows)
    {
        string table = Save("t.csv", "# unit: THz\n" + rows);
        string[] peak = ["--from", "193.4THz", "--to", "193.4THz", "--points", "1", "--quantity", "power"];
        Near(0.25, Data.Rows(Succeed(["sweep", table, .. peak]))[0][3], 1e-3);
    }

    [Theory]
    [InlineData("Q_internal", true)]
    [InlineData("Qi", true)]
    [InlineData("unloaded Q", true)]
    [InlineData("volume", false)]
    public void AColumnOfLossThatIsNotReadIsPointedOut(string heading, bool isLoss)
    {
        string table = Save("t.csv", $"frequency,q,{heading},d1,d2\n10,100,100,1,1\n");
        string messages = Run("sweep", table, "--points", "3").Messages;
        Assert.Equal(isLoss, messages.Contains($"\"{heading}\" is not read", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1550nm")]
    [InlineData("1550", "--unit", "nm")]
    public void AFilterInWavelengthsSweeps(params string[] center)
    {
        string[] shape = ["--family", "butterworth", "--order", "3", "--bandwidth", "0.01"];
        Succeed(["filter", .. shape, "-o", PathOf("f.csv"), "--center", .. center]);
        double[][] rows = Data.Rows(
            Succeed(
                "sweep",
                PathOf("f.csv"),
                "--from",
                "1500nm",
                "--to",
                "1550nm",
                "--points",
                "2",
                "--quantity",
                "power"));
        Near([0, 1], [.. rows.Select(row => (Complex)row[3])], 1e-4);
    }

    [Fact]
    public void ADesignMeetsItsTargetAcrossUnitsAndWithDispersion()
    {
        const string High = """{"thickness": 0.1115, "material": "Si"}""";
        const string Low = """{"thickness": 0.2683, "material": "SiO2"}""";
        string start = Save("start.json", $$"""
            {"unit": "um", "layers": [{{High}}, {{Low}}, {{High}}, {"thickness": 0.5, "material": "SiO2"}, {{High}}, {{Low}}, {{High}}]}
            """);
        string target = Save("target.csv", "wavelength (nm),q,d1,d2\n1550,100,1,-1\n");
        Succeed("design", start, target, "-o", PathOf("design.json"));

        ModeSet found = ModeTable.Read(
            Save("m.csv", Succeed("modes", PathOf("design.json"), "--from", "1500nm", "--to", "1600nm"))).Modes;
        Near(299792.458 / 1550 * new Complex(1, -0.005), Assert.Single(found.Resonances()), 1e-3);
    }

    [Fact]
    public void ABareWavelengthIsPointedOut()
    {
        string coating = Save("c.json", """{"layers": [{"thickness": 100, "index": 1.38}]}""");
        Outcome outcome = Run("simulate", coating, "--from", "400", "--to", "700");
        Assert.Contains("It is probably a wavelength", outcome.Messages, StringComparison.Ordinal);
        Refuse("give both ends their unit", "simulate", Save("slab.json", Slab), "--from", "400", "--to", "700nm");
    }

    [Fact]
    public void AStudyTakesUnitsAndItsHashCoversItsMaterials()
    {
        Save("film.csv", "wavelength (nm),n\n300,1.25\n900,1.25\n");
        Save("s.json", """{"unit": "um", "ambient": [1, 2.44140625], "layers": [{"thickness": 0.1, "material": "film.csv"}]}""");
        string study = Save("study.json", """
            {"structure": "s.json", "grid": {"from": "500nm", "to": "600nm", "points": 3},
             "vary": [{"parameter": "layers[0].thickness", "values": ["110nm", "220nm"]}],
             "measure": [{"name": "r", "entry": "11", "average": {"from": "550nm", "to": "550nm"}}]}
            """);
        Succeed("study", study, "-o", PathOf("out.csv"));

        // A quarter wave of index √n reflects nothing, and a half wave is not there.
        Complex[] reflected =
            [.. File.ReadLines(PathOf("out.csv")).Skip(1).Select(row => double.Parse(row.Split(',')[2], null))];
        Near([0, Math.Pow(0.5625 / 2.5625, 2)], reflected, 1e-12);

        Succeed("study", study, "-o", PathOf("again.csv"), "--shard", "1/2");
        Save("film.csv", "wavelength (nm),n\n300,1.25\n900,1.26\n");
        Assert.Equal(2, Run("study", study, "-o", PathOf("again.csv"), "--shard", "1/2").Code);
    }
}
