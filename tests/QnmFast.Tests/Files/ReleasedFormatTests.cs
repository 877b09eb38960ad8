using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace QnmFast.Tests;

public class ReleasedFormatTests : Workspace
{
    private static string Released(string name) => Data.PathOf(Path.Join("released", name));

    [Fact]
    public void ATableGivesItsSpectrumAndIsWrittenAgainUnchanged()
    {
        foreach (Spectrum spectrum in
            new[] { Spectrum.Read(Released("spectrum-1.csv")), Spectrum.Read(Released("spectrum-1.npz")) })
            Near(
                [.. spectrum.S.Span],
                ModeTable.Read(Released("table-1.csv")).Modes.Sweep([.. spectrum.Frequencies.Span]),
                1e-13);
        Assert.Equal(File.ReadAllText(Released("table-1.csv")), Succeed("convert", Released("table-1.csv")));
    }

    [Fact]
    public void AStructureGivesItsSpectrum() => Near(
        [.. Spectrum.Read(Released("structure-1.direct.csv")).S.Span],
        Data.ParseSpectrum(Succeed("simulate", Released("structure-1.json"), "--to", "1", "--points", "5")).S,
        1e-13);

    [Theory]
    [InlineData("band-table", "--from 1500nm --to 1600nm")]
    [InlineData("general-table", "--from 2 --to 2.8")]
    public void AFittedTableGivesItsSpectrumAndIsWrittenAgainUnchanged(string name, string band)
    {
        Near(
            Data.ParseSpectrum(File.ReadAllText(Released($"{name}.swept.csv"))).S,
            Data.ParseSpectrum(Command($"sweep {band} --points 5", Released($"{name}.csv")).Output).S,
            1e-10);

        // The wavelength and Q at the end of a row are only for the eye.
        string[] again = Succeed("convert", Released($"{name}.csv")).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string[] released = File.ReadAllLines(Released($"{name}.csv"));
        Assert.Equal(released.Length, again.Length);
        Assert.All(released, (row, i) => Assert.Matches($"^{Regex.Escape(again[i])}(,[^,]*,[^,]*)?$", row));
    }

    [Theory]
    [InlineData("units-structure", "--from 900nm --to 1100nm")]
    [InlineData("two-periods", "--from 8GHz --to 12GHz --harmonics 5")]
    public void AStructureWithUnitsGivesItsSpectrum(string name, string band) => Near(
        Data.ParseSpectrum(File.ReadAllText(Released($"{name}.direct.csv"))).S,
        Data.ParseSpectrum(Command($"simulate {band} --points 5", Released($"{name}.json")).Output).S,
        1e-9);

    [Fact]
    public void AFitsReportKeepsItsKeysAndItsResonances()
    {
        Command("fit data/filter.s2p --report", PathOf("report.json"));
        JsonNode released = JsonNode.Parse(File.ReadAllText(Released("fit-report.json")))!;
        JsonNode now = JsonNode.Parse(File.ReadAllText(PathOf("report.json")))!;
        static IEnumerable<string> Keys(JsonNode node) => node.AsObject().Select(key => key.Key);
        static Complex[] Qs(JsonNode report) =>
            [.. report["resonances"]!.AsArray().Select(line => (Complex)line!["loaded_q"]!.GetValue<double>())];
        Assert.Empty(Keys(released).Except(Keys(now)));
        Assert.Empty(Keys(released["resonances"]![0]!).Except(Keys(now["resonances"]![0]!)));

        // The list has a model of its own, so it agrees with that of the circuit only within their errors.
        Near(Qs(released), Qs(now), released["resonances"]![1]!["loaded_q_error"]!.GetValue<double>());
    }

    [Fact]
    public void AStudyResumesFromAShardAndGivesItsResults()
    {
        foreach (string name in new[] { "study-1.json", "table-1.csv", "results-1.csv.shard-1-of-2" })
            File.Copy(Released(name), PathOf(name));
        string[] study = ["study", PathOf("study-1.json"), "-o", PathOf("results-1.csv")];
        Succeed([.. study, "--shard", "2/2"]);
        Succeed([.. study, "--merge"]);

        static Complex[] Numbers(string path) =>
            [
                .. Data.Rows(File.ReadAllText(path).Replace(",\n", "\n", StringComparison.Ordinal))
                    .SelectMany(row => row),
            ];
        Near(Numbers(Released("results-1.csv")), Numbers(PathOf("results-1.csv")), 1e-10);
    }
}
