namespace QnmFast.Tests;

public class SampleFitTests : Workspace
{
    private static readonly ScatteringSolver Slab = Solvers.Slab;

    private static BandFit Fit(ScatteringSolver solver, double[] f) => BandFit.FromSamples(f, solver.At(2, f), 2);

    private static string Rows(ScatteringSolver solver, IEnumerable<double> frequencies) =>
        string.Concat(
            frequencies.Select(f =>
                Invariant($"{f},") + string.Join(',', solver.At(2, f).Select(z => Invariant($"{z.Real},{z.Imaginary}")))
                    + "\n"));

    private string Start() => Save("s.csv", "frequency,s11_re,s11_im,s12_re,s12_im,s21_re,s21_im,s22_re,s22_im\n");

    [Theory]
    [InlineData(0.9, 40)]
    [InlineData(0.9, 20_000)]
    [InlineData(12, 900)]
    public void EnoughSamplesInAnyOrderAreConfirmed(double to, int points)
    {
        double[] f = FrequencyGrid.Uniform(0.1, to, points);
        BandFit sorted = Fit(Slab, f);
        new Random(1).Shuffle(f);
        BandFit shuffled = Fit(Slab, [.. f, f[0]]);
        Assert.True(sorted.IsConfirmed && sorted.Warnings.Count == 0);
        AtMost(1e-6, sorted.TrueError(Slab));
        Assert.Equal(sorted.Tables[0].Poles.ToArray(), shuffled.Tables[0].Poles.ToArray());
    }

    [Theory]
    [InlineData(7)]
    [InlineData(12)]
    [InlineData(18)]
    public void TooFewSamplesWarnWithAnErrorThatHolds(int points)
    {
        BandFit fit = Fit(Slab, FrequencyGrid.Uniform(0.1, 0.93, points));
        Assert.Contains("was not reached", fit.Warnings[0], StringComparison.Ordinal);
        AtMost(10 * fit.Error.Value, fit.TrueError(Slab));
    }

    [Fact]
    public void ALineBetweenTheSamplesIsFoundAndFlagged()
    {
        BandFit fit =
            Fit(Solvers.Network([0.3, 0.6123], [0.1, 0.2, 1e-3, -1e-3], 2), FrequencyGrid.Uniform(0.1, 0.9, 41));
        Assert.Matches(@"1 line\(s\) are known only from their tails.* at 0\.612", Assert.Single(fit.Warnings));
        Assert.False(fit.IsConfirmed);
    }

    [Fact]
    public void BadSamplesAreRefusedByTheirPlace()
    {
        double[] f = FrequencyGrid.Uniform(1, 9, 9);
        string Cause(double[] at, Complex[] s) =>
            Assert.Throws<ArgumentException>(() => BandFit.FromSamples(at, s, 2)).Message;
        Assert.Contains(
            "S(1,1) at frequency 3",
            Cause(f, Slab.Then((x, s) => x == 3 ? double.NaN : s).At(2, f)),
            StringComparison.Ordinal);
        Assert.Contains(
            "Frequency 1 is given twice",
            Cause([.. f, 1], Slab.At(2, [.. f, 1.1])),
            StringComparison.Ordinal);
        Assert.Contains("a fit needs 7", Cause(f[..6], Slab.At(2, f[..6])), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 0)]
    [InlineData(4, 0.01)]
    public void AskingForTheNextFrequenciesDrivesASolverByFiles(int count, double loss)
    {
        ScatteringSolver device =
            Solvers.RandomNetwork(6, 2, loss).Then((f, s) => s * Complex.FromPolarCoordinates(1, 3 * f));
        string data = Start();
        int solves = 0;
        string[] ask =
            ["fit", data, "--from", "0.1", "--to", "0.9", "--next", Invariant($"{count}"), "-o", PathOf("t.csv")];
        for (string next; (next = Succeed(ask)).Length > 0;)
        {
            double[] f = [.. Data.Rows("frequency\n" + next).Select(row => row[0])];
            Assert.Equal((count, false), (f.Length, File.Exists(PathOf("t.csv"))));
            File.AppendAllText(data, Rows(device, f));
            AtMost(45, solves += count);
        }

        ModeSet table = ModeTable.Read(PathOf("t.csv")).Modes;
        double[] grid = FrequencyGrid.Resolving(table, 0.1, 0.9);
        Near(device.At(2, grid), table.Sweep(grid), 1e-6);
        Assert.DoesNotContain("warning", Run("fit", data).Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void TheLoopEndsOnANoisySolver()
    {
        var random = new Random(2);
        ScatteringSolver noisy = Slab.Then((_, s) => s + 1e-4 * random.NextComplex());
        (List<double> f, List<Complex> s) = ([], []);
        for (double[] next; (next = BandFit.NextFrequencies([.. f], [.. s], 2, 4, new(0.1, 0.9))).Length > 0;)
        {
            f.AddRange(next);
            s.AddRange(noisy.At(2, next));
            AtMost(100, f.Count);
        }

        BandFit fit = BandFit.FromSamples([.. f], [.. s], 2);
        Assert.Contains("noise", fit.Warnings[0], StringComparison.Ordinal);
        AtMost(10 * fit.Error.Value, fit.TrueError(Slab));
    }

    [Fact]
    public void TheCommandTakesEitherConventionAndTouchstone()
    {
        double[] f = FrequencyGrid.Uniform(0.1, 0.9, 60);
        string data = Start();
        File.AppendAllText(data, Rows(Slab.Then((_, s) => Complex.Conjugate(s)), f));
        Assert.Contains("exp(+jωt)", Run("fit", data).Messages, StringComparison.Ordinal);

        Succeed("fit", data, "--convention", "engineering", "--unit", "GHz", "-o", PathOf("t.csv"));
        Succeed("sweep", PathOf("t.csv"), "--points", "80", "-o", PathOf("t.s2p"));
        Succeed("fit", PathOf("t.s2p"), "-o", PathOf("again.csv"));
        ModeTable again = ModeTable.Read(PathOf("again.csv"));
        Near(Slab.At(2, 0.45), again.Modes.Sweep(0.45e9 / FrequencyUnit.InHertz(again.Unit)!.Value), 1e-6);
        Assert.Contains(
            "always in exp(+jωt)",
            Run("fit", PathOf("t.s2p"), "--convention", "physics").Messages,
            StringComparison.Ordinal);
        Refuse("missing.csv", "fit", PathOf("missing.csv"), "--next", "3");
    }
}
