using System.Xml.Linq;
using QnmFast.Cli;

namespace QnmFast.Tests;

public class SweepTests : Workspace
{
    private const string Header = "frequency,decay,d1,d2\n";

    private static readonly string Metasurface = Data.PathOf("metasurface.csv");

    [Fact]
    public void SweepPrintsTheReference()
    {
        string csv = Succeed(
            "sweep", Metasurface, "--from", "0.01", "--to", "0.79", "--points", "40", "--tune", "none", "--lossless");
        Assert.StartsWith(
            "frequency,s11_re,s11_im,s12_re,s12_im,s21_re,s21_im,s22_re,s22_im\n0.01,", csv, StringComparison.Ordinal);
        Near(Data.Spectrum("metasurface.s").S, Data.ParseSpectrum(csv).S, 1e-12);
    }

    [Fact]
    public void LongSweepIsWrittenWholeWithDigitsThatRoundTrip()
    {
        (double[] f, Complex[] s) = Data.ParseSpectrum(
            Succeed("sweep", Metasurface, "--from", "0", "--to", "1", "--points", "7e4", "--tune", "none"));
        Assert.True(
            f.SequenceEqual(FrequencyGrid.Uniform(0, 1, 70_000))
                && s.SequenceEqual(Data.Modes("metasurface").Sweep(f)));
    }

    [Theory]
    [InlineData("metasurface.csv")]
    [InlineData("four-port.csv")]
    public void TunedTableSweepsToTheSameSpectrum(string name)
    {
        Succeed("tune", Data.PathOf(name), "-o", PathOf("tuned.csv"));
        Assert.Contains("# port_delays:", File.ReadAllText(PathOf("tuned.csv")), StringComparison.Ordinal);
        Assert.Equal(Succeed("sweep", Data.PathOf(name), "--tune", "auto"), Succeed("sweep", PathOf("tuned.csv")));
    }

    [Fact]
    public void PlotsHaveLabelledAxes()
    {
        Assert.Empty(Succeed("sweep", Metasurface, "-o", PathOf("s.png"), "--plot", PathOf("s.svg")));
        Assert.Equal("PNG"u8, File.ReadAllBytes(PathOf("s.png")).AsSpan(1, 3));
        Assert.Contains("frequency (c/a)", XDocument.Load(PathOf("s.svg")).Root!.Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Header + "1,0.1,1,1\n2,NaN,1,1\n", "t.csv, line 3: column \"decay\" holds \"NaN\"")]
    [InlineData(Header + "1,0,1,1\n", "t.csv, line 2: this mode cannot be used: its decay is 0")]
    [InlineData(Header + "\n1,0.1,0,0\n", "t.csv, line 3: this mode cannot be used: it couples to no port")]
    [InlineData(Header + "1,0.1,1,2\n# note\n1,0.1,2,4\n", "line 4: this mode cannot be used: it repeats a mode")]
    [InlineData(Header + "1,0.1,1\n", "t.csv, line 2: the row is short")]
    [InlineData(Header + "1,0,1,1,1\n", "line 2: the row has 5 cells")]
    [InlineData(Header + "#DIV/0!,0.1,1,1\n2,0.1,1,1\n", "line 2: column \"frequency\" holds")]
    [InlineData(Header + "1,0.1,1,(0.5)\n", "line 2: column \"d2\" holds")]
    [InlineData("f (nm),q,d1\n1550,1000,1\n", "these are wavelengths")]
    [InlineData("frequency,decay,d1,d2,d2_phase\n5,0.01,1,1,180\n", "a coupling's phase")]
    [InlineData(Header, "no modes")]
    [InlineData("", "t.csv: the file is empty")]
    [InlineData("PK\u0003\u0004\0\0", "binary")]
    [InlineData("frequency,decay,d1,d65\n1,1,1,1\n", "the limit is 64")]
    [InlineData("# mirror: maybe\n" + Header + "1,0.1,1,1\n", "line 1: mirror is true or false")]
    public void BadTableIsRefusedAndTheOldOutputStays(string table, string message)
    {
        string output = Save("out.csv", "old");
        Refuse(message, "sweep", Save("t.csv", table), "-o", output);
        Assert.Equal("old", File.ReadAllText(output));
    }

    [Fact]
    public void AnInputIsNeverOverwritten() =>
        Refuse("is an input", "sweep", Save("t.csv", Header + "1,1,1,1\n"), "-o", PathOf("t.csv"));

    [Fact]
    public void TooManyModesAreRefused() =>
        Refuse(
            "the limit is 20000",
            "sweep",
            Save("t.csv", Header + string.Concat(Enumerable.Repeat("1,1,1,1\n", 20_001))));

    [Theory]
    [InlineData("--points", "0", "whole number")]
    [InlineData("--from", "NaN", "finite number")]
    [InlineData("--from", "9", "above --to")]
    [InlineData("--tune", "hard", "not recognized")]
    [InlineData("--plot", "a.gif", ".png or .svg")]
    [InlineData("--bogus", "1", "--help")]
    public void BadOptionIsRefused(string option, string value, string message) =>
        Refuse(message, "sweep", Metasurface, option, value);

    [Fact]
    public void FailureWhileWritingLeavesTheOldFileAndNoOther()
    {
        string path = Save("out.csv", "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("new"u8);
            throw new IOException("disk full");
        }));
        Assert.Equal(["old"], Directory.GetFiles(Folder).Select(File.ReadAllText));
    }

    [Fact]
    public void HelpGroupsEveryCommandAndLeadsWithTheUsualOptions()
    {
        IEnumerable<string> listed = Help.Tasks.SelectMany(task => task.Commands).Select(command => command.Name);
        Assert.Equal(App.Commands().Select(command => command.Name).Order(), listed.Order());
        Assert.Contains("Get modes:\n  modes STRUCTURE", Succeed("--help"), StringComparison.Ordinal);
        string[] parts = Succeed("sweep", "--help").Split("More options:");
        Assert.Contains("--from", parts[0], StringComparison.Ordinal);
        Assert.DoesNotContain("--formula", parts[0], StringComparison.Ordinal);
        Assert.Contains("--formula", parts[1], StringComparison.Ordinal);
    }

    [Fact]
    public void EveryCommandHasHelpWithAnExample()
    {
        foreach (var command in App.Commands())
        {
            Assert.Equal(command.Name, App.CommandIn([command.Name]));
            Assert.Contains(
                $"Example:\n  qnmfast {command.Name}",
                Succeed(command.Name, "--help"),
                StringComparison.Ordinal);
        }

        Assert.Equal(25, App.Commands().DistinctBy(command => command.Name).Count());
        Assert.Contains(Hardware.InstructionSet, Succeed("info"), StringComparison.Ordinal);
    }
}
