namespace QnmFast.Tests;

public class SolverFitTests
{
    private static readonly FrequencyBand Band = new(0.1, 0.9);
    private static readonly ScatteringSolver Slab = Solvers.Slab;

    [Fact]
    public void ASlabsResonancesHaveTheirClosedFormWithinTheirErrors()
    {
        BandFit fit = BandFit.FromSolver(Slab, 2, Band);
        ModeSet table = Assert.Single(fit.Tables);
        Near(
            [.. Enumerable.Range(1, 5).Select(n => new Complex(n / 6.0, -Math.Log(2) / (6 * Math.PI)))],
            table.Resonances(),
            1e-7);
        for (int n = 0; n < table.Count; n++)
        {
            Complex nearestTrue = new(Math.Round(6 * table.Poles[n].Real) / 6, -Math.Log(2) / (6 * Math.PI));
            Assert.True(
                table.Background[n]
                    ? Complex.IsNaN(table.PoleErrors[n])
                    : (table.Poles[n] - nearestTrue).Magnitude <= table.PoleErrors[n].Real);
        }

        Assert.Contains(true, table.Background.ToArray());
        Assert.True(fit.IsConfirmed && fit.Warnings.Count == 0);
    }

    [Theory]
    [InlineData(1, 0, true)]
    [InlineData(1, 0.002, true)]
    [InlineData(2, 0, true)]
    [InlineData(2, 0, false)]
    [InlineData(3, 0.002, true)]
    [InlineData(4, 0.002, false)]
    [InlineData(9, 0, true)]
    public void TheTableHasTheFormThatItsDataObeys(int ports, double loss, bool reciprocal)
    {
        // The delay makes S more than rational.
        ScatteringSolver device = Solvers
            .RandomNetwork(8, ports, loss, reciprocal)
            .Then((f, s) => s * Complex.FromPolarCoordinates(1, 2 * f));
        BandFit fit = BandFit.FromSolver(device, ports, Band);
        ModeSet table = Assert.Single(fit.Tables);
        AtMost(1e-6, fit.TrueError(device, 101));
        AtMost(60, fit.Solves);
        Assert.Equal((loss > 0 || !reciprocal, Band), (table.IsGeneral, table.Band!.Value));

        Complex[] s = table.Sweep(
            FrequencyGrid.Resolving(table, table.IsGeneral ? Band.From : -1, table.IsGeneral ? Band.To : 2));
        if (reciprocal)
            Near(s, Transposed(s, ports), 1e-12);
        if (!table.IsGeneral)
            Unitary(s, ports);
    }

    [Fact]
    public void DegenerateModesShareAPole()
    {
        ScatteringSolver twins = Solvers.Network([0.5, 0.5], [0.1, 0, 0, 0.1], 2, loss: 0.004);
        Near([new(0.5, -0.014), new(0.5, -0.014)], BandFit.FromSolver(twins, 2, Band).Tables[0].Resonances(), 1e-10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void AConstantSNeedsNoResonance(double through)
    {
        ScatteringSolver line = (f, s) =>
            Enumerable.Range(0, s.Length)
                .Select(i => new Complex(i % 4 is 1 or 2 ? through : 0, 0))
                .ToArray()
                .CopyTo(s);
        BandFit fit = BandFit.FromSolver(line, 2, Band);
        AtMost(1e-14, fit.TrueError(line));
        Assert.Empty(fit.Tables[0].Resonances());
    }

    [Fact]
    public void SolvesFallInsideEveryLineAndNothingOutsideTheBandIsSolved()
    {
        var asked = new List<double>();
        ScatteringSolver device = Solvers.Network([0.3, 0.31, 0.7], [0.01, 0.02, 0.003, -0.001, 1e-4, 2e-4], 2);
        BandFit fit = BandFit.FromSolver((f, s) => { asked.AddRange(f); device(f, s); }, 2, Band);
        Assert.Equal(fit.Solves, asked.Count);
        Assert.All(asked, f => Assert.InRange(f, Band.From, Band.To));
        Assert.Equal(3, fit.Tables[0].Resonances().Length);
        Assert.All(fit.Tables[0].Resonances(), pole =>
            Assert.Contains(asked, f => Math.Abs(f - pole.Real) <= -pole.Imaginary));
        Assert.True(fit.IsConfirmed && fit.Checks >= 3);
    }

    [Fact]
    public void ALineAsWideAsTheStatedLimitIsFound()
    {
        double width = BandFit.FromSolver(Slab, 2, Band).HiddenWidth;
        var random = new Random(5);
        for (int trial = 0; trial < 12; trial++)
        {
            // The line is put in the even channel of the slab, which keeps S unitary and symmetric.
            var pole = new Complex(0.1 + 0.8 * random.NextDouble(), -width / 2);
            void WithLine(ReadOnlySpan<double> f, Span<Complex> s)
            {
                Slab(f, s);
                for (int i = 0; i < f.Length; i++)
                {
                    Complex change =
                        (s[4 * i] + s[4 * i + 1]) / 2 * ((f[i] - Complex.Conjugate(pole)) / (f[i] - pole) - 1);
                    for (int e = 0; e < 4; e++)
                        s[4 * i + e] += change;
                }
            }

            Complex[] found = [.. BandFit.FromSolver(WithLine, 2, Band).Tables.SelectMany(table => table.Resonances())];
            AtMost(width / 100, found.Min(other => (other - pole).Magnitude));
        }
    }

    [Fact]
    public void AWideBandIsSplitAndJoinsAgain()
    {
        BandFit fit = BandFit.FromSolver(Slab, 2, new(1.05, 11.05));
        Assert.True(fit.Tables.Count > 1);
        AtMost(1e-6, fit.TrueError(Slab, 2001));

        BandFit joined = fit.Join();
        AtMost(1e-6, joined.TrueError(Slab, 2001));
        Assert.Equal((60, false), (Assert.Single(joined.Tables).Resonances().Length, joined.Tables[0].IsGeneral));
        Assert.Throws<ArgumentException>(() => fit.Sweep([12], new Complex[4]));
    }

    [Fact]
    public void ACutoffIsFollowedFromBothSides()
    {
        // A resonator that leaks into a waveguide above 0.5, and is only shifted by it below.
        ScatteringSolver device = (f, s) =>
        {
            for (int i = 0; i < f.Length; i++)
                s[i] = new Complex(0, 0.04)
                    / (f[i] - 0.55 + Complex.ImaginaryOne * (0.02 + 0.1 * Complex.Sqrt(f[i] - 0.5))) - 1;
        };
        double[] cutoffs = [0.5];
        BandFit fit = BandFit.FromSolver(device, 1, Band, new() { Cutoffs = cutoffs });
        Assert.Equal([new(0.1, 0.5), new(0.5, 0.9)], fit.Tables.Select(table => table.Band!.Value));
        double[] beside = [0.5 - 1e-6, 0.5 - 1e-12, 0.5, 0.5 + 1e-12, 0.5 + 1e-6];
        Near(device.At(1, beside), fit.Join().Tables[0].Sweep(beside), 1e-6);
        AtMost(1e-6, fit.TrueError(device));
        AtMost(30, fit.Solves);
    }

    [Fact]
    public void ThreadsGiveTheSameBitsAndProgressRisesToOne()
    {
        var progress = new Recorder();
        BandFit alone = BandFit.FromSolver(Slab, 2, new(1, 9));
        BandFit shared = BandFit.FromSolver(Slab, 2, new(1, 9), run: new() { Threads = 4, Progress = progress });
        Assert.Equal(
            alone.Tables.SelectMany(table => table.Couplings.ToArray()),
            shared.Tables.SelectMany(table => table.Couplings.ToArray()));
        progress.RisesToOne();
    }

    [Fact]
    public void CancellingStopsTheSolves()
    {
        using var stop = new CancellationTokenSource();
        int calls = 0;
        void Solver(ReadOnlySpan<double> f, Span<Complex> s)
        {
            Slab(f, s);
            if (++calls == 2)
                stop.Cancel();
        }

        Assert.ThrowsAny<OperationCanceledException>(() =>
            BandFit.FromSolver(Solver, 2, Band, run: new() { Threads = 1, Cancellation = stop.Token }));
        Assert.Equal(2, calls);
    }

    [Fact]
    public void ASolverThatFailsIsNamedWithItsFrequency()
    {
        NumericalException Failure(ScatteringSolver solver) =>
            Assert.Throws<NumericalException>(() => BandFit.FromSolver(solver, 2, Band, run: new() { Threads = 2 }));
        NumericalException thrown =
            Failure(Slab.Then((f, s) => f == 0.9 ? throw new TimeoutException("no licence") : s));
        Assert.Contains("frequency 0.9: no licence", thrown.Message, StringComparison.Ordinal);
        Assert.IsType<TimeoutException>(thrown.InnerException);
        Assert.Contains(
            "S(1,1) at frequency 0.9",
            Failure(Slab.Then((f, s) => f == 0.9 ? double.NaN : s)).Message,
            StringComparison.Ordinal);
        Assert.Contains("S(1,2)", Failure((_, s) => s[0] = 1).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-3)]
    [InlineData(1)]
    public void NoiseEndsInAWarningWithItsLevel(double noise)
    {
        var random = new Random(1);
        BandFit fit = BandFit.FromSolver(Slab.Then((_, s) => s + noise * random.NextComplex()), 2, Band);
        Assert.Matches(
            "accuracy of 1e-06 was not reached: S may be off by .* at frequency .* noise of about", fit.Warnings[0]);
        AtMost(150, fit.Solves);
        AtMost(Math.Min(10 * fit.Error.Value, 100 * noise), fit.TrueError(Slab));
        Assert.False(fit.IsConfirmed);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(90)]
    public void TheLimitOnSolvesHolds(int limit)
    {
        BandFit fit = BandFit.FromSolver(Slab, 2, new(1, 21), new() { MaxSolves = limit });
        AtMost(limit, fit.Solves);
        AtMost(10 * fit.Error.Value, fit.TrueError(Slab));
        Assert.Contains("limit on solves", fit.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void DataInTheOtherTimeConventionIsPointedOut() =>
        Assert.Contains(
            "exp(+jωt)",
            BandFit.FromSolver(Slab.Then((_, s) => Complex.Conjugate(s)), 2, Band).Warnings[0],
            StringComparison.Ordinal);

    [Fact]
    public void BadRequestsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => BandFit.FromSolver(Slab, 2, new(1, 1)));
        Assert.Throws<ArgumentException>(() => BandFit.FromSolver(Slab, 2, new(0, double.NaN)));
        Assert.Throws<ArgumentException>(() => BandFit.FromSolver(Slab, 0, Band));
        Assert.Throws<ArgumentException>(() => BandFit.FromSolver(Slab, 2, Band, new() { Accuracy = double.NaN }));
        Assert.Throws<ArgumentException>(() => BandFit.FromSolver(Slab, 2, Band, new() { MaxSolves = 6 }));
    }

    [Fact]
    public void MirrorsMakeATableRealAndKeepItsS()
    {
        ModeSet table = BandFit.FromSolver(Slab, 2, Band).Tables[0];
        var mirrored = MirroredTable.Of(table);
        double[] f = FrequencyGrid.Uniform(Band.From, Band.To, 301);
        Near(Slab.At(2, f), mirrored.Modes.Sweep(f), 1e-6);
        Near(Slab.At(2, -0.4), mirrored.Modes.Sweep(-0.4), 1e-6);
        AtMost(1e-7, mirrored.Error.Value);
    }
}
