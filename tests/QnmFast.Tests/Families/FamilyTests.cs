using QnmFast.Families;
using QnmFast.LinearAlgebra;
using static QnmFast.Tests.KnownFamilies;
using Box = QnmFast.Families.Box;

namespace QnmFast.Tests;

public class FamilyTests
{
    private static readonly FrequencyBand Band = new(0.9, 1.2);
    private static readonly ParameterRange[] Range = [new("p", 0, 1)];
    private static readonly Lazy<Family> Shared = new(() => Family.FromSolver(Solver(Crossing, 1), 2, Band, Range));

    private static Family Crossed => Shared.Value;

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(2, 2, 0.002)]
    [InlineData(3, 3, 0)]
    [InlineData(4, 5, 0.01)]
    public void RandomResonatorsAreFollowedWithinTenTimesTheStatedError(int seed, int ports, double loss)
    {
        const int Modes = 3;
        var random = new Random(seed);
        double[] centres = [.. Enumerable.Range(0, Modes).Select(_ => random.Between(0.95, 1.15))];
        Matrix<Complex> slopes = Matrix.From(Modes, 2, (_, _) => (Complex)random.Between(-0.05, 0.05));
        Matrix<Complex> w =
            Matrix.From(Modes, ports, (_, _) => (Complex)(random.Decades(0.01, 0.1) * (random.Next(2) - 0.5)));
        Complex[] Device(double[] p, double f)
        {
            Complex Own(int m) =>
                centres[m] + slopes[m, 0] * Math.Sin(p[0]) + slopes[m, 1] * p[1] - new Complex(0, loss);
            return Coupled(Matrix.From(Modes, Modes, (m, n) => m == n ? Own(m) : 0.01 * p[1]), w, f);
        }

        var family = Family.FromSolver(Solver(Device, 2), ports, Band, [new("a", -1, 1), new("b", 0, 1)]);
        Assert.Empty(family.Warnings);
        for (int trial = 0; trial < 20; trial++)
        {
            double[] p = family.RandomDesign(random), f = family.Probes(family.Resonances(p).Select(line => line.Pole));
            Near([.. f.SelectMany(x => Device(p, x))], family.Sweep(p, f), 10 * family.Error);
        }
    }

    [Fact]
    public void ModesKeepTheirNumbersThroughACrossingAndIntoABoundState()
    {
        double[] values = [1, 0.5, 0.25, 0.1, 0];
        foreach ((double p, IReadOnlyList<FamilyResonance> lines) in values.Zip(Crossed.Track([0], 0, values)))
        {
            FamilyResonance[] byMode = [.. lines.OrderBy(line => line.Mode)];
            Assert.Equal([0, 1], byMode.Select(line => line.Mode));
            Near(new Complex(1.05 - p / 10, -0.0036 * p * p), byMode[0].Pole, 1e-4 * 0.0036 * p * p + 1e-9);
            Near(new Complex(1 + p / 10, -0.0009), byMode[1].Pole, 1e-7);
            Near(new Complex(-0.1, -0.0072 * p), byMode[0].Slopes[0], 1e-4);
            Assert.Equal(p == 0, double.IsInfinity(byMode[0].Q));
        }
    }

    [Fact]
    public void ABoundStateLeavesNoSpike()
    {
        double centre = Crossed.Resonances([0])[1].Frequency;
        double[] f = [.. Enumerable.Range(-16, 14).Select(power => centre + Math.Pow(10, power)), centre];
        Complex[] Bright(double x) => Coupled(new(1, 1, [1]), new(1, 2, [0.03, 0.03]), x);
        Near([.. f.SelectMany(Bright)], Crossed.Sweep([0], f), 1e-4);
    }

    [Fact]
    public void ACutoffThatMovesThroughTheBandIsCrossedWithItsDerivatives()
    {
        static Complex[] Device(double[] p, double f)
        {
            Complex root = Complex.Sqrt(f - 1 - 0.1 * Math.Sin(p[0]));
            return [1 - 0.02 * Complex.ImaginaryOne / (f - 1.1 + Complex.ImaginaryOne * (0.01 + 0.05 * root))];
        }

        var options = new FamilyOptions { Cutoffs = [p => 1 + 0.1 * Math.Sin(p[0])] };
        var family = Family.FromSolver(Solver(Device, 1), 1, Band, Range, options);
        double[] f = [0.9, 1.02, 1.0479, 1.048, 1.1, 1.2];
        Near([.. f.SelectMany(x => Device([0.5], x))], family.Sweep([0.5], f), 1e-4);

        var slopes = new Complex[f.Length];
        family.Derivative([0.3], 0, f, slopes);
        Near([.. f.Select(x => (Device([0.300001], x)[0] - Device([0.299999], x)[0]) / 2e-6)], slopes, 1e-3);
        double[] delays = new double[f.Length];
        family.GroupDelay([0.3], f, delays);
        Near((Device([0.3], 1.1 + 1e-7)[0] / Device([0.3], 1.1 - 1e-7)[0]).Phase / (2e-7 * Math.Tau), delays[4], 1e-2);
    }

    [Fact]
    public void ATableOfALosslessFamilyIsUnitary()
    {
        FitResult table = Crossed.Modes([0.6]);
        double[] f = Crossed.Probes(Crossed.Resonances([0.6]).Select(line => line.Pole));
        Assert.False(table.Tables[0].IsGeneral);
        Unitary(table.Tables[0].Sweep(f), 2);
        Near([.. f.SelectMany(x => Crossing([0.6], x))], table.Tables[0].Sweep(f), table.Error);
    }

    [Fact]
    public void ThreadsChangeNoBit()
    {
        var other = Family.FromSolver(Solver(Crossing, 1), 2, Band, Range, run: new() { Threads = 3 });
        Assert.Equal(Crossed.Sweep([0.3], [1, 1.03]), other.Sweep([0.3], [1, 1.03]));
    }

    [Fact]
    public void AFailureLosesNoSampleAndNoiseEndsInAWarning()
    {
        var samples = new FamilySamples(1, 2);
        var options = new FamilyOptions { Samples = samples };
        Complex[] Failing(double[] p, double f) => samples.Count > 20 ? throw new IOException("down") : Crossing(p, f);
        var failure =
            Assert.Throws<NumericalException>(() => Family.FromSolver(Solver(Failing, 1), 2, Band, Range, options));
        Assert.IsType<IOException>(failure.InnerException);
        Assert.InRange(samples.Count, 21, 40);
        Assert.Equal(Family.FromSolver(Solver(Crossing, 1), 2, Band, Range, options).Solves, samples.Count);

        var random = new Random(1);
        var noisy = Family.FromSolver(Solver((p, f) => Crossing(p, f).Noisy(random, 1e-3), 1), 2, Band, Range);
        Says(noisy.Warnings, "noisy");
        AtMost(400, noisy.Solves);
    }

    [Fact]
    public void ManyLinesSplitTheBox()
    {
        static Complex[] Ring(double[] p, double f)
        {
            Complex turn = 0.97 * Complex.FromPolarCoordinates(1, Math.Tau * f * (12 + 12 * p[0]));
            return [(0.9 - turn) / (1 - 0.9 * turn)];
        }

        var family = Family.FromSolver(Solver(Ring, 1), 1, Band, Range);
        Assert.Empty(family.Warnings);
        Assert.True(family.Patches.Length > 1);
        double[] f = FrequencyGrid.Uniform(0.9, 1.2, 2001);
        foreach (double p in new[] { 0, 0.37, 0.5, 1 })
            Near([.. f.SelectMany(x => Ring([p], x))], family.Sweep([p], f), 2e-4);
        double[] orders = [.. family.Resonances([0.37]).Select(line => line.Frequency * 16.44)];
        Assert.Equal([15, 16, 17, 18, 19], orders.Select(order => Math.Round(order, 4)));
    }

    [Fact]
    public void UseOutsideTheBoxIsAnError()
    {
        Says(Assert.Throws<ArgumentException>(() => Crossed.Sweep([1.01], [1])).Message, "p is 1.01");
        Assert.Throws<ArgumentException>(() => Crossed.Sweep([double.NaN], [1]));
        Assert.Throws<ArgumentException>(() => Crossed.Sweep([0.5], [1.3]));
        Assert.Throws<ArgumentException>(() => Crossed.Track([0], 0, [0.5, double.NaN]));
        Assert.Throws<ArgumentException>(() => Crossed.Resonances([-0.1]));
        ParameterRange[] nine = [.. Enumerable.Range(0, 9).Select(k => new ParameterRange($"p{k}", 0, 1))];
        Says(Assert.Throws<ArgumentException>(() => Family.FromSolver((_, _) => { }, 1, Band, nine)).Message, "Tie");
    }

    /// <summary>Two boxes of random terms with two roots, against the scalar sums, on a grid that turns back.</summary>
    [Fact]
    [Trait("Category", "Kernel")]
    public void EveryWidthGivesTheScalarSumsAndAllocatesNothing()
    {
        var random = new Random(5);
        Box whole = Box.Of(Range, Band);
        Cutoff Root(double f) => new(whole, Terms.Simplex([1, 0], 0), [f, 0.02]);
        var terms = Terms.Simplex([3, 5], roots: 2);
        Patch Made(Box box) => new(
            box, terms, [Root(1), Root(1.1)],
            Matrix.From(terms.Count, 5, (j, _) => random.NextComplex() + (j == 0 ? 9 : 0)));
        var family = new Family(Range, Band, [.. whole.Halves(1).Select(Made)], 1e-4);
        double[] designs = [0.1, 0.8];
        foreach (int points in new[] { 1, 7, 8, 21 })
        {
            double[] f = [.. Enumerable.Range(0, points).Select(i => 1.051 + 0.14 * Math.Sin(0.4 * i))];
            Complex[] expected = [.. designs.SelectMany(p => f.SelectMany(x => family.PatchAt([p], x).S([p, x])))];
            var mask = Objective.MaskMargin(new(1, 0), f, [new(f.Min(), f.Max(), MinDecibels: -3)]);
            var fit = Objective.PowerLeastSquares([new(0, 1), new(1, 1)], [.. f, .. f]);
            foreach (VectorWidth width in Data.Widths)
            {
                var batch = new FamilyBatch(family, f, width);
                (Complex[] s, double[] values) = (new Complex[expected.Length], new double[2]);
                NoAllocation(() => batch.Sweep(designs, s));
                Near(expected, s, 1e-13);
                foreach (Objective objective in new[] { mask, fit })
                {
                    NoAllocation(() => batch.Evaluate(objective, designs, values));
                    Near(objective.Evaluate(expected.AsSpan(4 * points), 2), values[1], 1e-11);
                }
            }
        }
    }
}
