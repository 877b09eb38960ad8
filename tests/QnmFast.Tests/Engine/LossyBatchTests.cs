namespace QnmFast.Tests;

[Trait("Category", "Kernel")]
public class LossyBatchTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 1, 70);

    [Fact]
    public void TheReferenceTableGivesItsLossySpectrum()
    {
        ModeSet modes = Data.Modes("metasurface");
        (double[] f, Complex[] expected) = Data.Spectrum("metasurface.lossy");
        var s = new Complex[expected.Length];
        var status = new SolveStatus[1];
        new DesignBatch(modes.Count, 2, f).SweepLossy(modes.Poles, modes.LossyPoles, modes.Couplings, s, status);
        Assert.Equal(SolveStatus.Ok, status[0]);
        Near(expected, s, 1e-12);
    }

    [Theory]
    [InlineData(2, true, false)]
    [InlineData(2, true, true)]
    [InlineData(3, false, false)]
    public void ValuesAreTheModelsAndGradientsMatchFiniteDifferences(int ports, bool mirror, bool axis)
    {
        const int Designs = 11, Modes = 4;
        var random = new Random(ports);
        (Complex[] poles, Complex[] couplings) = BatchTests.Join(BatchTests.Designs(Designs, Modes, ports));
        Complex[] lossy = [.. poles.Select(w => w + 0.4 * w.Imaginary * random.NextComplex())];
        for (int n = 0; axis && n < poles.Length; n += Modes)
        {
            (poles[n], lossy[n]) = (new(0, -0.1), new(0, -0.13));
            (couplings[ports * n], couplings[ports * n + 1]) = (1, 0.7);
        }

        var shared = new ModeSetOptions { Mirror = mirror };
        var batch = new DesignBatch(Modes, ports, Grid, shared);
        var objective = Objective.LeastSquares(
            [new(1, 0), new(0, 0)],
            [.. Enumerable.Range(0, 140).Select(_ => random.NextComplex())]);
        double ByModel(int design)
        {
            Range own = (design * Modes)..((design + 1) * Modes);
            var modes = new ModeSet(
                poles.AsSpan(own),
                couplings.AsSpan(design * Modes * ports, Modes * ports),
                ports,
                shared with { LossyPoles = lossy[own] });
            return objective.Evaluate(modes.Sweep(Grid), ports);
        }

        double[] values = new double[Designs];
        var status = new SolveStatus[Designs];
        Complex[] byPole = new Complex[poles.Length];
        Complex[] byLossy = new Complex[poles.Length];
        Complex[] byCoupling = new Complex[couplings.Length];
        NoAllocation(() => batch.EvaluateLossy(poles, lossy, couplings, objective, values, status));
        Near([.. Enumerable.Range(0, Designs).Select(ByModel)], [.. values], 1e-10);
        NoAllocation(() =>
            batch.GradientLossy(poles, lossy, couplings, objective, values, byPole, byLossy, byCoupling, status));
        Assert.All(status, outcome => Assert.Equal(SolveStatus.Ok, outcome));

        foreach ((Complex[] variables, Complex[] gradient) in
            new[] { (poles, byPole), (lossy, byLossy), (couplings, byCoupling) })
        {
            int perDesign = variables.Length / Designs;
            foreach (int i in Enumerable.Range(9 * perDesign, perDesign))
            {
                double Slope(Complex step)
                {
                    Complex kept = variables[i];
                    variables[i] = kept + step;
                    double ahead = ByModel(9);
                    variables[i] = kept - step;
                    double behind = ByModel(9);
                    variables[i] = kept;
                    return (ahead - behind) / (2 * step.Magnitude);
                }

                // A mode on the axis keeps its frequency zero and its couplings real.
                bool isOnAxis = axis && i % perDesign < perDesign / Modes, isCoupling = variables == couplings;
                var expected = new Complex(
                    isOnAxis && !isCoupling ? 0 : Slope(1e-6),
                    isOnAxis && isCoupling ? 0 : Slope(new(0, 1e-6)));
                Near(expected, gradient[i], 1e-6 * (1 + expected.Magnitude));
            }
        }
    }

    [Fact]
    public void ADesignThatCannotBeTrustedSaysSoAndLeavesTheOthersAlone()
    {
        ModeSet[] designs = [.. BatchTests.Designs(3, 12, 2), Data.RandomModes(new Random(1), 12, 2, overlap: 14)];
        (Complex[] poles, Complex[] couplings) = BatchTests.Join(designs);
        Complex[] lossy = [.. poles.Select(w => new Complex(w.Real, 1.1 * w.Imaginary))];
        (lossy[12], lossy[24]) = (new(0.1, 0.01), new(double.NaN, -1));
        var batch = new DesignBatch(12, 2, Grid);
        var s = new Complex[4 * 4 * Grid.Length];
        SolveStatus[] status = new SolveStatus[4], ofValues = new SolveStatus[4];
        batch.SweepLossy(poles, lossy, couplings, s, status);
        batch.EvaluateLossy(
            poles,
            lossy,
            couplings,
            Objective.BandAverage(new(1, 0), Grid, 0, 1),
            new double[4],
            ofValues);

        Assert.Equal(
            [SolveStatus.Ok, SolveStatus.InvalidInput, SolveStatus.InvalidInput, SolveStatus.IllConditioned],
            status);
        Assert.Equal(status, ofValues);
        Near(
            new ModeSet(designs[0].Poles, designs[0].Couplings, 2, new() { LossyPoles = lossy.AsMemory(0, 12) })
                .Sweep(Grid),
            s[..(4 * Grid.Length)],
            1e-12);
        Assert.All(s[(4 * Grid.Length)..(12 * Grid.Length)], value => Assert.True(Complex.IsNaN(value)));
        Assert.Throws<ArgumentException>(() => batch.SweepLossy(poles, lossy.AsSpan(1), couplings, s, status));
    }
}
