using System.Globalization;
using System.Text.RegularExpressions;

namespace QnmFast.Tests;

public class BandModesTests : Workspace
{
    private static Structure Device(string name) => StructureFile.Read(Data.PathOf(name + ".json"));

    private static ScatteringSolver Direct(Structure structure, int harmonics) =>
        (f, s) => DirectTests.Solve(structure, harmonics, [.. f]).CopyTo(s);

    private static BandModes Find(Structure structure, double from, double to, int harmonics, bool confirm = false) =>
        BandModes.Find(
            structure,
            new(from, to),
            new() { Solver = new() { Harmonics = harmonics }, ConfirmCount = confirm });

    [Theory]
    [InlineData("devices/notch", 1 / 1700.0, 1 / 1450.0)]
    [InlineData("devices/mirror", 1 / 1800.0, 1 / 1300.0)]
    [InlineData("devices/bound-state", 1 / 1700.0, 1 / 1500.0)]
    [InlineData("devices/vcsel", 1 / 1750.0, 1 / 1400.0)]
    [InlineData("devices/fano", 0.3, 0.7)]
    [InlineData("devices/gold-grating", 1 / 1600.0, 1 / 1400.0)]
    [InlineData("devices/absorber", 1 / 2000.0, 1 / 1200.0)]
    [InlineData("devices/cavity", 0.5, 1.5)]
    [InlineData("devices/coating", 1 / 800.0, 1 / 400.0)]
    [InlineData("grating", 0.005, 0.66)]
    [InlineData("grating-lossy", 0.005, 0.66)]
    public void SweepMatchesSimulateInFewSolves(string name, double from, double to)
    {
        string[] Command(string verb, double first, double last) =>
            [
                verb,
                Data.PathOf(name + ".json"),
                "--from",
                Invariant($"{first}"),
                "--to",
                Invariant($"{last}"),
                "--harmonics",
                "21",
            ];
        Outcome swept = Run([.. Command("sweep", from, to), "--points", "101"]);
        Near(
            Data.ParseSpectrum(Succeed([.. Command("simulate", from, to), "--points", "101"])).S,
            Data.ParseSpectrum(swept.Output).S,
            1e-6);
        AtMost(
            60,
            int.Parse(
                Regex.Match(swept.Messages, @"(\d+) direct solves").Groups[1].Value,
                CultureInfo.InvariantCulture));
        Assert.DoesNotContain("warning", swept.Messages, StringComparison.Ordinal);

        Succeed([.. Command("modes", from, to), "-o", PathOf("t.csv")]);
        ModeSet table = ModeTable.Read(PathOf("t.csv")).Modes;
        Complex sharpest = table.Resonances().DefaultIfEmpty(new(from, from - to)).MaxBy(pole => pole.Imaginary);
        double[] across = FrequencyGrid.Uniform(
            Math.Max(from, sharpest.Real + 3 * sharpest.Imaginary),
            Math.Min(to, sharpest.Real - 3 * sharpest.Imaginary),
            25);
        Near(DirectTests.Solve(Device(name), 21, across), table.Sweep(across), 1e-6);
        Assert.Equal(Device(name).IsLossy, table.IsGeneral);
    }

    [Fact]
    public void AThickLayerSweepsInPiecesAndADeepStopBandHasNoFalseNull()
    {
        (double[] f, Complex[] s) =
            Data.ParseSpectrum(Succeed("sweep", Data.PathOf("devices/thick.json"), "--from", "1.4", "--to", "2.5"));
        Near(DirectTests.Solve(Device("devices/thick"), null, f), s, 1e-6);

        (f, s) = Data.ParseSpectrum(
            Succeed("sweep", Data.PathOf("devices/vcsel.json"), "--from", "0.000571", "--to", "0.000715"));
        AtMost(
            1e-4,
            Largest(
                s.Zip(DirectTests.Solve(Device("devices/vcsel"), null, f), (a, b) => (a / b - 1).Magnitude)
                    .Where((_, i) => i % 4 == 2)));
    }

    [Fact]
    public void TheGratingsTenResonancesAreThoseOfTheContourSearchAndTheReference()
    {
        BandModes found = BandModes.Find(Device("grating"), new(0.005, 0.66), new() { ConfirmCount = true }, new());
        ModeSet table = found.Fit.Tables[0];
        Complex[] searched =
        [
            .. ModeFinder.Find(
                Device("grating"), 0.66, 0.1, new() { Harmonics = found.Harmonics }, new()).Modes.Poles[1..],
        ];
        Near(searched, table.Resonances(), 1e-6);
        Near([.. Data.Modes("grating.modes").Poles[1..11]], table.Resonances(), 1e-5);
        Assert.True(found.IsCountConfirmed && found.Warnings.Count == 0);

        // The reference has more harmonics, and each pole's error has to cover the difference.
        foreach (Complex reference in Data.Modes("grating.modes").Poles[1..11])
        {
            int n = Enumerable.Range(0, table.Count).MinBy(i => (table.Poles[i] - reference).Magnitude);
            AtMost(table.PoleErrors[n].Real, (table.Poles[n] - reference).Magnitude);
        }
    }

    [Theory]
    [InlineData("grating", 0, 0.73)]
    [InlineData("devices/fano", 0.8, 1.2)]
    public void ABandAcrossACutoffHoldsUpToIt(string name, double from, double to)
    {
        BandFit fit = Find(Device(name), from, to, 15).Fit;
        Assert.Equal(Device(name).Cutoff, fit.Tables[0].Band!.Value.To);
        AtMost(1e-6, fit.TrueError(Direct(Device(name), 15), 101));
        AtMost(1e-6, fit.Join().TrueError(Direct(Device(name), 15), 101));
    }

    [Fact]
    public void TheTrueErrorIsNeverTenTimesTheReportedOne() => Parallel.For(0, 120, seed =>
        {
            (Structure structure, double from, double to) = RandomDevice(new Random(seed), isGrating: seed % 2 == 1);
            BandFit fit = Find(structure, from, to, 9).Fit;
            double error = fit.TrueError(Direct(structure, 9), structure.IsGrating ? 101 : 1001);
            Assert.True(
                error <= 10 * fit.Error.Value && (error <= 1e-5 || fit.Warnings.Count > 0),
                Invariant($"seed {seed}: {error} against {fit.Error}"));
        });

    [Fact]
    public void TheCountFindsALineThatTheSolvesMiss()
    {
        // A thousandth of a degree makes the bound state a line of Q = 4e10, whose tails are far under so low an
        // accuracy.
        Structure tilted = new(Device("devices/bound-state").Layers, new() { Period = 800, Angle = 0.001 });
        var options = new BandOptions { Accuracy = 1e-2, Solver = new() { Harmonics = 15 } };
        var band = new FrequencyBand(1 / 1700.0, 1 / 1500.0);
        BandFit blind = BandModes.Find(tilted, band, options).Fit;
        BandModes counted = BandModes.Find(tilted, band, options with { ConfirmCount = true });
        Assert.Empty(blind.Tables[0].Resonances());
        AtMost(blind.HiddenWidth, -2 * Assert.Single(counted.Fit.Tables[0].Resonances()).Imaginary);
        Assert.True(counted.IsCountConfirmed);
    }

    [Fact]
    public void ALineAtTheLimitOfDoublePrecisionWarnsInFewSolves()
    {
        Structure tilted = new(Device("devices/bound-state").Layers, new() { Period = 800, Angle = 0.001 });
        BandModes found = Find(tilted, 1 / 1700.0, 1 / 1500.0, 15);
        Says(found.Warnings, "double precision");
        AtMost(10 * found.Fit.Error.Value, found.Fit.TrueError(Direct(tilted, 15), 21));
        AtMost(100, found.Solves);
    }

    [Fact]
    public void HarmonicsFollowALineIntoANarrowBand()
    {
        // The answer takes some 300 harmonics, which is too slow for managed code.
        Available(Lapack.Name != "managed", "a native LAPACK");
        string[] band = ["--from", "0.000618022", "--to", "0.000618023", "--points", "2", "--quantity", "power"];
        Near(0.85, Data.Rows(Succeed(["simulate", Data.PathOf("devices/bound-state.json"), .. band]))[0][3], 0.005);
    }

    [Fact]
    public void HarmonicsAreJudgedByHowFarEachLineMoves()
    {
        Structure device = Device("devices/bound-state");
        var band = new FrequencyBand(1 / 1700.0, 1 / 1500.0);
        var loose = new SolverOptions { Tolerance = 0.03 };
        int blind = new DirectSolver(device, band.To, loose).Harmonics;
        int judged = DirectSolver.ForBand(device, band, loose).Harmonics;
        Complex Line(int harmonics) =>
            Assert.Single(Find(device, band.From, band.To, harmonics).Fit.Tables[0].Resonances());

        Complex better = Line(judged + 30);
        Assert.True((Line(blind) - better).Magnitude > -2 * better.Imaginary);
        AtMost(0.3 * -2 * better.Imaginary, (Line(judged) - better).Magnitude);
    }

    private static (Structure Structure, double From, double To) RandomDevice(Random random, bool isGrating)
    {
        bool lossy = random.Next(3) == 0;
        Complex Material() => lossy && random.Next(12) == 0
            ? new(-5 - 40 * random.NextDouble(), 1 + 5 * random.NextDouble())
            : new(1 + 11 * random.NextDouble(), lossy ? Math.Pow(10, -3 * random.NextDouble()) : 0);
        Layer NextLayer(int index)
        {
            (double thickness, double width) = (0.05 + 0.6 * random.NextDouble(), 0.15 + 0.7 * random.NextDouble());
            return isGrating && (index == 0 || random.Next(3) == 0)
                ? new(thickness, [new(width, Material()), new(1 - width, 1)])
                : new(thickness, Material());
        }

        var options = new StructureOptions
        {
            Period = 1,
            Angle = random.Next(4) == 0 ? 0 : 70 * random.NextDouble(),
            Polarization = (Polarization)random.Next(2),
            BackEpsilon = random.Next(2) == 0 ? 1 : 1 + 3 * random.NextDouble(),
        };
        var structure =
            new Structure([.. Enumerable.Range(0, random.Next(1, isGrating ? 4 : 15)).Select(NextLayer)], options);
        double to = isGrating ? structure.Cutoff * (0.5 + 0.9 * random.NextDouble()) : 0.3 + 1.5 * random.NextDouble();
        double share = random.Next(6) == 0 ? 1 : Math.Pow(10, -2.5 * random.NextDouble() * random.NextDouble());
        return (structure, to * (1 - share), to);
    }
}
