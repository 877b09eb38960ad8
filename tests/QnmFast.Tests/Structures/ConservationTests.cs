namespace QnmFast.Tests;

/// <summary>The laws that every direct solve obeys, on seeded devices far from the examples.</summary>
public class ConservationTests : Workspace
{
    [Theory]
    [InlineData(Polarization.TE)]
    [InlineData(Polarization.TM)]
    public void LosslessGratingsConserveEnergyAndAreReciprocal(Polarization polarization)
    {
        for (int seed = 0; seed < 24; seed++)
        {
            // The wavelength is 1. Both ends of the range of periods come first, with the most layers.
            var random = new Random(seed);
            double period = seed < 2 ? new[] { 0.1, 50 }[seed] * 1.003 : random.Decades(0.1, 50);
            Layer[] layers = Staircase(random, period, count: seed < 2 ? 32 : (int)random.Decades(1, 33));
            int harmonics = 2 * random.Next(3, layers.Length > 8 ? 16 : 30) + 1;
            var options = new StructureOptions
            {
                Period = period,
                Polarization = polarization,
                Angle = seed % 3 == 0 ? 0 : random.Between(-70, 70),
                BackEpsilon = random.Between(1, 4),
            };
            (Complex[] s, double[] absorbed) = Solve(new(layers, options), harmonics, 1);
            Complex[] opposite = Solve(new(layers, options with { Angle = -options.Angle }), harmonics, 1).S;
            AtMost(1e-9, Largest(absorbed.Select(Math.Abs)));
            Near(Transposed(opposite, 2), s, 1e-9);
        }
    }

    [Theory]
    [InlineData("Au")]
    [InlineData("Ag")]
    [InlineData("Al")]
    public void MetalShapesHaveNoGainAtAnyHarmonics(string metal)
    {
        for (int seed = 0; seed < 16; seed++)
        {
            var random = new Random(seed);
            (Material inside, Material around) = (Material.Named(metal), Material.FromIndex(random.Between(1, 2)));
            if (seed % 4 >= 2)
                (inside, around) = (around, inside);
            CellShape shape = seed % 2 == 0
                ? CellShape.Circle(random.Between(30, 190), inside)
                : CellShape.Rectangle(random.Between(30, 300), random.Between(30, 200), inside);
            var options = new StructureOptions
            {
                LengthUnit = 1e-9,
                Period = 400,
                PeriodY = 400,
                Polarization = Polarization.Both,
                Angle = seed % 3 == 0 ? random.Between(0, 60) : 0,
                BackEpsilon = 2.1,
            };
            Layer layer = new(random.Decades(5, 300), around, [shape with { Rotation = random.Between(1, 89) }]);
            int harmonics = 2 * random.Next(0, seed % 2 == 0 ? 8 : 5) + 1;
            double frequency = 1 / random.Decades(300, 5000);
            (Complex[] s, double[] absorbed) = Solve(new([layer], options), harmonics, frequency);
            AtMost(1 + 1e-9, SpectrumChecks.LargestGain([frequency], s, 4).Value);
            Assert.All(absorbed, share => Assert.InRange(share, 0, 1));
        }
    }

    /// <summary>The diffracted power is summed from the orders' own fields, so this is no identity.</summary>
    [Theory]
    [InlineData("""{"thickness": 0.4, "epsilon": 1, "shapes": [{"circle": 0.3, "epsilon": 4}]}""")]
    [InlineData("""{"thickness": 1, "index": 1, "shapes": [{"rectangle": [0.6, 0.2], "rotation": 25, "index": 2}]}""")]
    [InlineData("""{"sheet": "patches", "shapes": [{"rectangle": [0.6, 0.3]}]}""")]
    [InlineData("""{"sheet": "apertures", "shapes": [{"rectangle": [0.6, 0.3], "rotation": 30}]}""")]
    public void ALosslessCellAbsorbsNothingPastItsCutoffs(string layer)
    {
        foreach (string incidence in new[] { """ "polarization": "both" """, """ "angle": 20, "azimuth": 35 """ })
        {
            Structure cell = StructureFile.Parse($$"""
                {"period": [1, 0.9], {{incidence}}, "ambient": [1, 2.25],
                 "layers": [{"thickness": 0, "epsilon": 1}, {{layer}}, {"thickness": 0.2, "epsilon": 3}]}
                """);
            foreach (double frequency in new[] { 0.3, 0.83, 1.37 })
                AtMost(1e-9, Largest(Solve(cell, 7, frequency).Absorbed.Select(Math.Abs)));
        }
    }

    [Fact]
    public void BothSolversAgreeOnWhatALossyGratingAbsorbs()
    {
        Layer[] layers = [new(0.3, [new(0.4, new Complex(6, 0.5)), new(0.6, 1)])];
        var options = new StructureOptions { Period = 1, Angle = 15, BackEpsilon = 2.25 };
        double[] lamellar = Solve(new(layers, options), 21, 1.3).Absorbed;
        double[] crossed = Solve(new(layers, options with { Polarization = Polarization.Both }), 21, 1.3).Absorbed;
        Assert.InRange(lamellar[0], 0.05, 0.5);
        Near([lamellar[0], lamellar[1]], [crossed[1], crossed[3]], 1e-6);
    }

    [Theory]
    [InlineData(0, 1.1, 1.1, 0, "has a gain of 1 + 0.1")]
    [InlineData(0, 1, 1, 0.2, "gives out 0.2 more power")]
    [InlineData(0, 0.6, 0.6, 0.3, "loses 0.34 of the power")]
    [InlineData(0, 1, -1, 0, "breaks reciprocity by 2")]
    [InlineData(double.NaN, 1, 1, 0, "not finite")]
    public void ASolveThatBreaksALawIsAnError(double s11, double s12, double s21, double stray, string words)
    {
        DirectSolver solver = Faulty([s11, s12, s21, s11], stray);
        Says(Assert.Throws<NumericalException>(() => solver.Sweep([0.5], new Complex[4])).Message, words);
    }

    [Fact]
    public void ASlightBreachIsAWarningWithItsFigure()
    {
        DirectSolver solver = Faulty([0, 1 - 2e-5, 1 - 2e-5, 0], stray: 0);
        Assert.Empty(solver.Warnings);
        solver.Sweep([0.5], new Complex[4]);
        Says(solver.Warnings, "at 0.5 loses 4e-05 of the power");
    }

    [Fact]
    public void GainAndAFaintlyAbsorbingSubstrateAreNoBreach()
    {
        Structure laser = new([new(1, new Complex(9, -0.5))]);
        AtMost(-0.1, Solve(laser, 1, 0.5).Absorbed[0]);
        var faint = new StructureOptions { BackMaterial = Material.FromEpsilon(new(2.25, 4e-5)), Angle = 40 };
        Near(0, Solve(new([new(0.3, 9)], faint), 1, 0.5).Absorbed[1], 1e-4);
    }

    private static (Complex[] S, double[] Absorbed) Solve(Structure structure, int harmonics, double frequency)
    {
        var solver = DirectSolver.ForBand(structure, new(frequency, frequency), new() { Harmonics = harmonics });
        var s = new Complex[solver.Ports * solver.Ports];
        double[] absorbed = new double[solver.Ports];
        solver.Sweep([frequency], s);
        solver.Absorption([frequency], absorbed);
        Assert.Empty(solver.SolveWarnings);
        return (s, absorbed);
    }

    /// <summary>A blaze of like layers, as a smooth profile is drawn, or a pile of unlike ones.</summary>
    private static Layer[] Staircase(Random random, double period, int count)
    {
        bool isBlaze = random.Next(2) == 0;
        double epsilon = random.Decades(1.2, 12), depth = random.Decades(0.1, 4);
        Layer Step(int i)
        {
            double width = period * (isBlaze ? (i + 0.5) / count : random.Between(0.05, 0.95));
            double ridge = isBlaze ? epsilon : random.Decades(1.2, 12);
            return new(depth / count, [new(width, ridge), new(period - width, 1)]);
        }

        return [.. Enumerable.Range(0, count).Select(Step)];
    }

    private static DirectSolver Faulty(Complex[] s, double stray) =>
        new(new Structure([new(1, 4)]), new(0, 1), () => new Discretization(new Constant(s, stray), 1));

    private sealed class Constant(Complex[] matrix, double share) : IScatterer
    {
        public int Polarizations => 1;

        public void Scatter(double frequency, Span<Complex> s, Span<double> stray)
        {
            matrix.CopyTo(s);
            stray.Fill(share);
        }

        public ISolution Solve(double frequency) => throw new NotSupportedException();
    }
}
