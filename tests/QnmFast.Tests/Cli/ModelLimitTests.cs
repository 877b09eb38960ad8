namespace QnmFast.Tests;

/// <summary>Structures at the edge of what their model holds, which have to be right or to say so.</summary>
public class ModelLimitTests : Workspace
{
    private const string Ridge = """
        {"parameters": {"a": 1.1}, "period": "=a", "layers": [
         {"thickness": 1, "segments": [{"width": 0.5, "epsilon": 2.25}, {"width": "=a - 0.5", "epsilon": 1}]}]}
        """;

    private const string Grid = """ "grid": {"from": 0.99, "to": 1, "points": 2} """;

    [Theory]
    [InlineData(39, true)]
    [InlineData(41, false)]
    public void HarmonicsThatLeaveOutATravellingOrderWarn(int harmonics, bool warns)
    {
        string line = $"simulate --set a=20.3 --from 1 --to 1 --points 1 --quantity orders --harmonics {harmonics}";
        Outcome outcome = Command(line, Save("ridge.json", Ridge));
        Assert.Equal(warns, outcome.Messages.Contains("[orders-left-out]", StringComparison.Ordinal));
        Assert.Equal(warns, !outcome.Output.Contains(",T,20,0,", StringComparison.Ordinal));
    }

    /// <summary>The powers are those of a separate Fourier modal solver with 301 harmonics.</summary>
    [Fact]
    public void ADesignThatOutgrowsTheNominalHarmonicsGetsItsOwn()
    {
        Save("ridge.json", Ridge);
        string study = Save("study.json", $$"""
            {"structure": "ridge.json", {{Grid}}, "vary": [{"parameter": "a", "values": [1.1, 20.3]}],
             "measure": [{"name": "t0", "at": 1}, {"name": "t15", "at": 1, "order": 15}]}
            """);
        Command("study", study, "-o", PathOf("rows.csv"));
        string[] wide = File.ReadAllLines(PathOf("rows.csv"))[^1].Split(',');
        Near(0.8536, double.Parse(wide[2], null), 1e-3);
        Near(0.001892, double.Parse(wide[3], null), 2e-5);
    }

    [Fact]
    public void ASearchHoldsTheOrdersOfItsLongestPeriod()
    {
        string target = Save("target.json", $$"""
            { {{Grid}}, "measure": [{"name": "t15", "at": 1, "order": 15, "at_least": 0.001}]}
            """);
        Assert.Empty(Command("design --vary a=1.1:21", Save("ridge.json", Ridge), target).Warnings);
    }

    [Fact]
    public void AMapOfAbsorptionLeavesOutWhatIsDiffracted()
    {
        const string Line = "map --vary a=1.2:1.3:2 --from 0.95 --to 1 --points 2 --harmonics 11 --quantity absorption";
        double[][] rows = Data.Rows(Command(Line, Save("ridge.json", Ridge)).Output);
        Near([0, 0, 0, 0], [.. rows.Select(row => row[2])], 1e-9);
    }

    [Fact]
    public void AThinIncoherentLayerWarns()
    {
        string film = Save("film.json", """{"layers": [{"thickness": 0.02, "index": 2, "incoherent": true}]}""");
        Says(Command("simulate --from 1 --to 1 --points 1 --quantity power", film).Messages, "[thin-incoherent]");
    }

    [Fact]
    public void AMetalSheetStatesWhatItLetsThrough()
    {
        string plane = Save("plane.json", """
            {"unit": "mm", "period": [1, 1], "polarization": "x",
             "layers": [{"thickness": 0, "epsilon": 1}, {"sheet": "apertures", "conductivity": 1e6},
                        {"thickness": 0, "epsilon": 1}]}
            """);
        Outcome outcome = Command("simulate --from 100GHz --to 100GHz --points 1 --quantity db", plane);
        Says(outcome.Messages, "passes about -47 dB");
        Near(-47, Data.Rows(outcome.Output)[0][3], 0.5);
    }

    /// <summary>A slab of index 3 in air rings where it is a whole number of half waves thick.</summary>
    [Fact]
    public void AStudysResonanceIsInTheUnitOfItsNear()
    {
        Save("slab.json", """{"unit": "nm", "layers": [{"thickness": 1000, "index": 3}]}""");
        string StudyWith(string limit) => Save("study.json", $$"""
            {"structure": "slab.json", "grid": {"from": "1300nm", "to": "1800nm", "points": 11},
             "vary": [{"parameter": "layers[0].thickness", "values": [980, 1020]}],
             "measure": [{"name": "line", "resonance": {"near": "1500nm"}, "at_least": "{{limit}}"}]}
            """);
        Says(Command("study", StudyWith("1500nm"), "-o", PathOf("rows.csv")).Output, "\"yield\": 0.5");
        IEnumerable<string> rows = File.ReadLines(PathOf("rows.csv")).Skip(1);
        Near([1470, 1530], [.. rows.Select(row => double.Parse(row.Split(',')[2], null))], 0.01);
        Refuse("in the unit of \"near\"", "study", StudyWith("200THz"), "-o", PathOf("other.csv"));
    }
}
