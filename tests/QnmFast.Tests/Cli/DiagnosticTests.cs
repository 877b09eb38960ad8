using System.Text.RegularExpressions;

namespace QnmFast.Tests;

public partial class DiagnosticTests : Workspace
{
    private const string PastCutoff = "simulate data/families/notch.json --from 1300nm --to 1300nm --points 1";

    [Fact]
    public void TheManualListsEveryCodeOnce() => Assert.Equal(
        Enum.GetValues<Doubt>().Select(Diagnostic.CodeOf),
        RowOfCode().Matches(File.ReadAllText(Data.PathOf("trust.md"))).Select(row => row.Groups[1].Value));

    [Fact]
    public void AWarningHasItsCodeItsFiguresAndAnyUnit()
    {
        Structure notch = StructureFile.Read(Data.PathOf("families/notch.json"));
        var options = new BandOptions { Solver = new() { Harmonics = 5 } };
        BandModes found = BandModes.Find(notch, new(1 / 1310.0, 1 / 1300.0), options);
        Diagnostic warning = Assert.Single(Diagnostic.Of(found.Warnings));

        // The first order grazes the substrate at a wavelength of 1.45 periods.
        Assert.Equal(("diffraction", found.Warnings[0]), (warning.Code, warning.Message));
        Near(1 / (1.45 * 950), Assert.Single(warning.Values), 1e-18);
        Says(warning.Message, "Past 0.000725953 the");
        Says(warning.MessageIn(StructureFile.ParseAxis("1300nm", notch)!), "Past 1377.5 nm the");
    }

    [Fact]
    public void TheCommandLineEndsAWarningWithItsCode() => Says(Command(PastCutoff).Messages, "power. [diffraction]");

    [Fact]
    public void StrictFailsOnAWarningAndStillWrites()
    {
        string[] simulate = ["simulate", Data.PathOf("families/notch.json"), "--points", "1", "--harmonics", "5"];
        Outcome warned = Run([.. simulate, "--from", "1300nm", "--to", "1300nm", "--strict"]);
        Assert.Equal((1, 1), (warned.Code, Data.Rows(warned.Output).Length));
        Says(warned.Messages, "error: --strict allows no warning: diffraction.");
        Succeed([.. simulate, "--from", "1600nm", "--to", "1600nm", "--strict"]);
    }

    [Fact]
    public void LinesOfAnyOtherKindAreNotes() => Assert.Equal("note", Diagnostic.Of(["assumed"])[0].Code);

    [GeneratedRegex(@"^\| `([a-z-]+)` \| [A-Z`][^|]*\. \| [^|]*\. \|$", RegexOptions.Multiline)]
    private static partial Regex RowOfCode();
}
