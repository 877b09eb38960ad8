namespace QnmFast.Tests;

/// <summary>Small files in the shape of real ones, each with the value that it must give.</summary>
public class FaultTests : Workspace
{
    private static readonly Complex[] FirstRow = [new(0.1, -0.2), new(0.7, 0.1), new(0.7, 0.1), new(0, -0.3)];

    [Theory]
    [InlineData("hfss-z0.s2p", 480, 240)]
    [InlineData("bare-R.s2p", 50, 50)]
    [InlineData("real-ref-as-complex.s2p", 50, 50)]
    [InlineData("two-references.s2p", 50, 75)]
    public void ReferencesAreKeptFromReadingToWriting(string name, double first, double second)
    {
        Succeed("convert", Fault(name), "-o", PathOf("b.s2p"));
        var written = Spectrum.Read(PathOf("b.s2p"));
        Assert.Equal([first, second], written.References);
        Assert.Equal(name[0] == 't' ? [0.1, 0.9, 0.9, 0.1] : FirstRow, written.S[..4].ToArray());
    }

    [Fact]
    public void TouchstoneFilesGiveTheirValues()
    {
        Assert.Equal([2, 2, 3], Spectrum.Read(Fault("wrapped-repeat.s2p")).Frequencies.ToArray());
        Near(
            [0, 0.1 * Complex.Exp(new(0, -Math.PI / 6))],
            [Read("minus-inf-db.s2p")[1], Read("minus-inf-db.s2p")[0]],
            1e-16);
        Near([0.99 / 1.01, new Complex(0.98, 0.01) / new Complex(1.02, -0.01)], Read("admittance.y1p"), 1e-15);
        Assert.Equal([40, 40], Spectrum.Read(Fault("complex-ref.s2p")).References);
        Assert.Contains(
            "labelled MA",
            Assert.Single(Spectrum.Read(Fault("negative-magnitude.s2p")).Warnings),
            StringComparison.Ordinal);
    }

    [Fact]
    public void ReportsAreSpectraInTheEngineeringConvention()
    {
        Assert.Equal(
            "frequency,s11_re,s11_im\n5,0.1,-0.2\n6,0.2,-0.1\n",
            Succeed("convert", Fault("hfss-s-report.csv")));
        Complex[] s = Read("palace-port-S.csv");
        Near([new(0, -Math.Pow(10, -1.7)), Math.Pow(10, -9.54 / 20)], [s[0], s[6]], 1e-15);
        Assert.True(Complex.IsNaN(s[1]) && Complex.IsNaN(s[3]));
        Refuse("this is a spectrum", "sweep", Fault("palace-port-S.csv"));
    }

    [Fact]
    public void FortranOrderIsRead() => Assert.Equal(Enumerable.Repeat(Complex.One, 12), Read("fortran.npz"));

    [Theory]
    [InlineData("time-sweep.s2p", "not a spectrum")]
    [InlineData("meep-two-simulations.log", "--select simulation=N")]
    [InlineData("comsol-pasted-sweep.csv", "several mode sets, for \"m1\"")]
    [InlineData("hfss.eig", "poles but no couplings")]
    public void RefusalNamesTheCause(string name, string cause) => Refuse(cause, "convert", Fault(name));

    [Fact]
    public void OneSimulationOrParameterCanBePicked()
    {
        Assert.EndsWith(
            "d1\n0.2502,0.0005,1.1\n",
            Succeed("convert", Fault("meep-two-simulations.log"), "--select", "simulation=2"),
            StringComparison.Ordinal);
        Assert.EndsWith(
            "d2\n191,0.12,1,1\n",
            Succeed("convert", Fault("comsol-pasted-sweep.csv"), "--select", "m1=0.1"),
            StringComparison.Ordinal);
        Assert.Equal(
            2,
            ModeTable.Read(Save("t.csv", "mode,Eigenfrequency (THz),d1\n1,190+1i,1\n2,191+1i,1\n")).Modes.Count);
    }

    [Fact]
    public void SpuriousModesAreDroppedWithOneNote()
    {
        static Complex[] Kept(string path)
        {
            var table = ModeTable.Read(path);
            Assert.Single(table.Notes, note => note.Contains("spurious", StringComparison.Ordinal));
            return [.. table.Modes.Poles];
        }

        Assert.Equal([new(0.25, -0.001)], Kept(Fault("meep-spurious.log")));
        Near([0.1558, 0.2345], [.. Kept(Fault("meep-holey.log")).Select(pole => pole.Real)], 1e-4);
        Assert.Equal([new(3, -0.01), new(3.4, -0.02)], Kept(Fault("comsol-null-mode.csv")));
        IEnumerable<string> quoted =
            File.ReadLines(Fault("comsol-null-mode.csv"))
                .Select(line => $"\"{string.Join("\",\"", line.Split(','))}\"");
        Assert.Equal([new(3, -0.01), new(3.4, -0.02)], Kept(Save("quoted.csv", string.Join('\n', quoted))));
        Assert.Equal(
            [new(3, -0.01)],
            Kept(Save("t.csv", "eigenfrequency,d1\n1e-7+2e-8i,1\n0-3e-8i,1\n2-1e-11i,1\n3+0.01i,1\n4-0.01i,1e-7\n")));
        Save("port-Q.csv", "m,κ_ext[1] (GHz)\n1,1e-9\n2,0.1\n");
        Save("port-V.csv", "m,Re{V[1]} (V),Im{V[1]} (V)\n1,1,0\n2,1,0\n");
        Assert.Equal([new(5, -0.05)], Kept(Save("eig.csv", "m,Re{f} (GHz),Im{f} (GHz)\n1,1e-6,-1e-7\n2,5,0.06\n")));
    }

    [Fact]
    public void StrongGrowingModeIsAnErrorAndAModeOnTheAxisStays()
    {
        Refuse("too strong", "convert", Save("t.csv", "eigenfrequency,d1\n2-0.01i,1\n3+0.01i,1\n4+0.02i,1\n"));
        Refuse(
            "strong and does not decay",
            "convert",
            Save(
                "m.log",
                File.ReadAllText(Fault("meep-spurious.log")).Replace("1e-05", "0.5", StringComparison.Ordinal)));
        Assert.Equal(2, ModeTable.Read(Save("t.csv", "eigenfrequency,d1\n0-1e-7i,1\n3-0.01i,1\n")).Modes.Count);
    }

    [Fact]
    public void RealFieldsAreMendedWithAWarning()
    {
        static bool Prescribes(ModeTable table) =>
            table.Warnings.Any(warning => warning.Contains("force_complex_fields", StringComparison.Ordinal));
        ModeTable real = ModeTable.Read(Fault("meep-cav.log")), complex = ModeTable.Read(Fault("meep-cav-complex.log"));
        Near(complex.Modes.Sweep(1), real.Modes.Sweep(1), 0.02);
        Near(1, real.Modes.Sweep(1)[2], 0.15);
        Assert.Equal((true, false), (Prescribes(real), Prescribes(complex)));
        Assert.Contains(
            "force_complex_fields",
            Run("check", Fault("meep-cav.log"), "--direct", "mirror").Messages,
            StringComparison.Ordinal);

        // A log that says that its fields are complex is taken at its word.
        var stated =
            ModeTable.Read(Save("m.log", "Meep: using complex fields.\n" + File.ReadAllText(Fault("meep-cav.log"))));
        Assert.False(Prescribes(stated));
        Near([new(0.0056487, -0.0086884), new(0.0056852, 0.0086794)], [.. stated.Modes.Couplings], 1e-7);
    }

    [Fact]
    public void InactivePalacePortWarnsAndGivesNoGain()
    {
        Save("eig.csv", "m,Re{f} (GHz),Im{f} (GHz)\n1,5,0.002\n");
        Save("port-V.csv", "m,Re{V[1]} (V),Im{V[1]} (V),Re{V[4]} (V),Im{V[4]} (V)\n1,1,0,1,0\n");
        Save("port-Q.csv", "m,κ_ext[1] (GHz),κ_ext[4] (GHz)\n1,0.002,0.01\n");
        var table = ModeTable.Read(Folder);
        Assert.Contains(table.Warnings, warning =>
            warning.Contains("port 4 exceeds a mode's whole decay", StringComparison.Ordinal));
        Near([new(5, -0.006), new(5, -0.007)], [table.Modes.Poles[0], table.Modes.LossyPoles[0]], 1e-17);
    }

    private static string Fault(string name) => Data.PathOf("faults/" + name);

    private static Complex[] Read(string name) => Spectrum.Read(Fault(name)).S.ToArray();
}
