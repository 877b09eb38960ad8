using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>Absorption can lower the decay of a mode that overlaps others, and is no gain for that.</summary>
public class OverdampedTests : Workspace
{
    [Fact]
    public void ATableWithAFallingDecaySweepsWithNoGain() =>
        AtMost(1 + 1e-9, GainOf(Data.PathOf("faults/overdamped.csv")));

    [Fact]
    public void ThePapersFormulaWarnsOfItsGainThere() =>
        Says(Command("sweep data/faults/overdamped.csv --loss paper").Warnings, "shows a gain of");

    [Fact]
    public void TheEarlierFormulaWarnsOfItsGain() =>
        Says(Command("sweep data/metasurface.csv --lossless --formula lambda1").Warnings, "shows a gain of");

    [Fact]
    public void NetworksOfOscillatorsAreNeverTakenForAmplifiers()
    {
        int falling = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            if (Network(new Random(seed)) is not { } modes)
                continue;
            Assert.False(PassiveLoss.HasGain(modes), Invariant($"seed {seed}"));
            bool falls = modes.LossyPoles.ToArray().Index().Any(n => n.Item.Imaginary > modes.Poles[n.Index].Imaginary);
            bool isOverdamped = modes.Poles.ToArray().Any(pole => pole.Real == 0);
            if (!falls || !isOverdamped || ++falling > 20)
                continue;
            using (FileStream file = File.Create(PathOf("network.csv")))
                new ModeTable(modes).Write(file);
            AtMost(1 + 1e-9, GainOf(PathOf("network.csv")));
        }

        Assert.True(falling >= 20, Invariant($"only {falling} networks test anything"));
    }

    [Fact]
    public void AnAmplifiedLineFarFromALossyOneIsStillGain()
    {
        Complex[] lossy = [new(1, -0.002), new(2, -0.05)];
        ModeSet modes = new([new(1, -0.01), new(2, -0.01)], [1, 1, 1, -1], 2, new() { LossyPoles = lossy });
        Assert.True(PassiveLoss.HasGain(modes));
    }

    [Fact]
    public void AGainSlabBesideALossierOneStillAmplifies()
    {
        string slabs = Save("slabs.json", """
            {"layers": [{"thickness": 0.5, "epsilon": "12-0.3i"}, {"thickness": 0.3, "epsilon": 1},
                        {"thickness": 0.4, "epsilon": "12+0.6i"}]}
            """);
        Command("modes --to 1.2", slabs, "-o", PathOf("slabs.csv"));
        const string Options = "--from 0.8668 --to 0.8668 --points 1 --quantity power";
        Outcome swept = Command($"sweep {Options}", PathOf("slabs.csv"));
        Near(Data.Rows(Command($"simulate {Options}", slabs).Output)[0][1], Data.Rows(swept.Output)[0][1], 0.1);
        Says(swept.Warnings, "some poles have gain");
    }

    [Fact]
    public void ALargeFallThatIsTakenForOverlapWarns()
    {
        string table = Save("table.csv", "frequency,decay,d1,lossy_decay\n1,0.1,1,0.08\n1.1,0.1,1,0.2\n");
        Says(Command("sweep", table).Warnings, "trade between overlapping modes");
    }

    private static double GainOf(string table)
    {
        (double[] f, Complex[] s) = Data.ParseSpectrum(Command("sweep --from 0 --to 4 --points 801", table).Output);
        return SpectrumChecks.LargestGain(f, s, 2).Value;
    }

    /// <summary>
    /// Masses on springs, x″ + (WᵗW + Γ)·x′ + K·x = 0, damped by two ports W and by friction Γ. Null if friction takes
    /// a pole onto the axis or off it, which no table can say.
    /// </summary>
    private static ModeSet? Network(Random random)
    {
        int sites = random.Next(2, 9);
        double coupling = random.Decades(0.2, 2), friction = random.Decades(0.01, 0.6);
        Matrix<double> w = Matrix.From(2, sites, (_, _) => coupling * random.Between(-1, 1));
        double Spring(int n, int l) => n == l ? random.Between(1, 2) : random.Between(-0.1, 0.1);
        Matrix<double> root = Matrix.From(sites, sites, Spring);
        Matrix<double> stiffness = root.AdjointTimes(root);
        Matrix<double> radiation = w.AdjointTimes(w);
        double[] damping = [.. Enumerable.Range(0, sites).Select(_ => random.Next(2) * friction * random.NextDouble())];
        damping[0] += friction / 10;

        // With exp(−iωt), ω·(x, x′) = i·(x′, x″).
        Matrix<Complex> System(double share) => Matrix.From(2 * sites, 2 * sites, (i, j) =>
        {
            (int n, int l) = (i % sites, j % sites);
            double rate = (i < sites, j < sites) switch
            {
                (true, true) => 0,
                (true, false) => n == l ? 1 : 0,
                (false, true) => -stiffness[n, l],
                _ => -radiation[n, l] - (n == l ? share * damping[n] : 0),
            };
            return new Complex(0, rate);
        });

        static Complex Snapped(Complex pole) => Math.Abs(pole.Real) < 1e-9 ? new Complex(0, pole.Imaginary) : pole;
        var shapes = new Matrix<Complex>(2 * sites, 2 * sites);
        Complex[] poles = Array.ConvertAll(Lapack.Provider.Eigen(System(0), shapes), Snapped), lossy = poles;
        for (int step = 1; step <= 40; step++)
        {
            Complex[] moved = Array.ConvertAll(Lapack.Provider.Eigen(System(step / 40.0), null), Snapped);
            lossy = [.. lossy.Select(pole => moved.MinBy(other => (other - pole).Magnitude))];
        }

        bool crossesAxis = poles.Zip(lossy).Any(pair => Math.Sign(pair.First.Real) != Math.Sign(pair.Second.Real));
        if (crossesAxis || lossy.Distinct().Count() < lossy.Length)
            return null;
        int[] kept = [.. Enumerable.Range(0, poles.Length).Where(n => poles[n].Real >= 0)];
        Complex Output(int port, int mode) =>
            Enumerable.Range(0, sites).Aggregate(Complex.Zero, (sum, n) => sum + w[port, n] * shapes[n, mode]);
        return new ModeSet(
            [.. kept.Select(n => poles[n])],
            [.. kept.SelectMany(n => new[] { 1, Output(1, n) / Output(0, n) })],
            2,
            new() { LossyPoles = kept.Select(n => lossy[n]).ToArray() });
    }
}
