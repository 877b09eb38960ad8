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
