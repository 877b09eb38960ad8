using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

public class TuningTests
{
    private static readonly double[] Grid = FrequencyGrid.Uniform(0, 0.8, 801);

    public static MatrixTheoryData<string, TuningMethod> PaperTables =>
        new(["metasurface", "four-port", "grating"], Enum.GetValues<TuningMethod>());

    [Theory]
    [MemberData(nameof(PaperTables))]
    public void TunedModesAreSymmetricAndStayPut(string name, TuningMethod method)
    {
        TuningResult tuned = Reciprocity.Tune(Data.Modes(name).Lossless(), method);

        // Evaluate computes both triangles, whatever the model thinks of its own symmetry.
        var model = ScatteringModel.Create(tuned.Modes);
        Complex[] s = [.. Grid.SelectMany(f => model.At(f))];
        Near(s, Transposed(s, model.Ports), 1e-12);
        Near(s, model.Sweep(Grid), 1e-12);
        Assert.True(model.IsSymmetric);
        Assert.DoesNotContain(tuned.Warnings, warning => warning.Contains("nearest", StringComparison.Ordinal));
        Assert.Same(tuned.Modes, Reciprocity.Tune(tuned.Modes, method).Modes);
    }

    [Fact]
    public void ResiduesGivesThePublishedGratingCouplings()
    {
        ModeSet tuned = Reciprocity.Tune(Data.Modes("grating"), TuningMethod.Residues).Modes;
        ModeSet published = Data.Modes("grating.published");
        AtMost(
            0.008,
            Math.Sqrt(
                Enumerable.Range(0, 13)
                    .Sum(n => Math.Pow(ComplexVector.Sine(tuned.CouplingsOf(n), published.CouplingsOf(n)), 2))));
    }

    [Theory]
    [InlineData("grating", 0.0064)]
    [InlineData("two-slabs", 0.0125)]
    public void AutoFollowsTheDirectSolution(string name, double limit)
    {
        (double[] f, Complex[] direct) = Data.Spectrum(name + ".direct");
        Complex[] s = Reciprocity.Tune(Data.Modes(name + ".modes")).Modes.Sweep(f);
        AtMost(
            limit,
            Math.Sqrt(
                Enumerable
                    .Range(0, f.Length)
                    .Average(i =>
                        Math.Pow(s[4 * i + 2].SquaredMagnitude() - direct[4 * i + 2].SquaredMagnitude(), 2))));
    }

    [Theory]
    [InlineData("metasurface", 0.107)]
    [InlineData("four-port", 0.381)]
    [InlineData("grating", 0.208)]
    public void AngleReachesTheMinimumThatAnIndependentSolverFound(string name, double expected) =>
        Near(expected, Reciprocity.Tune(Data.Modes(name), TuningMethod.Angle).TotalAngle, 6e-4);

    [Fact]
    public void AutoRecoversAPureDelay()
    {
        ModeSet exact = Reciprocity.Tune(Data.Modes("four-port"), TuningMethod.Angle).Modes;
        double[] delays = [0.03, 0, 0.08, 0.05];
        Complex[] delayed =
        [
            .. exact.Couplings.ToArray()
                .Select((d, i) => d * Complex.Exp(new Complex(0, Math.Tau * delays[i % 4]) * exact.Poles[i / 4])),
        ];
        TuningResult tuned = Reciprocity.Tune(new ModeSet(exact.Poles, delayed, 4));
        Near(exact.WithPortDelays(delays).Sweep(Grid), tuned.Modes.Sweep(Grid), 1e-9);
    }

    [Theory]
    [InlineData(TuningMethod.Auto)]
    [InlineData(TuningMethod.Couplings)]
    [InlineData(TuningMethod.Residues)]
    public void ScalesOrderAndUnitDoNotMatter(TuningMethod method)
    {
        ModeSet modes = Data.Modes("metasurface").Lossless();
        int[] order = [.. Enumerable.Range(0, modes.Count).Reverse()];
        var other = new ModeSet(
            [.. order.Select(n => modes.Poles[n] * 2e10)],
            [.. order.SelectMany(n =>
                modes.CouplingsOf(n).ToArray().Select(d => d * new Complex(1, n) * Math.Pow(10, 6 * n - 30)))], 2);
        Near(
            Reciprocity.Tune(modes, method).Modes.Sweep(Grid),
            Reciprocity.Tune(other, method).Modes.Sweep([.. Grid.Select(f => f * 2e10)]),
            1e-6);
    }

    [Theory]
    [InlineData("no-mirror")]
    [InlineData("degenerate")]
    [InlineData("seven-port")]
    [InlineData("high-q")]
    public void FarFromReciprocalModesAreTunedWithAWarning(string name)
    {
        TuningResult tuned = Reciprocity.Tune(Data.Modes(name), TuningMethod.Angle);
        Complex[] s = ScatteringModel.Create(tuned.Modes).At(tuned.Modes.Poles[0].Real);
        Near(s, Transposed(s, tuned.Modes.Ports), 1e-12);
        Assert.Contains(tuned.Warnings, warning => warning.Contains("turned", StringComparison.Ordinal));
    }

    [Fact]
    public void DerivativesMatchFiniteDifferences()
    {
        var point = TuningPoint.Of(Data.Modes("four-port"));
        var chart = new TuningChart(point);
        const double Step = 1e-6;
        foreach (Penalty penalty in
            new Penalty[] { new AnglePenalty(point), new CouplingPenalty(point), new ResiduePenalty(point) })
        {
            double[] direction = [.. Enumerable.Range(1, chart.Count).Select(i => Math.Sin(i))];
            double[] analytic = penalty.ChangeAlong(chart, new(chart.Count, 1, direction)).Data;
            double[] ahead = penalty.Residuals(chart.Move(direction, Step)!);
            double[] behind = penalty.Residuals(chart.Move(direction, -Step)!);
            AtMost(
                1e-7 * analytic.Max(),
                Largest(analytic.Select((slope, i) => Math.Abs(slope - (ahead[i] - behind[i]) / (2 * Step)))));
        }
    }

    [Fact]
    public void WhatCannotBeTunedThrowsOrGivesItsBestWithTheAsymmetryLeft()
    {
        ModeSet modes = Data.Modes("overlapping");
        Assert.Throws<NumericalException>(() => Reciprocity.Tune(modes));
        TuningResult best = Reciprocity.TuneWith(modes, new TuningOptions { AcceptBest = true });
        double[] f = FrequencyGrid.InLines(modes.Poles);
        Near(SpectrumChecks.Asymmetry(f, best.Modes.Sweep(f), modes.Ports).Value, best.Asymmetry, 1e-12);
        AtMost(SpectrumChecks.Asymmetry(f, modes.Sweep(f), modes.Ports).Value, best.Asymmetry);
        Assert.Contains(best.Warnings, warning => warning.Contains("still reaches", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1200, 2)]
    [InlineData(30, 16)]
    public void SetsTooLargeToMinimizeAreProjected(int count, int ports)
    {
        // Isolated modes are reciprocal when their couplings are real, so these are not far off.
        var random = new Random(count);
        ModeSet isolated = Data.RandomModes(random, count, ports, overlap: 0.01);
        Complex[] couplings = [.. isolated.Couplings.ToArray().Select(d => new Complex(d.Real, 0.01 * d.Imaginary))];
        TuningResult tuned = Reciprocity.Tune(new ModeSet(isolated.Poles, couplings, ports));
        Complex[] s =
            [.. isolated.Poles[..20].ToArray().SelectMany(pole => ScatteringModel.Create(tuned.Modes).At(pole.Real))];
        Near(s, Transposed(s, ports), 1e-12);
        AtMost(0.05, tuned.Angles.Average());
    }

    [Fact]
    public void TuningAndBuildingTakeCancellationAndProgress()
    {
        ModeSet modes = Data.RandomModes(new Random(1), 100, 2, overlap: 0.05);
        var cancelled = new RunOptions { Cancellation = new CancellationToken(canceled: true) };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Reciprocity.TuneWith(modes, new TuningOptions { Run = cancelled }));
        Assert.ThrowsAny<OperationCanceledException>(() => ScatteringModel.Create(modes, new() { Run = cancelled }));

        (Recorder tuning, Recorder building) = (new(), new());
        Reciprocity.TuneWith(modes, new TuningOptions { Run = new() { Progress = tuning } });
        ScatteringModel.Create(modes, new() { Run = new() { Progress = building } });
        tuning.RisesToOne();
        building.RisesToOne();
    }
}
