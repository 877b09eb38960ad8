using System.Text.Json.Nodes;
using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class CorrectionCommandTests : Workspace
{
    private static readonly string Meep = Data.PathOf("faults/meep-phc.log"), Fano = Data.PathOf("devices/fano.json");

    [Fact]
    public void ASweepCompletesByDefaultAndTuneSavesTheSameTable()
    {
        string table = Data.PathOf("two-slabs.modes.csv");
        Outcome outcome = Run("sweep", table, "--from", "0.002", "--to", "1.184", "--points", "400");
        Assert.Contains("Completed with 2 broad mode(s)", outcome.Messages, StringComparison.Ordinal);
        AtMost(
            0.0025,
            CompletionTests.RmsInTransmission(
                Data.ParseSpectrum(outcome.Output).S, Data.Spectrum("two-slabs.direct").S));

        Succeed("tune", table, "--method", "complete", "-o", PathOf("t.csv"));
        Assert.Equal(
            outcome.Output,
            Succeed("sweep", PathOf("t.csv"), "--from", "0.002", "--to", "1.184", "--points", "400"));
        Assert.Equal(
            Data.ParseSpectrum(Succeed("sweep", table, "--tune", "none")).Frequencies[^1],
            Data.ParseSpectrum(Succeed("sweep", table)).Frequencies[^1]);
        JsonNode report = JsonNode.Parse(Succeed("check", table, "--json"))!;
        Assert.Equal((12, 2), (report["modes"]!.AsArray().Count, report["added_modes"]!.AsArray().Count));

        Succeed("tune", table, "-o", PathOf("plain.csv"));
        Assert.Equal(12, ModeTable.Read(PathOf("plain.csv")).Modes.Count);
    }

    [Theory]
    [InlineData("s")]
    [InlineData("power")]
    [InlineData("T")]
    public void SamplesSupplyTheBroadModesThatHarminvDropped(string kind)
    {
        Assert.Contains(
            "between a notch and a band-pass",
            Run("sweep", Meep, "--points", "2").Messages,
            StringComparison.Ordinal);
        string[] band = ["--from", "0.3", "--to", "0.7"];
        string samples = Succeed([
            "simulate",
            Fano,
            .. band,
            "--points",
            "12",
            "--harmonics",
            "21",
            "--quantity",
            kind == "s" ? "s" : "power",
        ]);
        if (kind == "T")
            samples = "freq;T (%)\n"
                + string.Concat(Data.Rows(samples).Select(row => Invariant($"{row[0]};{100 * row[3]}\n")));
        Outcome outcome = Run(["sweep", Meep, .. band, "--points", "81", "--samples", Save("d.csv", samples)]);
        Assert.DoesNotContain("warning", outcome.Messages, StringComparison.Ordinal);

        (double[] f, Complex[] s) = Data.ParseSpectrum(outcome.Output);
        Complex[] direct = DirectTests.Solve(StructureFile.Read(Fano), 21, f);
        IEnumerable<int> away =
            Enumerable.Range(0, f.Length).Where(i => Math.Abs(f[i] - 0.4106) > 0.015 && Math.Abs(f[i] - 0.5719) > 0.02);
        AtMost(
            0.02,
            Largest(
                away.Select(i => Math.Abs(s[4 * i + 2].SquaredMagnitude() - direct[4 * i + 2].SquaredMagnitude()))));

        Succeed("tune", Meep, "--samples", PathOf("d.csv"), "-o", PathOf("t.csv"));
        Assert.Equal(
            ModeTable.Read(Meep).Modes.Poles.ToArray(), ModeTable.Read(PathOf("t.csv")).Modes.Poles[..2].ToArray());
        Refuse("does not go with", "sweep", Meep, "--samples", PathOf("d.csv"), "--tune", "none");
    }

    [Theory]
    [InlineData("frequency,power21\n1,0.9\n", "s21")]
    [InlineData("frequency,|S21|^2\n1,0.9\n", "s21")]
    [InlineData("frequency,db21\n1,-0.4575749056\n", "s21")]
    [InlineData("frequency,R\n1,0.1\n", "s11")]
    public void CompareTakesPowers(string data, string entry)
    {
        // On its resonance this mode transmits everything.
        string table = Save("t.csv", "# mirror: false\nfrequency,decay,d1,d2\n1,0.1,1,1\n");
        string[] cells = Assert
            .Single(
                Succeed("compare", table, Save("d.csv", data)).Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..])
            .Split(',');
        Assert.Equal([entry, "", "", ""], cells[..4]);
        Near(0.1, double.Parse(cells[4], System.Globalization.CultureInfo.InvariantCulture), 1e-9);
        Refuse("put (%)", "compare", table, Save("d.csv", "frequency,T\n1,90\n"));
        Refuse("put (dB)", "compare", table, Save("d.csv", "frequency,T\n1,-20\n"));
    }

    [Theory]
    [InlineData("through")]
    [InlineData("0,1,1,0")]
    public void AThroughBackgroundMakesAHangerANotch(string direct)
    {
        string folder = Data.PathOf("faults/palace-hanger");
        Outcome outcome = Run(
            "sweep", folder, "--direct", direct, "--from", "5.99", "--to", "6.01", "--points", "3", "--quantity", "db");
        Near([-0.003, -9.54, -0.003], [.. Data.Rows(outcome.Output).Select(row => row[3])], 0.003);
        Assert.DoesNotContain("warning", outcome.Messages, StringComparison.Ordinal);
        Assert.Contains("assumes a through", Succeed("check", folder, "--direct", direct), StringComparison.Ordinal);

        Outcome plain = Run("check", folder);
        Assert.Contains("assumes a mirror", plain.Output, StringComparison.Ordinal);
        Assert.Contains("warning: Palace gave no broad mode", plain.Messages, StringComparison.Ordinal);
        Refuse("not unitary", "sweep", folder, "--direct", "1,1,1,1");
        Refuse("or 4 numbers", "sweep", folder, "--direct", "notch");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true, "--loss", "paper")]
    [InlineData(true, "--tune", "none")]
    [InlineData(false, "--tune", "none", "--loss", "passive")]
    public void LossIsPassiveUnlessTheTableIsTakenAsWritten(bool gains, params string[] options)
    {
        Outcome outcome = Run(["sweep", Data.PathOf("faults/lossy.csv"), .. options]);
        (double[] f, Complex[] s) = Data.ParseSpectrum(outcome.Output);
        Assert.Equal(
            (gains, gains),
            (
                !(SpectrumChecks.LargestGain(f, s, 2).Value <= 1 + 1e-9),
                outcome.Messages.Contains("shows a gain", StringComparison.Ordinal)));
    }

    [Fact]
    public void AStudyWarnsOfGainAndTakesPassiveLoss()
    {
        File.Copy(Data.PathOf("faults/lossy.csv"), PathOf("lossy.csv"));
        string study = File.ReadAllText(Data.PathOf("faults/lossy-study.json"));
        Outcome paper = Run("study", Save("s.json", study), "-o", PathOf("paper.csv"));
        Outcome passive =
            Run("study", Save("s.json", "{\"loss\": \"passive\"," + study[1..]), "-o", PathOf("passive.csv"));
        Assert.Contains("shows a gain", paper.Messages, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", passive.Messages, StringComparison.Ordinal);

        double[] Means(string name) =>
            [
                .. Data.Rows(File.ReadAllText(PathOf(name)).Replace(",\n", "\n", StringComparison.Ordinal))
                    .Select(row => row[^2]),
            ];
        Assert.All(Means("paper.csv"), mean => Assert.InRange(mean, 9, 13));
        Assert.All(Means("passive.csv"), mean => Assert.InRange(mean, 1e-9, 1));
    }

    [Theory]
    [InlineData("exact-200x4", 4, false)]
    [InlineData("ports16", 16, false)]
    [InlineData("overlap", 2, true)]
    public void NoTableIsRefusedForItsSizeOrOverlap(string name, int ports, bool mayWarn)
    {
        Outcome outcome = Run("sweep", Data.PathOf($"faults/{name}.csv"), "--points", "101");
        (double[] f, Complex[] s) = Data.ParseSpectrum(outcome.Output);
        Unitary(s, ports);
        bool warned = outcome.Messages.Contains("still reaches", StringComparison.Ordinal);
        Assert.True(warned ? mayWarn : SpectrumChecks.Asymmetry(f, s, ports).Value <= 1e-12, outcome.Messages);
    }
}
