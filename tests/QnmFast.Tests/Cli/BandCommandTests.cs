using System.Text.Json.Nodes;
using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class BandCommandTests : Workspace
{
    [Fact]
    public void AFrequencyThatLeavesNoPhaseIsRefused()
    {
        Outcome outcome =
            Run(
                "simulate",
                Data.PathOf("grating.json"),
                "--from",
                "1e160",
                "--to",
                "2e160",
                "--points",
                "2",
                "--harmonics",
                "5");
        Assert.Equal(2, outcome.Code);
        Assert.Contains("wavelengths thick", outcome.Messages, StringComparison.Ordinal);
    }

    private static readonly string Slabs =
        Data.PathOf("two-slabs.json"), Absorber = Data.PathOf("devices/absorber.json");
    private static readonly string[] SlabBand =
        ["--from", "0.2", "--to", "0.6"], AbsorberBand = ["--from", "0.0005", "--to", "0.0008"];

    private static Complex[] Direct(string path, params double[] f) =>
        DirectTests.Solve(StructureFile.Read(path), null, f);

    [Fact]
    public void ATableSweepsItsBandByDefaultAndWarnsOutsideIt()
    {
        Succeed(["modes", Absorber, .. AbsorberBand, "-o", PathOf("t.csv")]);
        Outcome inside = Run("sweep", PathOf("t.csv"));
        (double[] f, Complex[] s) = Data.ParseSpectrum(inside.Output);
        Assert.Equal((0.0005, 0.0008), (f[0], f[^1]));
        Near(Direct(Absorber, f), s, 1e-6);
        Assert.DoesNotContain("warning", inside.Messages, StringComparison.Ordinal);

        const string Warning = "warning: The table holds from 0.0005 to 0.0008 only";
        Assert.Contains(Warning, Run("sweep", PathOf("t.csv"), "--to", "0.00081").Messages, StringComparison.Ordinal);
        Succeed("simulate", Absorber, "--from", "0.0004", "--to", "0.0008", "--points", "9", "-o", PathOf("d.csv"));
        Assert.Contains(Warning, Run("compare", PathOf("t.csv"), PathOf("d.csv")).Messages, StringComparison.Ordinal);
        Assert.DoesNotContain(
            Warning,
            Run(["compare", PathOf("t.csv"), PathOf("d.csv"), .. AbsorberBand]).Messages,
            StringComparison.Ordinal);
        Refuse("general form", "sweep", PathOf("t.csv"), "--lossless");
        Refuse("unitarity", "background", PathOf("t.csv"));
    }

    [Fact]
    public void CompareFitsTheDatasBand()
    {
        string[] rows = Succeed("compare", Slabs, Data.PathOf("two-slabs.direct.csv"))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        AtMost(1e-6, Largest(Data.Rows(string.Join('\n', rows.Select(row => row[4..]))).Select(row => row[1])));
    }

    [Theory]
    [InlineData("--to", "0.5", "--points", "3")]
    [InlineData("--from", "-0.5", "--to", "0.5", "--points", "3")]
    [InlineData("--from", "0.3", "--to", "0.3", "--points", "1")]
    [InlineData("--to", "0", "--points", "1", "--tune", "angle")]
    public void AnyRangeOfAStructureSweeps(params string[] options)
    {
        (double[] f, Complex[] s) = Data.ParseSpectrum(Succeed(["sweep", Slabs, .. options]));
        Near(Direct(Slabs, f), s, 1e-6);
    }

    [Fact]
    public void LosslessAndDelaysApplyToAStructure()
    {
        string film = Save("s.json", """{"layers": [{"thickness": 1, "epsilon": "9+0.5i"}]}""");
        (double[] f, Complex[] s) = Data.ParseSpectrum(Succeed(["sweep", film, .. SlabBand, "--lossless"]));
        Near(((ScatteringSolver)Solvers.Slab).At(2, f), s, 1e-6);

        // At a resonance of a slab the delay is one crossing times (1 + R)/(1 − R), with R = 1/4.
        string[] wide =
            ["sweep", film, "--from", "1", "--to", "11", "--points", "3", "--lossless", "--quantity", "delay"];
        Near([5, 5, 5], [.. Data.Rows(Succeed(wide)).Select(row => row[3])], 1e-3);
    }

    [Fact]
    public void ALevelUnderTheErrorIsNotShownInSilence()
    {
        string opaque = Save("s.json", """{"layers": [{"thickness": 3, "epsilon": "4+8i"}]}""");
        Assert.Contains(
            "|S12| is as small as",
            Run("sweep", opaque, "--from", "1", "--to", "2", "--quantity", "db").Messages,
            StringComparison.Ordinal);
    }

    [Fact]
    public void CheckZerosAndConvertTakeABand()
    {
        JsonNode report = JsonNode.Parse(Succeed(["check", Absorber, .. AbsorberBand, "--json"]))!;
        Assert.All(["unitarity", "symmetry", "passivity", "conditioning"], name =>
            Assert.True((bool)report[name]!["ok"]!));
        Assert.Contains("# band: 0.2 0.6", Succeed(["convert", Slabs, .. SlabBand]), StringComparison.Ordinal);
        Assert.Contains("# band: 0.2 0.6", Succeed(["background", Slabs, .. SlabBand]), StringComparison.Ordinal);
        Assert.StartsWith(
            "time,h11_re",
            Succeed("impulse", Slabs, "--band-from", "0.2", "--band-to", "0.6"),
            StringComparison.Ordinal);
        Refuse("is no structure", ["check", Data.PathOf("grating.csv"), .. SlabBand]);
        Refuse("--from and --to", "zeros", Slabs);

        // A slab of index 3 reflects nothing at each multiple of 1/6.
        string slab = Save("s.json", """{"layers": [{"thickness": 1, "epsilon": 9}]}""");
        IEnumerable<string> ofS11 = Succeed(["zeros", slab, .. SlabBand])
            .Split('\n')
            .Where(row => row.StartsWith("s11", StringComparison.Ordinal));
        Complex[] zeros =
        [
            .. Data.Rows("zero\n" + string.Join('\n', ofS11.Select(row => row[4..])))
                .Select(row => new Complex(row[0], row[1])),
        ];
        Near(
            [2 / 6.0, 3 / 6.0],
            [.. zeros.Where(zero => zero.Real is > 0.2 and < 0.6 && Math.Abs(zero.Imaginary) < 0.05)],
            1e-6);
    }

    [Fact]
    public void TheStateSpaceOfABandIsRealAndGivesItsS()
    {
        JsonNode system = JsonNode.Parse(Succeed(["state-space", Absorber, .. AbsorberBand]))!;
        Matrix<Complex> Read(string name) =>
            Matrix.From(system[name]!.AsArray().Count, system[name]![0]!.AsArray().Count, (i, j) =>
                new Complex((double)system[name]![i]![j]!, 0));
        (Matrix<Complex> a, Matrix<Complex> states) = (Read("A"), Read("B"));
        const double F = 0.00066;
        Matrix.From(a.Rows, a.Rows, (i, j) => (i == j ? new Complex(0, -Math.Tau * F) : 0) - a[i, j]).TrySolve(states);
        Complex[] response = Read("C").Times(states).Transpose().Data;
        Near(Direct(Absorber, F), [.. response.Zip(Read("D").Transpose().Data, Complex.Add)], 1e-6);
    }

    [Fact]
    public void ABareInterfaceHasATableWithNoRows()
    {
        string glass = Save("s.json", """{"ambient": [1, 2.25], "layers": []}""");
        Succeed(["modes", glass, .. SlabBand, "-o", PathOf("t.csv")]);
        Near(Direct(glass, 0.2, 0.6), Data.ParseSpectrum(Succeed("sweep", PathOf("t.csv"), "--points", "2")).S, 1e-14);
        Assert.DoesNotContain("LOOK", Succeed("check", PathOf("t.csv")), StringComparison.Ordinal);
    }
}
