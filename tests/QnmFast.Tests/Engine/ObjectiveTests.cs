namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class ObjectiveTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 1, 101);
    private static readonly PortPair S21 = new(1, 0);

    private static Objective[] Smooth(Random random) =>
        [
            Objective.LeastSquares(
                [S21, new(0, 1), new(1, 1)],
                [.. Enumerable.Range(0, 303).Select(_ => random.NextComplex())],
                [.. Enumerable.Range(0, 303).Select(_ => random.NextDouble())]),
            Objective.PowerLeastSquares([S21], [.. Grid.Select(f => f * f)]),
            Objective.BandAverage(new(0, 0), Grid, 0.2, 0.7),
        ];

    [Theory]
    [InlineData(0.3)]
    [InlineData(8)]
    public void FusedObjectivesAreTheirDefinitions(double overlap)
    {
        ModeSet[] designs = BatchTests.Designs(11, 7, 2, overlap);
        (Complex[] poles, Complex[] couplings) = BatchTests.Join(designs);
        var batch = new DesignBatch(7, 2, Grid);
        (double[] values, var status) = (new double[11], new SolveStatus[11]);
        void Matches(Func<Complex[], double> definition) =>
            Near(
                [.. designs.Select(design => definition([.. design.Sweep(Grid).Chunk(4).Select(s => s[2])]))],
                [.. values],
                1e-10);
        void Check(Objective objective, Func<Complex[], double> definition)
        {
            NoAllocation(() => batch.Evaluate(poles, couplings, objective, values, status));
            Matches(definition);
            Near(values[3], objective.Evaluate(designs[3].Sweep(Grid), 2), 1e-10);
        }

        static double Power(Complex z) => z.Magnitude * z.Magnitude;
        Check(
            Objective.LeastSquares([S21], [.. Grid.Select(f => new Complex(f, 1))], Grid),
            s => s.Zip(Grid, (z, f) => f * Power(z - new Complex(f, 1))).Sum());
        Check(Objective.PowerLeastSquares([S21], Grid), s => s.Zip(Grid, (z, f) => Math.Pow(Power(z) - f, 2)).Sum());
        Check(Objective.BandAverage(S21, Grid, 0.3, 0.6), s => s[30..61].Average(Power));
        Check(Objective.MaskMargin(S21, Grid, [new(0.1, 0.2, MinDecibels: -9), new(0.8, 1, MaxDecibels: -3)]),
            s =>
                Math.Min(
                    s[10..21].Min(z => 20 * Math.Log10(z.Magnitude) + 9),
                    s[80..].Min(z => -3 - 20 * Math.Log10(z.Magnitude))));
        batch.Reduce(poles, couplings, [new(0, 0), S21], default(FirstMoment), values, status, new RunOptions());
        Matches(s => s.Select((z, i) => i * z.Imaginary).Sum());
    }

    [Theory]
    [InlineData(2, true, "plain")]
    [InlineData(2, true, "axis")]
    [InlineData(2, true, "real background")]
    [InlineData(2, true, "complex background")]
    [InlineData(3, false, "plain")]
    [InlineData(3, true, "axis")]
    public void GradientsMatchFiniteDifferences(int ports, bool mirror, string kind)
    {
        var random = new Random(ports);
        (Complex[] poles, Complex[] couplings) = BatchTests.Join([Data.RandomModes(random, 6, ports, 0.6)]);
        for (int p = 0; kind == "axis" && p < ports; p++)
            (poles[0], couplings[p]) = (new(0, -0.1), new Complex(0.6, 0.8) * (p + 0.7));
        Complex[] direct =
            kind == "real background" ? [0.6, 0.8, -0.8, 0.6]
            : kind == "complex background" ? [0.6, new(0, 0.8), new(0, 0.8), 0.6]
            : [];
        var batch = new DesignBatch(
            6,
            ports,
            Grid,
            new()
            {
                Mirror = mirror,
                Direct = direct,
                PortDelays = direct.Length > 0 ? [0.3, 0.1] : Array.Empty<double>(),
            });
        foreach (Objective objective in Smooth(random))
        {
            (Complex[] byPole, Complex[] byCoupling, double[] value, var status) = (
                new Complex[6],
                new Complex[6 * ports],
                [0],
                new SolveStatus[1]);
            NoAllocation(() => batch.Gradient(poles, couplings, objective, value, byPole, byCoupling, status));
            Assert.Equal(SolveStatus.Ok, status[0]);
            double Slope(Complex[] inputs, int i, Complex step)
            {
                Complex original = inputs[i];
                double At(Complex moved)
                {
                    inputs[i] = moved;
                    batch.Evaluate(poles, couplings, objective, value, status);
                    inputs[i] = original;
                    return value[0];
                }

                return (At(original + step) - At(original - step)) / (2 * step.Magnitude);
            }

            foreach ((Complex[] inputs, Complex[] gradient) in new[] { (poles, byPole), (couplings, byCoupling) })
                Near(
                    [.. inputs.Select((_, i) => new Complex(Slope(inputs, i, 1e-7), Slope(inputs, i, new(0, 1e-7))))],
                    gradient,
                    1e-6 * gradient.Max(Complex.Abs));
        }
    }

    [Fact]
    public void DoubtfulGradientsAndBadDesignsAreFlagged()
    {
        ModeSet modes = Data.Modes("overlapping");
        (Complex[] poles, Complex[] couplings) = BatchTests.Join([modes, modes]);
        couplings[^1] = Complex.NaN;
        (double[] values, var status) = (new double[2], new SolveStatus[2]);
        Objective objective = Smooth(new Random(1))[1];
        var batch = new DesignBatch(30, 2, Grid);
        batch.Gradient(poles, couplings, objective, values, new Complex[60], new Complex[120], status);
        Assert.Equal([SolveStatus.IllConditioned, SolveStatus.InvalidInput], status);
        Near(objective.Evaluate(modes.Sweep(Grid), 2), values[0], 1e-11);
        Assert.True(double.IsNaN(values[1]));
        Assert.Throws<ArgumentException>(() =>
            batch.Gradient(
                poles,
                couplings,
                Objective.MaskMargin(S21, Grid, [new(0, 1, -3)]),
                values,
                new Complex[60],
                new Complex[120],
                status));
    }

    private struct FirstMoment : ISpectrumReducer
    {
        public double Result { get; private set; }

        public void Add(int entry, int first, ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary)
        {
            for (int i = 0; i < imaginary.Length; i++)
                Result += entry * (first + i) * imaginary[i];
        }
    }
}
