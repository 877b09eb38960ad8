using System.Text;

namespace QnmFast.Tests;

public class TouchstoneTests : Workspace
{
    private const string Row = "2 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8\n",
        Version2 = "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n[Number of Frequencies] 1\n";

    private static readonly Complex[] Conjugated = [new(0.1, -0.2), new(0.5, -0.6), new(0.3, -0.4), new(0.7, -0.8)];

    [Theory]
    [InlineData("a.s2p", "ascii", "# MHz S RI R 50\n" + Row)]
    [InlineData("a.S2P", "ascii", "  #ri r 50.0 mhz\n" + Row)]
    [InlineData("a.s2p", "latin1", "! mesuré\r\n#MHz\tS\tRI\r\n2\t0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 ! last\r\n")]
    [InlineData("a.s2p", "utf-16", "# MHz S RI\n" + Row + "1 0.7 0.64 69 0.38\n2 2.7 0.46 -33 0.4\n")]
    [InlineData("a.s4p", "ascii",
        Version2 + "[Two-Port Data Order] 21_12\n[Network Data]\n" + Row + "[Noise Data]\n1 2 3 4 5\n[End]\n")]
    [InlineData("a.ts", "ascii",
        Version2 + "[Two-Port Data Order] 12_21\n[Network Data]\n2 0.1 0.2 0.5 0.6\n0.3 0.4 0.7 0.8\n")]
    public void NonReciprocalTwoPortIsReadAsWritten(string name, string encoding, string text)
    {
        var spectrum = Spectrum.Read(Save(name, text, Encoding.GetEncoding(encoding)));
        Assert.Equal(("MHz", 2.0), (spectrum.Unit, Assert.Single(spectrum.Frequencies.ToArray())));
        Assert.Equal(Conjugated, spectrum.S.ToArray());
    }

    [Fact]
    public void DefaultsDecibelsAndRepeatedFrequenciesAreRead()
    {
        var plain = Spectrum.Read(Save("a.s1p", "#\n1 0.5 90\n"));
        Assert.Equal(("GHz", new Complex(0, -0.5), 50), (plain.Unit, plain.S.Span[0], plain.References[0]));
        Near(-0.1, Spectrum.Read(Save("a.s1p", "#MHz S dB R 50\n1 -20 180\n")).S.Span[0], 1e-16);
        Assert.Equal([2, 2], Spectrum.Read(Save("a.s2p", "# RI\n" + Row + Row)).Frequencies.ToArray());
    }

    [Theory]
    [InlineData("Upper", "1 1 0 2 0 3 0\n4 0 5 0\n6 0")]
    [InlineData("lower", "1 1 0\n2 0 4 0\n3 0 5 0 6 0")]
    public void TriangleIsMirroredAndReferencesSpanLines(string shape, string data)
    {
        var spectrum = Spectrum.Read(
            Save(
                "a.ts",
                "[Version] 2.0\n# RI\n[Number of Ports] 3\n[Number of Frequencies] 1\n[Reference] 50\n75\n "
                    + "25\n[Matrix Format] "
                    + $"{shape}\n[Network Data]\n{data}\n[End]"));
        Assert.Equal([1, 2, 3, 2, 4, 5, 3, 5, 6], spectrum.S.ToArray());
        Assert.Equal([50, 75, 25], spectrum.References);
        Refuse("only Touchstone version 2", "convert", PathOf("a.ts"), "-o", PathOf("b.s3p"), "--touchstone", "1");
    }

    [Fact]
    public void UnmeasuredEntriesAndHfssImpedancesAreNoted()
    {
        string data = Save("a.s2p", "# MHz S RI\n2000 0.1 0.2 0.3 0.4 0 0 0 0\n! Port Impedance 51 0 52 0\n");
        Outcome outcome = Run("compare", Save("t.csv", "# unit: GHz\nfrequency,decay,sigma\n2,0.1,1\n"), data);
        Assert.Matches("^entry.*\ns11,[^,]*,[^,]*,2,.*\ns21,.*\n$", outcome.Output);
        Assert.Matches("HFSS(.|\n)*not measured", outcome.Messages);
        Succeed("convert", data, "-o", PathOf("a.csv"));
        Assert.Equal(Spectrum.Read(data).S.ToArray(), Spectrum.Read(PathOf("a.csv")).S.ToArray());
    }

    [Theory]
    [InlineData("# Y RI\n1 -1 0 0 0 0 0 -1 0\n", "has no S")]
    [InlineData("# ns S\n" + Row, "not a spectrum")]
    [InlineData("# GHz MHz\n" + Row, "both GHZ and MHZ")]
    [InlineData("# R 50 60 70\n" + Row, "3 reference impedances for 2")]
    [InlineData("# R -50\n" + Row, "positive real part")]
    [InlineData("# DB\n1 0 -inf 0 0 0 0 0 0\n", "not a finite number")]
    [InlineData("#\n" + Row + "1 2 3 4 5\n2 2 3 4 5\n" + Row, "line 5: this follows the noise")]
    [InlineData("#\n" + Row + "[Version] 2.0\n", "before the data")]
    [InlineData("# THz\n" + Row, "no place in an option line")]
    [InlineData("#\n1 2 3\n" + Row, "line 2: the data for this frequency")]
    [InlineData(Version2 + "[Network Data]\n" + Row, "[Two-Port Data Order]")]
    [InlineData(Version2 + "[Two-Port Data Order] 12_21\n[Network Data]\n" + Row + Row, "[Number of Frequencies] is 1")]
    public void WhatCannotBeReadIsRefused(string text, string message) =>
        Refuse(message, "convert", Save("a.s2p", text));

    [Theory]
    [InlineData("# RI\n" + Row + "1 2 3 4 5\n", "1 row(s) of noise")]
    [InlineData("# RI\n2 0.1 0.2 0.3 0.4\n0.5 0.6 0.7 0.8\n1 2 3 4 5\n2 2 3 4 5\n", "2 row(s) of noise")]
    [InlineData(Version2 + "[Two-Port Data Order] 21_12\n[Network Data]\n" + Row + "[End]\n" + Row,
        "what follows [End]")]
    [InlineData("# RI\n" + Row + "! Port Impedance 50 0 50\n", "are not used")]
    [InlineData("# RI R 50\n" + Row + "! Port Impedance 75 0 75 0\n", "contradict")]
    [InlineData("# RI\n2 0.9 170 0.1 20 0.1 20 0.9 -30\n", "probably not S in RI")]
    public void NothingIsLeftOutOrDoubtedInSilence(string text, string message) =>
        Assert.Contains(message, Run("convert", Save("a.s2p", text)).Messages, StringComparison.Ordinal);

    [Fact]
    public void VersionTwoHasTheRequiredKeywordsInOrder()
    {
        string[] sweep =
        [
            "sweep",
            Data.PathOf("metasurface.csv"),
            "--from",
            "0.1",
            "--to",
            "0.2",
            "--points",
            "2",
            "-o",
            PathOf("a.ts"),
        ];
        Refuse("--unit-length", sweep);
        Succeed([.. sweep, "--unit-length", "15mm"]);
        Assert.Equal(
            [
                "[Version] 2.0",
                "# GHz S RI R 50",
                "[Number of Ports] 2",
                "[Two-Port Data Order] 21_12",
                "[Number of Frequencies] 2",
                "[Reference] 50 50",
                "[Network Data]",
                "[End]",
            ],
            File.ReadLines(PathOf("a.ts")).Where(line => line[0] is '[' or '#'));
        Near(0.1 * 299.792458 / 15, Spectrum.Read(PathOf("a.ts")).Frequencies.Span[0], 1e-15);
    }
}
