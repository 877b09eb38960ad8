namespace QnmFast.Tests;

public class ModeFinderTests : Workspace
{
    [Fact]
    public void TwoSlabsHaveExactlyTheReferenceModes()
    {
        Succeed("modes", Data.PathOf("two-slabs.json"), "--to", "1.48", "--max-decay", "1", "-o", PathOf("m.csv"));
        ModeSet found = ModeTable.Read(PathOf("m.csv")).Modes, expected = Data.Modes("two-slabs.modes");
        Near([.. expected.Poles], [.. found.Poles], 1e-9);
        Near([.. expected.Couplings], [.. found.Couplings], 1e-9);
    }

    [Fact]
    public void GratingHasThePapersThirteenModesAndLossyPoles()
    {
        FoundModes found =
            ModeFinder.Find(StructureFile.Read(Data.PathOf("grating-lossy.json")), 0.73, 0.1, run: new());
        Assert.True(found.IsCountConfirmed && found.IsReciprocal);
        Near([.. Data.Modes("grating.modes").Poles], [.. found.Modes.Poles], 5e-5);
        Near([.. Data.Modes("grating.modes").Couplings], [.. found.Modes.Couplings], 1e-3);

        // Half a unit of the last printed digit.
        string[][] printed = [.. File.ReadLines(Data.PathOf("grating.csv")).Skip(3).Select(line => line.Split(','))];
        foreach ((string[] row, Complex pole) in printed.Zip(found.Modes.LossyPoles.ToArray()))
        {
            foreach ((string text, double value) in row[4..6].Zip([pole.Real, -pole.Imaginary]))
                Near(
                    double.Parse(text, System.Globalization.CultureInfo.InvariantCulture),
                    value,
                    0.5 * Math.Pow(10, 2 - Math.Max(text.Length, 5)));
        }
    }

    [Fact]
    public void OneSlabHasItsClosedFormAndConvergesWithMoreModes()
    {
        var slab = new Structure([new(0.5, 9)]);
        ModeSet found = ModeFinder.Find(slab, 6.5).Modes, closed = FabryPerot.Modes(3, 0.5, 20);
        Near([.. closed.Poles, .. closed.Couplings], [.. found.Poles, .. found.Couplings], 1e-12);

        // The error in power falls as 1/N².
        double Error(int count) =>
            Math.Abs(
                FabryPerot.Modes(3, 0.5, count).Sweep(0.45)[2].Magnitude - DirectTests.Solve(
                    slab, null, 0.45)[2].Magnitude);
        AtMost(Error(10) / 10, Error(40));
        AtMost(Error(40) / 10, Error(160));
    }

    [Theory]
    [InlineData(Polarization.TM, 30, 1, 2.25, 9)]
    [InlineData(Polarization.TM, 80, 1, 1, 4)]
    [InlineData(Polarization.TE, 10, 9, 9, 2)]
    [InlineData(Polarization.TE, 0, 1, 12, 4)]
    public void ModesRebuildTheDirectSWithItsSigns(
        Polarization polarization,
        double angle,
        double front,
        double back,
        double epsilon)
    {
        var slab = new Structure(
            [new(1, epsilon)],
            new()
            {
                Polarization = polarization,
                Angle = angle,
                FrontEpsilon = front,
                BackEpsilon = back,
            });
        Near(DirectTests.Solve(slab, null, 0.05, 0.2), ModeFinder.Find(slab, 100, 1).Modes.Sweep(0.05, 0.2), 5e-3);
    }

    [Fact]
    public void TMGratingModesRebuildItsTransmission()
    {
        var grating = new Structure(
            [new(0.8, [new(0.5, 11), new(0.5, 2)])],
            new()
            {
                Period = 1,
                Angle = 10,
                Polarization = Polarization.TM,
            });
        FoundModes found = ModeFinder.Find(grating, 0.84, options: new() { Harmonics = 25 });
        Assert.True(found.IsCountConfirmed);
        double[] f = FrequencyGrid.Uniform(0.02, 0.6, 30);
        Near(
            [.. DirectTests.Solve(grating, 25, f).Select(z => z.Magnitude)],
            [.. Reciprocity.Tune(found.Modes).Modes.Sweep(f).Select(z => z.Magnitude)],
            0.1);
    }

    [Fact]
    public void ModesThatSymmetryHidesAreLeftOutWithANote()
    {
        Structure grating = StructureFile.Read(Data.PathOf("grating.json"));
        FoundModes found = ModeFinder.Find(
            new(grating.Layers, grating.Options with { Angle = 0 }),
            0.5,
            0.1,
            new() { Harmonics = 17 });
        Assert.True(found.IsCountConfirmed);
        Assert.Contains(found.Notes, note => note.Contains("couples to no port", StringComparison.Ordinal));
    }

    [Fact]
    public void AVerySharpCavityModeIsFound()
    {
        // Quarter-wave mirrors of ten pairs around a half-wave gap: Q is near 1e8.
        Layer[] mirror =
        [
            .. Enumerable.Range(0, 21)
                .Select(i => i % 2 == 0 ? 3.4 : 1.4)
                .Select(index => new Layer(0.25 / index, index * index)),
        ];
        FoundModes found = ModeFinder.Find(new([.. mirror, new(0.5, 1), .. mirror]), 1.1);
        Complex sharpest = found.Modes.Poles.ToArray().MaxBy(pole => pole.Imaginary);
        Assert.True(found.IsCountConfirmed);
        Near(1, sharpest.Real, 1e-12);
        Assert.InRange(-sharpest.Imaginary, 1e-11, 1e-7);
    }

    [Fact]
    public void LowQModesCarryTheDelayOfTheThinLayer()
    {
        // C is a round trip through the layer on the side of port 1. S̄₂₁ is early by one crossing, and the product is
        // right.
        var slabs = StructureFile.Read(Data.PathOf("two-slabs.json"));
        ModeSet all = ModeFinder.Find(slabs, 60, 1).Modes;
        ModeSet marked = new(
            all.Poles,
            all.Couplings,
            2,
            new() { Background = all.Poles.ToArray().Select(pole => pole.Imaginary < -0.1).ToArray() });
        BackgroundSplit split = Background.Split(marked, SplitMethod.Approximate);
        double[] f = FrequencyGrid.Uniform(0.001, 1, 1000);
        double Mean(ModeSet modes, int entry) =>
            DelayTests.Delays(ScatteringModel.Create(modes), f).Chunk(4).Average(tau => tau[entry]);

        Near(1.05 + 3, Mean(all, 2), 0.03);
        Near(2 * 1.05, Mean(split.Background, 0), 0.03);
        Near(3 - 1.05, Mean(split.Resonant, 2), 0.03);
    }

    [Theory]
    [InlineData("1.5", false)]
    [InlineData("-20", true)]
    public void ContourSweepOfACoatingIsRightOrWarns(string epsilon, bool warns)
    {
        string film = Save("s.json", $$"""{"ambient": [1, 2.25], "layers": [{"thickness": 0.2, "epsilon": {{epsilon}}}]}""");
        Outcome outcome = Run("sweep", film, "--from", "0", "--to", "1", "--points", "5", "--modes-to", "34");
        Complex[] direct = DirectTests.Solve(StructureFile.Read(film), null, FrequencyGrid.Uniform(0, 1, 5));
        double miss = Largest(
            Data.ParseSpectrum(outcome.Output).S.Zip(direct, (a, b) =>
                Math.Abs(a.Magnitude * a.Magnitude - b.Magnitude * b.Magnitude)));
        Assert.Equal(
            (warns, warns),
            (!(miss <= 0.05), outcome.Messages.Contains("warning: The model misses", StringComparison.Ordinal)));
    }

    [Fact]
    public void AContourTableThatMissesItsSpectrumPointsToTheBandFit()
    {
        Outcome outcome = Run("modes", Data.PathOf("devices/notch.json"), "--to", "0.00069");
        Assert.Equal(0, outcome.Code);
        Assert.Matches(
            @"warning: The model misses the structure's \|S\|² by 0\.9.*give --from and --to", outcome.Messages);
        Assert.Single(outcome.Messages.Split('\n'), line =>
            line.Contains("couples to no port", StringComparison.Ordinal));
    }

    [Fact]
    public void TheContourCheckLooksInsideASharpLine()
    {
        // Without its broad modes the model has the wrong background, and so the wrong shape for each line.
        string[] region =
            ["--from", "0.565", "--to", "0.58", "--modes-to", "0.62", "--max-decay", "0.02", "--harmonics", "13"];
        Outcome outcome = Run(["sweep", Data.PathOf("grating.json"), .. region]);
        (double[] f, Complex[] s) = Data.ParseSpectrum(outcome.Output);
        Complex[] direct = DirectTests.Solve(StructureFile.Read(Data.PathOf("grating.json")), 13, f);
        Peak miss = SpectrumChecks.Compare(f, s, direct, 2)[2].LargestPower;
        string reported =
            System.Text.RegularExpressions.Regex.Match(outcome.Messages, @"off by up to (\S+)").Groups[1].Value;
        Assert.Contains("from 0.565 to 0.58", outcome.Messages, StringComparison.Ordinal);
        Near(miss.Value, double.Parse(reported, System.Globalization.CultureInfo.InvariantCulture), miss.Value / 10);
    }

    [Fact]
    public void SweepAndCompareTakeAStructure()
    {
        string slabs = Data.PathOf("two-slabs.json");
        Assert.Contains(
            "\ns21,",
            Succeed("compare", slabs, Data.PathOf("two-slabs.direct.csv")),
            StringComparison.Ordinal);
        Near(
            DirectTests.Solve(StructureFile.Read(slabs), null, 0.3),
            Data.ParseSpectrum(
                Succeed("sweep", slabs, "--from", "0.3", "--to", "0.3", "--points", "1", "--modes-to", "30")).S,
            0.03);
        Refuse("--modes-to", "sweep", slabs);
    }
}
