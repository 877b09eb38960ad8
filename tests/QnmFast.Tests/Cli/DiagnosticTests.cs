using System.Text.RegularExpressions;

namespace QnmFast.Tests;

public partial class DiagnosticTests : Workspace
{
    private const string PastCutoff = "simulate data/families/notch.json --from 1300nm --to 1300nm --points 1";

    [Fact]
    public void TheManualListsEveryCodeOnce() => Assert.Equal(
        [
            .. Enum.GetValues<Doubt>().Select(Diagnostic.CodeOf),
            .. Enum.GetValues<Remark>().Select(Diagnostic.CodeOf),
            Diagnostic.Of(["a caller's own"])[0].Code,
            Diagnostic.OfError(new IOException()).Code,
        ],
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
        Says(warning.In(StructureFile.ParseAxis("1300nm", notch)).Message, "Past 1377.5 nm the");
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
    public void NotesAndErrorsHaveSeveritiesAndTheirReadersUnit()
    {
        var job = new Job();
        var range = new TypedRange { From = new(1500, "nm"), To = new(1600, "nm") };
        var options = new DeviceOptions { Range = range, Solver = new() { Harmonics = 5 } };
        new Device(Data.PathOf("families/notch.json"), options, job).ReadTable();
        Assert.All(job.Diagnostics, each => Assert.Equal(Severity.Note, each.Severity));
        Says(job.Diagnostics.First(each => each.Code == "note-found").Message, "from 1500 to 1600 nm");

        // The axis belongs to that job alone.
        Structure film = StructureFile.Parse("""{"unit": "nm", "layers": [{"thickness": 20, "material": "SiO2"}]}""");
        var error = Diagnostic.OfError(Assert.Throws<ArgumentException>(() => DirectSolver.ForBand(film, new(1, 2))));
        Assert.Equal(Severity.Error, error.Severity);
        Says(error.Message, "needed at 0.001 µm");
        Says(error.In(StructureFile.ParseAxis("1nm", film)).Message, "needed at 1 nm");
    }

    [GeneratedRegex(@"^\| `([a-z-]+)` \| [A-Z`][^|]*\. \| [^|]*\. \|$", RegexOptions.Multiline)]
    private static partial Regex RowOfCode();
}
