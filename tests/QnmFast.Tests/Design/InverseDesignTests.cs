using QnmFast.Studies;

namespace QnmFast.Tests;

/// <summary>The search, over structures and over closed forms. Each result is held against a solve of its own.</summary>
public class InverseDesignTests
{
    private const double GigahertzInMillimetres = 1 / 299.792458;

    private static readonly ParameterRange[] NotchBounds =
        [new("a", 820, 960), new("depth", 5, 120), new("fill", 0.2, 0.8), new("film", 280, 460)];
    private static readonly ParameterRange[] ScreenBounds =
        [new("length", 6, 11.5), new("width", 0.2, 3), new("gap", 1, 8), new("cover", 0.2, 5)];
    private static readonly ParameterRange[] LadderBounds =
        [new("f1", 0.9, 1.1), new("f2", 0.9, 1.1), new("b1", 5, 60), new("b2", 5, 60)];
    private static readonly ModeSet Notch =
        new StandardFilter(FilterFamily.Butterworth, FilterBand.Stop, 1, 1 / 1550.0, 1 / 1550.0).ToModes();
    private static readonly ModeSet Butterworth =
        new StandardFilter(FilterFamily.Butterworth, FilterBand.Pass, 3, 1, 0.05).ToModes();

    [Fact]
    public void ANarrowNotchIsReachedFromEveryRandomStart()
    {
        Structure notch = StructureFile.Read(Data.PathOf("families/notch.json"));
        var solving = new SolverOptions { Harmonics = 11 };
        for (int seed = 1; seed <= 8; seed++)
        {
            var design = InverseDesign.OfStructure(
                Anywhere(notch, NotchBounds, seed), DesignTarget.OfModes(Notch), NotchBounds, solving, new() { Within = 0.035 });
            Assert.Empty(design.Warnings);
            AtMost(0.035, Miss(design.Structure!, solving, Notch, 1 / 1554.0, 1 / 1546.0, 161));
        }
    }

    [Fact]
    public void TwoScreensBecomeAChebyshevFilter()
    {
        double centre = 10 * GigahertzInMillimetres;
        var filter = new StandardFilter(FilterFamily.Chebyshev1, FilterBand.Pass, 2, centre, 0.06) { Ripple = 0.25 };
        Structure screens = StructureFile.Read(Data.PathOf("two-screens.json"));
        var solving = new SolverOptions { Harmonics = 5 };
        var design = InverseDesign.OfStructure(screens, DesignTarget.OfModes(filter.ToModes()), ScreenBounds, solving);
        AtMost(0.005, Miss(design.Structure!, solving, filter.ToModes(), 0.8 * centre, 1.2 * centre, 81));
        AtMost(375, design.Solves);
    }

    /// <summary>The slope parameters of a maximally flat ladder are its prototype's values over the bandwidth.</summary>
    [Fact]
    public void ALadderGetsButterworthsValuesOnAnyNumberOfThreads()
    {
        InverseDesign On(int threads) => InverseDesign.FromSolver(
            Ladder, 2, DesignTarget.OfModes(Butterworth), LadderBounds, [0.93, 1.06, 50, 9], run: new() { Threads = threads });
        InverseDesign design = On(1);
        Assert.True(design.IsReached);
        Assert.All(design.Values.Zip([1, 1, 20, 40]), pair => AtMost(0.01, Math.Abs(pair.First / pair.Second - 1)));
        Assert.Equal(design.Values, On(3).Values);
    }

    [Fact]
    public void ASearchStepsBackFromValuesThatMakeNoDevice()
    {
        static void Patchy(ReadOnlySpan<double> points, Span<Complex> s)
        {
            Ladder(points, s);
            if (points[2] > 30 || points[3] < 12)
                s.Fill(Complex.NaN);
        }

        DesignTarget target = DesignTarget.OfModes(Butterworth);
        Assert.True(InverseDesign.FromSolver(Patchy, 2, target, LadderBounds).IsReached);
        var failure = Assert.Throws<NumericalException>(() =>
            InverseDesign.FromSolver((_, s) => s.Fill(Complex.NaN), 2, target, LadderBounds));
        Says(failure.Message, "no finite S at f1 = 1");
    }

    [Fact]
    public void AMissedTargetNamesItsMissAndItsBounds()
    {
        ParameterRange[] tight = [.. LadderBounds[..3], new("b2", 5, 25)];
        var design = InverseDesign.FromSolver(Ladder, 2, DesignTarget.OfModes(Butterworth), tight);
        Assert.False(design.IsReached);
        Assert.Equal("design-missed", Assert.Single(Diagnostic.Of(design.Warnings)).Code);
        Says(design.Warnings, $"within {design.Figures[0]:g2} of the target. These bounds were hit: b2 = 25.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(60)]
    [InlineData(150)]
    public void NoMoreSolvesAreMadeThanAllowed(int most)
    {
        int made = 0;
        void Counted(ReadOnlySpan<double> points, Span<Complex> s)
        {
            made += s.Length / 4;
            Ladder(points, s);
        }

        var design = InverseDesign.FromSolver(
            Counted, 2, DesignTarget.OfModes(Butterworth), LadderBounds, [0.93, 1.06, 50, 9], new() { MaxSolves = most });
        Assert.Equal(made, design.Solves);
        AtMost(most, made);
        Says(design.Warnings, $"The limit of {most} solves");
    }

    [Fact]
    public void ACancelledSearchKeepsWhatItHasGained()
    {
        using var stop = new CancellationTokenSource();
        int calls = 0;
        void Stopping(ReadOnlySpan<double> points, Span<Complex> s)
        {
            if (++calls == 14)
                stop.Cancel();
            Ladder(points, s);
        }

        double[] start = [0.97, 1.02, 25, 30];
        var run = new RunOptions { Threads = 1, Cancellation = stop.Token };
        var design = InverseDesign.FromSolver(Stopping, 2, DesignTarget.OfModes(Butterworth), LadderBounds, start, run: run);
        Assert.Equal(14, calls);
        Says(design.Warnings, "interrupted");
        AtMost(0.01, Math.Abs(design.Values[0] - 1));
    }

    [Theory]
    [InlineData(Polarization.TE)]
    [InlineData(Polarization.TM)]
    public void AStacksDerivativesAgreeWithDifferences(Polarization polarization)
    {
        var stack = new Structure(
            [new Layer(0.3, 4), new Layer(0.02, new Complex(-20, 2)), new Layer(0.5, new Complex(2, 0.1))],
            new() { Angle = 35, Polarization = polarization, BackEpsilon = 2.25 });
        double[] f = [0.4, 0.9, 1.7];
        var tangent = new StackTangent(stack, 2, _ => { });
        foreach (StructureParameter each in stack.Parameters)
        {
            const double Step = 1e-6;
            Structure By(int sign) => stack.With((each.Name, each.Value + sign * Step));
            ScatteringSolver? above = tangent.Toward(By(1)), below = tangent.Toward(By(-1));
            Assert.Equal(each.Name.StartsWith("layers", StringComparison.Ordinal), above is not null);
            if (above is null)
                continue;
            Complex[] high = new Complex[12], low = new Complex[12];
            above(f, high);
            below!(f, low);
            static Complex[] Slope(Complex[] a, Complex[] b) => [.. a.Zip(b, (x, y) => (x - y) / (2 * Step))];
            Near(Slope(DirectTests.Solve(By(1), null, f), DirectTests.Solve(By(-1), null, f)), Slope(high, low), 1e-6);
        }
    }

    /// <summary>One layer cancels a reflection with the root of the substrate's index, a quarter wave thick.</summary>
    [Fact]
    public void ACoatingGetsItsClosedFormIndexAndThickness()
    {
        var start = new Structure([new Layer(0.05, 1.2)], new() { BackEpsilon = 16 });
        Measure dark = Measure.At("dark", Reading.DB, 1, new PortPair(0, 0)) with { AtMost = -70 };
        ParameterRange[] bounds = [new("layers[0].thickness", 0.01, 0.2), new("layers[0].index", 1.05, 3.5)];
        var design = InverseDesign.OfStructure(start, DesignTarget.OfMeasures([1], [dark]), bounds);
        Near(0.125, design.Values[0], 1e-4);
        Near(2, design.Values[1], 1e-3);
    }

    [Fact]
    public void CentringRaisesTheYieldOfADirectStudy()
    {
        Structure notch = StructureFile.Read(Data.PathOf("families/notch.json"));
        double[] grid = FrequencyGrid.Uniform(1 / 1550.1, 1 / 1549.9, 3);
        var mask = Objective.MaskMargin(new PortPair(1, 0), grid, [new(grid[0], grid[^1], MaxDecibels: -8)]);
        Measure[] measures = [new("depth", mask) { AtLeast = 0 }];
        double Yield(params Tolerance[] tolerances)
        {
            ParameterRange[] bounds = [new("a", 930, 970), new("depth", 40, 80)];
            var design = InverseDesign.OfStructure(
                notch, DesignTarget.OfMeasures(grid, measures), bounds, new() { Harmonics = 9 }, new() { Tolerances = tolerances });
            Assert.True(design.IsReached);
            StudySubject made = StudySubject.OfStructure(design.Structure!, grid, harmonics: 9);
            var study = new Study(made, [Variation.Normal(made.Find("film")[0], 1)], measures, samples: 400, seed: 5);
            double measured = study.Run().Average(copy => copy.Passes ? 1.0 : 0);
            if (tolerances.Length > 0)
                AtMost(0.05, Math.Abs(design.Yield - measured));
            return measured;
        }

        AtMost(Yield(Tolerance.Normal("film", 1)), Yield() + 0.1);
    }

    /// <summary>Shunt, series and shunt resonators between unit loads, by their chain matrix.</summary>
    private static void Ladder(ReadOnlySpan<double> points, Span<Complex> s)
    {
        for (int i = 0; i < s.Length / 4; i++)
        {
            ReadOnlySpan<double> p = points.Slice(5 * i, 5);
            Complex shunt = new(0, -p[2] * (p[4] / p[0] - p[0] / p[4]));
            Complex series = new(0, -p[3] * (p[4] / p[1] - p[1] / p[4]));
            Complex a = 1 + series * shunt, c = shunt * (1 + a), sum = 2 * a + series + c;
            s[4 * i] = s[4 * i + 3] = (series - c) / sum;
            s[4 * i + 1] = s[4 * i + 2] = 2 / sum;
        }
    }

    private static Structure Anywhere(Structure structure, ParameterRange[] bounds, int seed)
    {
        var random = new Random(seed);
        return structure.With(bounds.Select(range => (range.Name, random.Between(range.From, range.To))));
    }

    private static double Miss(Structure designed, SolverOptions solving, ModeSet target, double from, double to, int points)
    {
        double[] f = FrequencyGrid.Uniform(from, to, points);
        var s = new Complex[4 * points];
        DirectSolver.ForBand(designed, new(from, to), solving).Sweep(f, s);
        static double Power(Complex[] matrix) => Math.Pow(matrix[2].Magnitude, 2);
        return Largest(s.Chunk(4).Zip(target.Sweep(f).Chunk(4), (a, b) => Math.Abs(Power(a) - Power(b))));
    }
}
