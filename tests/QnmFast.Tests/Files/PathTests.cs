using System.Diagnostics;

namespace QnmFast.Tests;

public class PathTests : Workspace
{
    private const string Table = "frequency,decay,d1\n1,0.1,1\n";

    public PathTests()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "links need a privilege on Windows");
        Save("t.csv", Table);
        foreach (string folder in new[] { "scratch/results", "scratch/run1", "run1" })
            Directory.CreateDirectory(PathOf(folder));
        Directory.CreateSymbolicLink(PathOf("results"), "scratch/results");
    }

    [Theory]
    [InlineData("results/latest.csv", true)]
    [InlineData("results/latest.csv", false)]
    [InlineData("results/../run1/s.csv", true)]
    public void OutputGoesWhereTheKernelWouldPutIt(string output, bool exists)
    {
        File.CreateSymbolicLink(PathOf("scratch/results/latest.csv"), "../run1/s.csv");
        Save("run1/s.csv", "unrelated");
        if (exists)
            Save("scratch/run1/s.csv", "old");
        Succeed("convert", PathOf("t.csv"), "-o", PathOf(output));
        Assert.Equal(
            ("unrelated", Table),
            (File.ReadAllText(PathOf("run1/s.csv")), File.ReadAllText(PathOf("scratch/run1/s.csv"))));
        Assert.Equal("../run1/s.csv", new FileInfo(PathOf("scratch/results/latest.csv")).LinkTarget);
        Assert.Equal(Table, Succeed("convert", PathOf(output)));
    }

    [Fact]
    public void NoPathToAnInputIsWritten()
    {
        string input = Save("scratch/results/t.csv", Table);
        File.CreateSymbolicLink(PathOf("link.csv"), input);
        File.CreateSymbolicLink(PathOf("link.png"), input);
        Refuse("is an input", "sweep", input, "-o", PathOf("link.csv"));
        Refuse("is an input", "sweep", PathOf("link.csv"), "-o", PathOf("results/t.csv"));
        Refuse("is an input", "sweep", input, "--plot", PathOf("link.png"));
        Refuse("is an input", "sweep", PathOf("t.csv"), "--samples", input, "-o", PathOf("results/../results/t.csv"));
        Assert.Equal(Table, File.ReadAllText(input));

        File.CreateSymbolicLink(PathOf("b.png"), "a.png");
        Refuse("name the same file", "sweep", input, "-o", PathOf("a.png"), "--plot", PathOf("b.png"));
        File.CreateSymbolicLink(PathOf("loop.csv"), "loop.csv");
        Refuse("loop", "sweep", input, "-o", PathOf("loop.csv"));
    }

    [Fact]
    public void HardLinkIsTheSameFile()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux tells a file's inode");
        Shell("ln t.csv hard.csv && cp -p t.csv copy.csv");
        Refuse("is an input", "sweep", PathOf("t.csv"), "-o", PathOf("hard.csv"));
        Succeed("sweep", PathOf("t.csv"), "-o", PathOf("copy.csv"));
    }

    [Fact]
    public void PalaceFolderAndStudyKeepTheirFiles()
    {
        foreach (string file in Directory.GetFiles(Data.PathOf("faults/palace-hanger")))
            File.Copy(file, PathOf("run1/" + Path.GetFileName(file)));
        Refuse("is an input", "convert", PathOf("run1"), "-o", PathOf("run1/eig.csv"));
        Refuse("is an input", "convert", PathOf("run1/eig.csv"), "-o", PathOf("run1/port-Q.csv"));
        Succeed("convert", PathOf("run1"), "-o", PathOf("run1/modes.csv"));

        string study = Save("r.summary.json", """
            {"table": "t.csv", "grid": {"from": 1, "to": 1, "points": 1}, "vary": [],
             "measure": [{"name": "a", "average": {"from": 1, "to": 1}}]}
            """);
        Refuse("is an input", "study", study, "-o", PathOf("r.csv"));
        File.CreateSymbolicLink(PathOf("link.csv"), "t.csv");
        Refuse("is an input", "study", study, "-o", PathOf("link.csv"));
    }

    [Fact]
    public void DescriptorsAreWrittenWhereTheyStand()
    {
        Shell("""
            q() { dotnet "$0" convert "$@"; }
            echo old > log
            q t.csv -o /dev/stdout >> log
            { echo a; q t.csv -o /dev/fd/3 3>&1; echo b; cat t.csv | q /dev/stdin -o /dev/stdout; echo c; } > other
            ! q t.csv -o /dev/stdout >> t.csv 2> /dev/null || [ "$(uname)" != Linux ]
            """);
        Assert.Equal("old\n" + Table, File.ReadAllText(PathOf("log")));
        Assert.Equal($"a\n{Table}b\n{Table}c\n", File.ReadAllText(PathOf("other")));
    }

    private void Shell(string script)
    {
        using var shell =
            Process.Start(new ProcessStartInfo("sh",
                ["-ec", script, typeof(Cli.App).Assembly.Location])
            { WorkingDirectory = Folder })!;
        shell.WaitForExit();
        Assert.Equal(0, shell.ExitCode);
    }
}
