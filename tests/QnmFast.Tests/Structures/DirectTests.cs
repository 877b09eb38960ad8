namespace QnmFast.Tests;

public class DirectTests : Workspace
{
    internal static Complex[] Solve(Structure structure, int? harmonics, params double[] f)
    {
        var s = new Complex[4 * f.Length];
        new DirectSolver(structure, f.Max(), new() { Harmonics = harmonics }).Sweep(f, s, new RunOptions());
        return s;
    }

    private static Structure Ridges(Polarization polarization, double period, double angle, double back = 1) => new(
        [new(0.6, [new(0.4 * period, 11), new(0.6 * period, 1)]), new(0.4, 11)],
        new() { Polarization = polarization, Period = period, Angle = angle, BackEpsilon = back });

    [Fact]
    public void StackMatchesTheReference()
    {
        (double[] f, Complex[] expected) = Data.Spectrum("two-slabs.direct");
        Near(
            expected,
            Data.ParseSpectrum(
                Succeed(
                    "simulate",
                    Data.PathOf("two-slabs.json"),
                    "--from",
                    "0.002",
                    "--to",
                    "1.184",
                    "--points",
                    Invariant($"{f.Length}"))).S,
            1e-10);
    }

    [Theory]
    [InlineData("grating")]
    [InlineData("grating-lossy")]
    public void GratingMatchesTheReferenceToItsAccuracy(string name)
    {
        (double[] f, Complex[] reference) = Data.Spectrum(name + ".direct");
        int[] rows = [.. Enumerable.Range(0, f.Length).Where(i => i % 6 == 5)];
        Complex[][] s =
            [.. Solve(StructureFile.Read(Data.PathOf(name + ".json")), null, [.. rows.Select(i => f[i])]).Chunk(4)];
        foreach ((int row, Complex[] actual) in rows.Zip(s))
        {
            bool besideASharpMode =
                name == "grating"
                && Data.Modes("grating").Poles.ToArray()
                    .Any(w => w.Imaginary > -0.003 && Math.Abs(w.Real - f[row]) < 0.005);
            Near(reference[(4 * row)..(4 * row + 4)], actual, besideASharpMode ? 1e-2 : 1e-3);
        }
    }

    [Theory]
    [InlineData(Polarization.TE)]
    [InlineData(Polarization.TM)]
    public void EnergyIsConservedAndSIsSymmetricBetweenDifferentMedia(Polarization polarization)
    {
        Structure grating = Ridges(polarization, 1, 25, back: 2.1),
            stack = new([new(0.3, 4), new(0.2, 0.1), new(0.05, -9)], grating.Options);
        foreach (Complex[] s in
            new[] { Solve(grating, 31, 0, 1e-4, 0.2, 0.45), Solve(stack, null, -0.3, 0, 0.7, 3000) })
        {
            Unitary(s, 2, 1e-9);
            Near(s, Transposed(s, 2), 1e-9);
        }
    }

    [Theory]
    [InlineData(Polarization.TE)]
    [InlineData(Polarization.TM)]
    public void ABlazedGratingIsReciprocalOnlyWithTheOppositeAngle(Polarization polarization)
    {
        Complex[] At(double angle) =>
            Solve(
                new(
                    [new(0.3, [new(0.3, 9), new(0.2, 4), new(0.5, 1)]), new(0.2, [new(0.6, 6), new(0.4, 1)])],
                    new()
                    {
                        Period = 1,
                        Angle = angle,
                        Polarization = polarization,
                    }),
                21,
                0.55);
        Near(At(20), Transposed(At(-20), 2), 1e-10);
        Assert.True((At(20)[1] - At(20)[2]).Magnitude > 1e-3);
    }

    [Fact]
    public void TMVanishesAtBrewstersAngleAndEqualsTEAtNormalIncidence()
    {
        Layer[] slab = [new(0.37, 4)];
        Near(
            0,
            Solve(
                new(slab, new() { Polarization = Polarization.TM, Angle = Math.Atan(2) * 180 / Math.PI }),
                null,
                0.9)[0],
            1e-14);
        Near(
            Solve(new(slab, new() { BackEpsilon = 2 }), null, 0.9),
            Solve(new(slab, new() { BackEpsilon = 2, Polarization = Polarization.TM }), null, 0.9),
            1e-14);
    }

    [Theory]
    [InlineData(Polarization.TE, 0.4 * 11 + 0.6)]
    [InlineData(Polarization.TM, 1 / (0.4 / 11 + 0.6))]
    public void AFineGratingIsItsEffectiveMedium(Polarization polarization, double epsilon) =>
        Near(
            Solve(new([new(0.6, epsilon), new(0.4, 11)]), null, 0.3),
            Solve(Ridges(polarization, 1e-3, 0), 21, 0.3),
            1e-3);

    [Fact]
    public void TMConvergesFasterThanTheInverseOfTheHarmonics()
    {
        Complex S21(int harmonics) => Solve(Ridges(Polarization.TM, 1, 30), harmonics, 0.4)[2];
        Complex limit = S21(161);
        AtMost((S21(21) - limit).Magnitude / 2.5, (S21(41) - limit).Magnitude);
        Near(limit, S21(41), 1e-3);
    }

    [Fact]
    public void SimulateSaysWhenTheGratingDiffracts()
    {
        Outcome outcome = Run(
            "simulate",
            Data.PathOf("grating.json"),
            "--from",
            "0.7",
            "--to",
            "0.7",
            "--points",
            "1",
            "--harmonics",
            "21",
            "--quantity",
            "absorption");
        Assert.Contains("Past 0.666667 the grating diffracts", outcome.Messages, StringComparison.Ordinal);
        Near(0, Data.Rows(outcome.Output)[0][1], 1e-10);
    }

    [Theory]
    [InlineData(
        """{"period": 1, "layers": [{"thickness": 1, "segments": [{"width": 0.4, "epsilon": 2}]}]}""",
        "layers[0]: the widths add up to 0.4")]
    [InlineData(
        "{\"layers\": [{\"thickness\": 1, \"epsilon\": 2},\n{\"thickness\": -1, \"epsilon\": 2}]}",
        "line 2: layers[1]: The thickness is -1")]
    [InlineData("""{"layers": [{"thickness": 1, "epsilom": 2}]}""", "layers[0].epsilom: unknown key")]
    [InlineData("""{"layers": [{"thickness": 1, "epsilon": "glass"}]}""", "layers[0].epsilon: a finite number")]
    [InlineData("""{"angle": 60, "ambient": [4, 1], "layers": []}""", "--from")]
    [InlineData("""{"angle": 1, "angle": 2, "layers": []}""", "given twice")]
    [InlineData("{\n\"layers\": [}", "line 2: this is not valid JSON")]
    [InlineData("[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]", "depth")]
    public void MalformedStructureIsRefused(string json, string message) =>
        Refuse(message, "modes", Save("s.json", json), "--to", "1");

    [Fact]
    public void WrittenStructureReadsBack()
    {
        Structure grating = StructureFile.Read(Data.PathOf("grating-lossy.json"));
        AtomicFile.Write(PathOf("s.json"), stream => StructureFile.Write(grating, stream));
        Assert.Equal(Solve(grating, 5, 0.3), Solve(StructureFile.Read(PathOf("s.json")), 5, 0.3));
    }
}
