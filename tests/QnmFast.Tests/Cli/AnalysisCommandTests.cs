using System.Text.Json.Nodes;

namespace QnmFast.Tests;

public class AnalysisCommandTests : Workspace
{
    private static readonly string Grating = Data.PathOf("grating.csv");
    private static readonly string[] Grid = ["--from", "0.01", "--to", "0.79", "--points", "40", "--tune", "none"];

    [Theory]
    [InlineData("power", "frequency,power11,power12,")]
    [InlineData("db", "frequency,db11,")]
    [InlineData("phase", "frequency,phase11,")]
    [InlineData("absorption", "frequency,absorption1,absorption2\n")]
    public void QuantitiesFollowFromTheReference(string quantity, string header)
    {
        string csv = Succeed(["sweep", Grating, .. Grid, "--quantity", quantity, "--plot", PathOf("p.svg")]);
        Assert.StartsWith(header, csv, StringComparison.Ordinal);
        Complex[] s = Data.Spectrum("grating.lossy").S;
        IEnumerable<double> expected = quantity switch
        {
            "power" => s.Select(z => z.Magnitude * z.Magnitude),
            "db" => s.Select(z => 20 * Math.Log10(z.Magnitude)),
            "phase" => s.Select(z => z.Phase),
            _ =>
                s.Chunk(4).SelectMany(m =>
                    m[..2].Zip(m[2..], (a, b) => 1 - Math.Pow(a.Magnitude, 2) - Math.Pow(b.Magnitude, 2))),
        };
        Near([.. expected], [.. Data.Rows(csv).SelectMany(row => row[1..])], 1e-11);
    }

    [Fact]
    public void DelayIsTheReferencePlusTheShift()
    {
        string csv = Succeed(["sweep", Grating, .. Grid, "--lossless", "--quantity", "delay", "--shift", "0.5,0.5"]);
        Assert.StartsWith("frequency,tau11,tau12,tau21,tau22\n", csv, StringComparison.Ordinal);
        Near(
            [.. Data.Rows(File.ReadAllText(Data.PathOf("grating.delay.csv"))).SelectMany(row => row[1..])],
            [.. Data.Rows(csv).SelectMany(row => row[1..]).Select(tau => tau - 1)],
            1e-9);
    }

    [Fact]
    public void CheckReportsInWordsAndAsJson()
    {
        Assert.Contains("passivity    LOOK", Succeed("check", Grating, "--loss", "paper"), StringComparison.Ordinal);
        Assert.Contains("passivity    ok", Succeed("check", Grating), StringComparison.Ordinal);
        JsonNode report = JsonNode.Parse(Succeed("check", Grating, "--json", "--lossless"))!;
        Assert.All("unitarity symmetry passivity conditioning tuning".Split(' '), name =>
            Assert.True((bool)report[name]!["ok"]!));
        Assert.Equal(13, report["modes"]!.AsArray().Count);
        Assert.Contains(
            "unitarity    LOOK",
            Succeed("check", Grating, "--lossless", "--formula", "lambda1"),
            StringComparison.Ordinal);
    }

    [Fact]
    public void CompareGivesTheErrorAndFittedDelaysLowerIt()
    {
        string[] compare = ["compare", Data.PathOf("grating.modes.csv"), Data.PathOf("grating.direct.csv")];
        static double[] S21(string csv) =>
            Data.Rows(csv.Replace("\ns", "\n", StringComparison.Ordinal)).Single(row => row[0] == 21);
        double[] plain = S21(Succeed([.. compare, "--plot", PathOf("both.png")])),
            fitted = S21(Succeed([.. compare, "--fit-delays", compare[2]]));
        Assert.InRange(plain[4], 0.003, 0.004);
        Assert.InRange(S21(Succeed([.. compare, "--tune", "auto"]))[4], 0.005, 0.0064);
        AtMost(plain[1] / 3, fitted[1]);
        Refuse("2 port(s)", "compare", Data.PathOf("four-port.csv"), compare[2]);
    }

    [Fact]
    public void BackgroundPartsAreTablesThatSweep()
    {
        Succeed("background", Grating, "--tune", "none", "--part", "product", "-o", PathOf("p.csv"));
        Near(
            Data.Spectrum("grating.lossy").S,
            Data.ParseSpectrum(Succeed(["sweep", PathOf("p.csv"), .. Grid])).S,
            1e-12);
        Succeed("background", Grating, "--tune", "none", "-o", PathOf("c.csv"));
        Near(Data.ParseSpectrum(Succeed(["sweep", PathOf("c.csv"), .. Grid])).S,
            Data.ParseSpectrum(
                Succeed("background", Grating, "--tune", "none", "--samples", Data.PathOf("grating.s.csv"))).S, 1e-12);
        Near(0.5, Data.Rows(Succeed("broad-mode", "--transmission", "0.8"))[0][0], 1e-15);
    }

    [Fact]
    public void OneModeHasItsZeroImpulseResponseAndStateSpace()
    {
        string table = Save("t.csv", "frequency,decay,d1\n0,0.25,1\n");
        Near(
            0.25,
            Data.Rows(
                Succeed("zeros", table, "--plot", PathOf("z.svg"))
                    .Replace("\ns", "\n", StringComparison.Ordinal))[0][2],
            1e-15);
        Near(
            Math.PI * Math.Exp(-Math.PI),
            Data.Rows(Succeed("impulse", table, "--to", "2", "--plot", PathOf("h.svg")))[^1][1],
            1e-15);
        Near(-Math.PI / 2, (double)JsonNode.Parse(Succeed("state-space", table))!["A"]![0]![0]!, 1e-15);
    }

    [Fact]
    public void CoupleIntegratesSampledFields()
    {
        string fields = Save(
            "f.csv",
            "mode,frequency,decay,port,weight,port_field,field\na,1,0.1,1,0.5,1,3\na,1,0.1,1,0.5,1,1\na,1,0.1,2,1,2,1+2i\n");
        Assert.Equal("frequency,decay,d1,d2\n1,0.1,2,1+2i\n", Succeed("couple", fields));
    }
}
