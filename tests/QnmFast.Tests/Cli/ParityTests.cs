using QnmFast.Studies;

namespace QnmFast.Tests;

/// <summary>The library gives the command line's S and codes. test_parity.py holds C and Python to the same.</summary>
public class ParityTests : Workspace
{
    [Fact]
    public void ATable()
    {
        var prepared = PreparedModes.Of(Data.Modes("faults/short-lossy"));
        Outcome outcome = Command("sweep data/faults/short-lossy.csv --from 0.1 --to 0.4 --points 9");
        Agree(outcome, prepared.Modes, prepared.Warnings, "not-completed");
    }

    [Fact]
    public void AStructure()
    {
        var found = BandModes.Find(StructureFile.Read(Data.PathOf("grating.json")), new(0.68, 0.7));
        Outcome outcome = Command("sweep data/grating.json --from 0.68 --to 0.7 --points 9");
        Agree(outcome, Assert.Single(found.Fit.Tables), found.Warnings, "diffraction");
    }

    [Fact]
    public void ATouchstoneFile()
    {
        var data = Spectrum.Read(Data.PathOf("filter.s2p"));
        ModeSet modes = DataFit.Of(data.Frequencies.Span, data.S.Span, data.Ports, new() { ForCircuit = true }).Modes;
        Command("fit data/filter.s2p -o", PathOf("fitted.csv"));
        Outcome outcome = Command("sweep --from 1.9 --to 2.8 --points 9", PathOf("fitted.csv"));
        Agree(outcome, modes, ScatteringModel.Create(modes).GridWarnings([1.9, 2.8]), "outside-band");
    }

    [Fact]
    public void AStudyThatCompletesHasTheSweepsS()
    {
        Outcome swept = Command("sweep data/grating.csv --from 0.3 --to 0.3 --points 1 --quantity power");
        var subject = StudySubject.OfModes(Data.Modes("grating"), [0.3], StudyTuning.Complete, passiveLoss: true);
        var passed = new Measure("t", Objective.BandAverage(new(1, 0), [0.3], 0.3, 0.3));
        Near(Data.Rows(swept.Output)[0][3], new Study(subject, [], [passed]).Run()[0].Measures[0], 1e-12);
    }

    [Fact]
    public void ThePresetsAreTheReleasedDefaults()
    {
        ModeSet modes = Data.Modes("grating");
        Assert.Same(modes, PreparedModes.Of(modes, PreparationOptions.AsWritten).Modes);
        ModeSet tuned = PreparedModes.Of(modes, PreparationOptions.Tuned).Modes;
        Assert.Equal(Reciprocity.Tune(modes).Modes.Sweep(0.3), tuned.Sweep(0.3));
    }

    private static void Agree(Outcome outcome, ModeSet modes, IReadOnlyList<string> warnings, string code)
    {
        (double[] f, Complex[] s) = Data.ParseSpectrum(outcome.Output);
        Near(s, modes.Sweep(f), 1e-12);
        Assert.Equal(code, Assert.Single(Diagnostic.Of(warnings)).Code);
        Says(Assert.Single(outcome.Warnings), $"[{code}]");
    }
}
