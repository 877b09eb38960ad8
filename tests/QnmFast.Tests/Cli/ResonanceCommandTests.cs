namespace QnmFast.Tests;

/// <summary>Traces in the shape of real measurements, and filters' coupling matrices.</summary>
public class ResonanceCommandTests : Workspace
{
    private const string Traces = "data/faults/traces/", Band = "--order 4 --center 2GHz --bandwidth 40MHz";

    [Theory]
    [InlineData("saturable.csv --resonator notch", 1, 6e5, 4.28e6)]
    [InlineData("kerr.csv --resonator notch", 3, 33_333, 1e5)]
    [InlineData("comb.csv --resonator notch", 3, 33_333, 2e5)]
    [InlineData("db-degrees.csv --resonator notch --columns frequency,db,degrees", 1, 133_333, 4e5)]
    [InlineData("mag-phase.txt --resonator notch", 1, 133_333, 4e5)]
    [InlineData("placeholders.s2p", 1, 133_333, 4e5)]
    [InlineData("leakage.csv --resonator transmission", 1, 4500, 4527)]
    [InlineData("ring.csv", 1, 12_000, 20_000)]
    public void EachLineHasItsQs(string arguments, int count, double loaded, double own)
    {
        string[][] rows = Cells(Command($"resonances {Traces}{arguments}").Output)[1..];
        Assert.Equal(count, rows.Length);
        Assert.All(rows, row => Near([1, 1], [Number(row[3]) / loaded, Number(row[5]) / own], 0.05));
    }

    [Theory]
    [InlineData("phase;remarks;mag;freq", "{2};fine;{1};{0}")]
    [InlineData("# freq dB deg", "{0} {1} {2}")]
    [InlineData("Frequency (Hz),Amplitude (dB),Phase (deg)", "{0},{1},{2}")]
    [InlineData("f/Hz\tLog Mag\tAngle", "{0}\t{1}\t{2}")]
    public void ASizeAndAPhaseAreFoundByTheirHeadings(string header, string row)
    {
        IEnumerable<string> rows = File.ReadLines(Data.PathOf("faults/traces/db-degrees.csv"))
            .Select(line => string.Format(null, row, line.Split(',')));
        string file = Save("trace.csv", string.Join('\n', rows.Prepend(header)));
        Near(133_333, Number(Cells(Command("resonances", file).Output)[1][3]), 300);
    }

    [Fact]
    public void LossyCablesDoNotChangeTheQsOfAWholeTwoPort()
    {
        const double Own = 3e5, Coupling = 8e4, Loaded = 1 / (1 / Own + 1 / Coupling);
        double[] f = FrequencyGrid.Uniform(1 - 1e-4, 1 + 1e-4, 401);
        static Complex[] At(double frequency)
        {
            Complex cables = Complex.FromPolarCoordinates(0.7, 300 * frequency);
            Complex line = -Loaded / Coupling / new Complex(1, -2 * Loaded * (frequency - 1));
            return [cables * line, cables * (1 + line), cables * (1 + line), cables * line];
        }

        QualityFactors q = Assert.Single(ResonanceList.Of(f, [.. f.SelectMany(At)], 2).Resonances).Split();
        Near([1, 1], [q.Internal / Own, q.Coupling / Coupling], 1e-3);
    }

    [Fact]
    public void AGeometryIsSentToModes() => Refuse("use modes", "resonances", Data.PathOf("notch.json"));

    [Fact]
    public void AFaultyFirstRowIsNotTakenForATitle()
    {
        string file = Save("trace.csv", "1,n/a,3\n" + File.ReadAllText(Data.PathOf("faults/traces/db-degrees.csv")));
        Refuse("line 1: column", "resonances", file, "--columns", "frequency,db,degrees");
    }

    [Theory]
    [InlineData("four-pole.s2p", 4)]
    [InlineData("cabled-modes.csv", 2)]
    [InlineData("inductor.s2p", 0)]
    [InlineData("kerr.csv", 3)]
    [InlineData("saturable.csv", 1)]
    public void AFitListsAndMarksTheSameLines(string name, int count)
    {
        Says(Command($"fit {Traces}{name} -o", PathOf("modes.csv")).Messages, $" {count} resonance(s)");
        Assert.Equal(count, ModeTable.Read(PathOf("modes.csv")).Modes.Background.Count(false));
    }

    [Fact]
    public void LinesBetweenTheSamplesOfCleanDataAreFound() => Near(
        [2663.4, 335.67, 2263.3, 20_360],
        [.. Cells(Command($"resonances {Traces}cabled-rlc.csv").Output)[1..].Select(row => Number(row[3]))],
        2);

    [Fact]
    public void AFitOfDataWithNoMirrorsHasItsDelay()
    {
        Says(Command($"fit {Traces}cabled-modes.csv -o", PathOf("modes.csv")).Messages, "Order 4,");
        Near(13.57, ModeTable.Read(PathOf("modes.csv")).Modes.PortDelays[0], 0.02);
    }

    [Fact]
    public void ManyFilesMakeOneTableWithTheirDoubts()
    {
        string[] names = ["leakage.csv", "db-degrees.csv", "ring.csv", "inductor.s2p", "kerr.csv"];
        string files = string.Join(' ', names.Select(name => Traces + name));
        Outcome outcome = Command($"resonances {files} --plot", PathOf("lines.svg"));
        string[] rows = outcome.Output.Split('\n');
        Says(rows[0], "file,frequency,frequency_error,q_loaded,q_loaded_error,q_internal,q_internal_error,q_coupling,");
        string[] notes =
            ["kind in doubt", "cannot be real and imaginary", "or q_internal 30", "no resonance", "distorted"];
        Assert.All(rows[1..6].Zip(notes), each => Says(each.First, each.Second));
        Assert.Equal(3, outcome.Warnings.Length);
        Says(File.ReadAllText(PathOf("lines.svg")), "Im S");
        Refuse("--columns frequency,db,degrees", "resonances", Data.PathOf("faults/traces/db-degrees.csv"));
        Refuse("no column \"volts\"", "resonances", Data.PathOf("cavity.txt"), "--columns", "frequency,volts");
    }

    [Theory]
    [InlineData("detuned.s2p")]
    [InlineData("detuned-waveguide.s2p")]
    public void ADetunedFilterHasItsMatrix(string name)
    {
        Outcome outcome = Command($"coupling-matrix {Traces}{name} {Band}");
        string[][] rows = Cells(outcome.Output);
        Assert.Equal(["", "S", "1", "2", "3", "4", "L"], rows[0]);
        double[] line = [1.0352, 0.9106, 0.6999, 0.9106, 1.0352], diagonal = [0, 0, 0.4, -0.15, 0, 0];
        double Entry(int i, int j) => i == j ? diagonal[i] : Math.Abs(i - j) == 1 ? line[Math.Min(i, j)] : 0;
        for (int i = 0; i < 6; i++)
            Near([.. diagonal.Select((_, j) => Entry(i, j))], [.. rows[i + 1][1..].Select(Number)], 1e-3);
        Says(outcome.Messages, "The unloaded Q is 3000");
    }

    /// <summary>A chain's S by continued fractions, behind cables, with a bandwidth that is stated too small.</summary>
    [Fact]
    public void ResonatorsOfUnequalLossGetTheirOwnQs()
    {
        const double Width = 0.02;
        double[] qs = [500, 2000, 900], line = [1.1, 1, 1, 1.1], f = FrequencyGrid.Uniform(0.93, 1.07, 201);
        Complex[] At(double frequency)
        {
            (Complex Reflected, Complex Passed) From(IEnumerable<double> farthestFirst)
            {
                (Complex seen, Complex passed) = (Complex.ImaginaryOne, 1);
                foreach ((double q, double m) in farthestFirst.Zip(line))
                {
                    passed *= -m / seen;
                    seen = new Complex(frequency - 1 / frequency, 1 / q) / Width - m * m / seen;
                }

                Complex driven = new Complex(0, 2) / (Complex.ImaginaryOne - line[^1] * line[^1] / seen);
                return (1 - driven, -driven * passed * line[^1] / seen);
            }

            ((Complex front, Complex across), (Complex back, _)) = (From(qs.Reverse()), From(qs));
            Complex cable = Complex.FromPolarCoordinates(1, 30 * frequency);
            return [front * cable, across * cable, across * cable, back * cable];
        }

        var matrix = CouplingMatrix.Of(f, [.. f.SelectMany(At)], 3, 1, Width / 2);
        Near([1, 1, 1], [.. qs.Zip(matrix.UnloadedQs, (q, found) => found / q)], 1e-3);
        Near(2, matrix[1, 2], 1e-3);
    }

    [Fact]
    public void ATargetSaysWhichResonatorIsOff()
    {
        Command("filter --family chebyshev1 --ripple 0.04365 " + Band, "-o", PathOf("table.csv"));
        Command($"coupling-matrix {Band} -o", PathOf("matrix.csv"), PathOf("table.csv"));
        Save("sheet.csv", "Target\n" + File.ReadAllText(PathOf("matrix.csv")).Replace(',', ';').Replace('.', ','));
        foreach (string target in new[] { PathOf("table.csv"), PathOf("matrix.csv"), PathOf("sheet.csv") })
        {
            string said = Command($"coupling-matrix {Traces}detuned.s2p {Band} --target", target).Messages;
            Says(said, "Resonator 2 is 7.98");
            Says(said, "MHz high");
            Assert.DoesNotContain("Coupling ", said, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void ABareBandwidthBesideACentreWithAUnitIsRefused() => Refuse(
        "no fraction",
        "coupling-matrix", Data.PathOf("faults/traces/detuned.s2p"), "--order", "4", "--center", "2GHz", "--bandwidth", "0.02");

    [Fact]
    public void AFilterWithZerosKeepsItsRippleAndBlocksThere()
    {
        const double Width = 0.01;
        static double At(double detuning) => detuning * Width / 2 + double.Hypot(1, detuning * Width / 2);
        double ripple = -10 * Math.Log10(1 - double.Exp10(-2.2));
        double[] zeros = [At(1.3217), At(1.8082)];
        ModeSet modes = new StandardFilter(FilterFamily.Chebyshev1, FilterBand.Pass, 4, 1, Width)
        {
            Ripple = ripple,
            Zeros = zeros,
        }.ToModes();
        IEnumerable<double> Levels(double[] f, int entry) => modes.Sweep(f).Chunk(4).Select(s => s[entry].Magnitude);
        AtMost(1e-4, Largest(Levels(zeros, 2)));
        Near(double.Exp10(-1.1), Largest(Levels(FrequencyGrid.Uniform(At(-1), At(1), 401), 0)), 1e-4);
        Refuse("outside the pass band", $"filter --family chebyshev1 --ripple 0.1 --zeros 2001MHz {Band}".Split(' '));
    }

    [Theory]
    [InlineData(2, 0.3, 0)]
    [InlineData(7, 0.05, 3)]
    [InlineData(12, 0.002, 4)]
    public void RandomFoldedNetworksAreFoundBehindLossyCablesAndNoise(int order, double width, int crossed)
    {
        var random = new Random(order);
        int size = order + 2;
        var m = new LinearAlgebra.Matrix<double>(size, size);
        for (int k = 0; k <= order; k++)
        {
            m[k, k + 1] = m[k + 1, k] = (k == 0 || k == order ? 1 : 0.65) * random.Between(0.9, 1.1);
            m[k, k] = k == 0 ? 0 : random.Between(-0.2, 0.2);
        }

        if (crossed > 0)
            m[crossed, size - 1 - crossed] = m[size - 1 - crossed, crossed] = -0.15;
        double[] f = FrequencyGrid.Uniform(1 - 1.5 * width, 1 + 2 * width, 801);
        Complex[] At(double x)
        {
            Complex Own(int k) => k == 0 || k == size - 1 ? Complex.ImaginaryOne : new((x - 1 / x) / width, 0.01);
            var a = LinearAlgebra.Matrix.From(size, size, (i, j) => m[i, j] + (i == j ? Own(i) : 0)).Invert();
            Complex near = 0.99 * Networks.Delay(x, 0.3 / width), far = 0.9 * Networks.Delay(x, 0.11 / width);
            Complex twice = new(0, 2);
            Complex across = twice * a[0, size - 1] * near * far;
            Complex Reflection(int node, Complex feed) => (1 - twice * a[node, node]) * feed * feed;
            return [Reflection(0, near), across, across, Reflection(size - 1, far)];
        }

        var found = CouplingMatrix.Of(f, f.SelectMany(At).ToArray().Noisy(random, 5e-4), order, 1, width);
        Near([.. m.Data], [.. found.Entries], 0.01);
        Near(1, found.UnloadedQ * width * 0.01, 0.05);
        Near([-20 * Math.Log10(0.99), -20 * Math.Log10(0.9)], [.. found.FeedLosses], 0.01);
    }

    private static double Number(string cell) => double.Parse(cell, null);

    private static string[][] Cells(string csv) => [.. csv.TrimEnd().Split('\n').Select(line => line.Split(','))];
}
