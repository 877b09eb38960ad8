using System.Text;

namespace QnmFast.Tests;

public class TableTests : Workspace
{
    private static readonly ModeSet Expected =
        new([new(2, -0.25), new(3, -0.5)], [1, new(0.5, -1.5), 1, new(-2, 3e-7)], 2);

    [Theory]
    [InlineData("utf-16",
        "# Unit: ghz\r\nFrequency\tDecay\tD1\tD2\r\n2\t0.25\t1\t0.5-1.5i\r\n\r\n3\t0.5\t1\t-2+3e-7i\r\n")]
    [InlineData("utf-16BE", "f (GHz)|Q|sigma|label\n2|4|0.5+-1.5i|first\n3|3|\u22122+3E-07j|second")]
    [InlineData(
        "utf-8",
        "My résumé of modes;;;\n;;;\nFrequency [GHz];Decay "
        + "[MHz];Re(sigma);Im(sigma)\n2;250;0,5;-1,5\n3,0;500;-2;3E-7\n;;;\n")]
    [InlineData(
        "latin1",
        "% µ-wave run\rfrequency,decay,d1_re,d1_im,d2 real,d2 "
        + "imag\rGHz,GHz,,,,\r2,0.25,1,0,0.5,-1.5\r3,0.5,0,1,-3e-7,-2\r")]
    [InlineData("utf-32", ",eigenfrequency (GHz),sigma\n0,(2-0.25j),(0.5-1.5j)\n1,(3-0.5j),(-2+3e-07j)\n")]
    [InlineData("ascii",
        "# unit: GHz\n# eigenfrequency d1 d2\n 2 - 0.25im  1 + 0im  0.5 - 1.5im\n 3 - 0.5im  1  -2 + 3.0e-7im\n")]
    [InlineData("ascii",
        "\"eigenfrequency (GHz)\",\"sigma\"\n\"2. - 0.25*I\",\"0.5 - 1.5*I\"\n\"3 - 0.5*I\",\"-2. + 3*^-7*I\"\n")]
    [InlineData(
        "ascii",
        "% Model: a.mph\n% Eigenfrequency (GHz)    Frequency (GHz)    d1 (V*m)    d2 (V*m)\n2+0.25i   2   2   "
        + "1+3i\n3+0.5i   3   1   -2-3E-7i\n")]
    [InlineData("ascii", "# convention: engineering\nfrequency (GHz),decay,sigma\n2,0.25,0.5+1.5i\n3,0.5,-2-3e-7i\n")]
    public void EveryDialectGivesTheSameModes(string encoding, string text)
    {
        var table = ModeTable.Read(Save("t.csv", text, Encoding.GetEncoding(encoding)));
        Assert.Equal("GHz", table.Unit);
        Near(Expected.Sweep(1.9, 2.8), table.Modes.Sweep(1.9, 2.8), 1e-14);
        Assert.Equal(
            text.Contains("igenfrequency", StringComparison.Ordinal),
            table.Notes.Any(note => note.Contains("is assumed", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("eigenfrequency,sigma\n2-1i,1\n3-1i,1\n4+1i,1\n",
        "above the real axis (lines 4) and below it (lines 2, 3)", "")]
    [InlineData("frequency,decay\n2,1\n", "export the complex overlap", "")]
    [InlineData("frequency (GHz),decay (1/s),d1\n2,1,1\n", "cannot be converted", "")]
    [InlineData("frequency,q,d1\n0,0.5,1\n", "use a decay column", "")]
    [InlineData("frequency;decay;d1\n2,500;1;1\n", "--decimal", "--decimal comma")]
    [InlineData("nu,width,Vin\n2.5,1,1\n", "--column", "--column frequency=nu --column decay=width --column d1=vin")]
    [InlineData("% Model,a.mph\n% Frequency,Quality factor,d1\n2.5,1.25,1\n", "--convention",
        "--convention engineering")]
    [InlineData("% Model,a.mph\n% w (mm),Eigenfrequency,d1\n0.1,2+1i,1\n0.30000000000000004,2.5+1i,1\n", "--select",
        "--select w=0.3")]
    public void AmbiguityNamesItsCauseAndTheOptionSettlesIt(string text, string message, string options)
    {
        Refuse(message, "convert", Save("t.csv", text));
        if (options.Length > 0)
            Assert.Equal("frequency,decay,d1\n2.5,1,1\n", Succeed(["convert", PathOf("t.csv"), .. options.Split(' ')]));
    }

    [Fact]
    public void PalaceFolderGivesCouplingsOverTheRootOfResistance()
    {
        // Ports 1 and 3 are resistive, with R = 50 and 200, so V = 1 and 4j give κ in the ratio 1 : 4.
        Save("eig.csv", "   m,  Re{f} (GHz),  Im{f} (GHz),   Q\n 1.00e+00, +5.0e+00, +3.0e-01, +8.3e+00\n");
        Save(
            "port-V.csv",
            " m, Re{V[1]} (V), Im{V[1]} (V), Re{V[2]} (V), Im{V[2]} (V), Re{V[3]} (V), Im{V[3]} (V)\n 1.00e+00, +1, 0, "
            + "+7, +7, 0, +4\n");
        Refuse("port-Q.csv is missing", "sweep", Folder);
        Save(
            "port-Q.csv",
            " m, Q_ext[1], κ_ext[1] (GHz), Q_ext[3], κ_ext[3] (GHz)\n 1.00e+00, +50, +0.1, +12.5, -0.4\n");
        var expected = new ModeSet(
            [new(5, -0.25)],
            [1 / Math.Sqrt(50), new(0, -4 / Math.Sqrt(200))],
            2,
            new() { LossyPoles = new Complex[] { new(5, -0.3) } });
        Near(expected.Sweep(4.9), ModeTable.Read(Folder).Modes.Sweep(4.9), 1e-14);
    }

    [Fact]
    public void MeepLogPairsTheModesOfItsMonitors()
    {
        const string Heading = "harminv0:, frequency, imag. freq., Q, |amp|, amplitude, error\n";
        string log =
            $"Meep progress: 50%\n{Heading}harminv0:, 0.2, -0.01, 10, 2, 2+0i, 1e-9+0i\nharminv0:, 0.3, -0.02, 7.5, 1, "
            + "0-1i, 1e-9+0i\n"
            + $"{Heading}harminv0:, 0.20001, -0.01001, 10, 1, 0.6+0.8i, 1e-9+0i\nrun 0 finished\n";
        var table = ModeTable.Read(Save("meep.log", log));
        Near(
            new ModeSet([new(0.2, -0.01), new(0.3, -0.02)], [2, new(0.6, 0.8), 1, 0], 2).Sweep(0.21),
            table.Modes.Sweep(0.21),
            1e-14);
        Assert.Contains(table.Notes, note =>
            note.Contains("Monitor 2 did not find the mode on line 4", StringComparison.Ordinal));
        Refuse(
            "--select run=0",
            "sweep",
            Save("meep.log", log + log.Replace("harminv0", "harminv1", StringComparison.Ordinal)));
    }

    [Fact]
    public void AUsersTextStaysText()
    {
        string table = Save(
            "<b>&\n# MHz.csv".Replace(OperatingSystem.IsWindows() ? "<b>&\n" : "\0", "", StringComparison.Ordinal),
            "# unit: </text><script>,=1+1\nfrequency,decay,d1\n1,0.1,1\n");
        Succeed("sweep", table, "--unit-frequency", "1GHz", "-o", PathOf("s.s1p"), "--plot", PathOf("s.svg"));
        Assert.Contains(
            "</text><script>", System.Xml.Linq.XDocument.Load(PathOf("s.svg")).Root!.Value, StringComparison.Ordinal);
        Assert.Single(File.ReadLines(PathOf("s.s1p")), line => line.StartsWith('#'));
        Assert.DoesNotContain(",=", Succeed("convert", table), StringComparison.Ordinal);
    }

    [Fact]
    public void LimitsAreRefused()
    {
        Refuse("characters a line", "sweep", Save("long.csv", new string('1', LineReader.MaxLineLength + 1)));
        using (FileStream sparse = File.Create(PathOf("big.csv")))
            sparse.SetLength(TextFile.MaxBytes + 1);
        Refuse("256 MiB", "sweep", PathOf("big.csv"));
    }
}
