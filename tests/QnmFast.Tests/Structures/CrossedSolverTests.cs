namespace QnmFast.Tests;

/// <summary>
/// The solver for two directions against closed forms, the other solvers, and the laws that it must keep.
/// </summary>
public class CrossedSolverTests
{
    private static readonly StructureOptions Square =
        new() { Period = 1, PeriodY = 1, Polarization = Polarization.Both };
    private static readonly Layer Air = new(0, 1);

    private static Material Of(Complex epsilon) => Material.FromEpsilon(epsilon);

    private static CellShape Bar(double x, double y, double rotation = 0, double atX = 0, double atY = 0) =>
        CellShape.Rectangle(x, y) with { Rotation = rotation, Center = (atX, atY) };

    private static CellShape Made(CellShape shape, Complex epsilon) => shape with { Material = Of(epsilon) };

    private static Complex[] Solve(Layer[] layers, StructureOptions options, int harmonics, params double[] f)
    {
        var solver = new DirectSolver(new Structure(layers, options), f.Max(), new() { Harmonics = harmonics });
        var s = new Complex[solver.Ports * solver.Ports * f.Length];
        solver.Sweep(f, s);
        return s;
    }

    /// <summary>The two-port of TM, which is 0, or of TE.</summary>
    private static Complex[] Part(Complex[] s, int p) =>
        [.. s.Chunk(16).SelectMany(m => new[] { m[5 * p], m[5 * p + 2], m[5 * p + 8], m[5 * p + 10] })];

    /// <summary>A cell with no symmetry, and with every kind of layer.</summary>
    private static Layer[] Lopsided(Complex epsilon) =>
    [
        new(0.15, Of(epsilon), [CellShape.Circle(0.2, Of(1)) with { Center = (0.3, 0.1) }, Made(Bar(0.5, 0.2, 20), 2)]),
        Layer.Patches([Bar(0.5, 0.15, 25, 0.1, 0.2)]),
        new(0.2, 2.2),
        Layer.Apertures([Bar(0.7, 0.3, 0, 0.45), Bar(0.3, 0.6, 0, 0.25, 0.15)]),
        new(0.1, Of(3), [Made(Bar(0.4, 0.3, 0, 0.2, 0.9), 1)]),
    ];

    [Theory]
    [InlineData(0, 0)]
    [InlineData(50, 33)]
    public void AStackGivesEachPolarizationsOwnAnswer(double angle, double azimuth)
    {
        Layer[] layers = [new(0.25, 4), new(0.3, new Complex(9, 0.4))];
        StructureOptions options = new() { Angle = angle, BackEpsilon = 2.25 };
        double[] f = [0, 1e-5, 0.3, 1, -0.7];
        Complex[] both = Solve(layers, options with { Azimuth = azimuth, Polarization = Polarization.Both }, 1, f);
        Near(Solve(layers, options with { Polarization = Polarization.TM }, 1, f), Part(both, 0), 2e-7);
        Near(Solve(layers, options, 1, f), Part(both, 1), 2e-7);
    }

    [Theory]
    [InlineData(0, 0, 0.6, 21)]
    [InlineData(30, 0, 0.6, 21)]
    [InlineData(-40, 0.8, 0.6, 21)]
    [InlineData(20, 0, 6, 101)]
    public void ALayerThatIsUniformInYEqualsTheLamellarSolvers(
        double angle,
        double loss,
        double thickness,
        int harmonics)
    {
        var high = new Complex(11, loss);
        Layer[] segments = [new(thickness, [new(0.3, high), new(0.2, 4), new(0.5, 1)]), new(0.4, 11)];
        CellShape[] strips = [Made(Bar(0.3, 1, 0, 0.15), high), Made(Bar(3, 0.2, 90, 0.4), 4)];
        Layer[] shapes = [new(thickness, Of(1), strips), new(0.4, 11)];
        StructureOptions options = Square with { Angle = angle, BackEpsilon = 1.5 };

        // The last lies past the cutoff.
        double[] f = [1e-4, 0.21, 0.47, 1.13];
        Complex[] both = Solve(shapes, options, harmonics, f);
        Near(Solve(segments, options with { Polarization = Polarization.TM }, harmonics, f), Part(both, 0), 2e-5);
        Near(Solve(segments, options with { Polarization = Polarization.TE }, harmonics, f), Part(both, 1), 2e-5);
    }

    [Fact]
    public void TheFieldOfNormalsAgreesWithLisRules()
    {
        Complex[] With(double rotation) =>
            Solve([new(0.3, Of(1), [Made(Bar(0.6, 0.4, rotation), 9)])], Square, 17, 0.25, 0.45);
        Near(With(0), With(1e-7), 3e-3);
    }

    /// <summary>Weinstein's solution for strips as wide as their gaps (Collin, Field Theory of Guided Waves).</summary>
    [Theory]
    [InlineData(0.2)]
    [InlineData(0.85)]
    public void AStripGratingReflectsAsItsExactSolutionSays(double f)
    {
        double x = f / 2;
        double phase = Enumerable.Range(1, 200_000).Sum(n => Math.Asin(x / (n - 0.5)) - Math.Asin(x / n));
        Complex across = Complex.ImaginaryOne * Math.Sin(phase) * Complex.FromPolarCoordinates(1, phase);
        Complex[] s = Solve([Air, Layer.Patches([Bar(0.5, 1)]), Air], Square, 41, f);
        Near(across, s[0], 3e-4);
        Near(-1 - across, s[5], 3e-4);
    }

    /// <summary>
    /// The transmission of a sheet, and that of its complement in the other polarization, add up to 1.
    /// </summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(35, 20)]
    public void AFreeSheetKeepsBabinetsPrinciple(double angle, double azimuth)
    {
        CellShape[] cross = [Bar(0.6, 0.1, 30), Bar(0.15, 0.4, 30)];
        StructureOptions options = Square with { Angle = angle, Azimuth = azimuth };
        Complex[] patches = Solve([Air, Layer.Patches(cross), Air], options, 7, 0.55);
        Complex[] apertures = Solve([Air, Layer.Apertures(cross), Air], options, 7, 0.55);
        Near(1, patches[8] + apertures[13], 1e-6);
        Near(1, patches[13] + apertures[8], 1e-6);
        Assert.True(patches[9].Magnitude > 0.01);
    }

    /// <summary>
    /// Electric currents on a connected mesh, against magnetic ones in its holes, on a patterned layer.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(25)]
    public void AMeshAndItsHolesConvergeToEachOther(double angle)
    {
        Layer below = new(0.2, Of(3), [CellShape.Circle(0.2, Of(1.5))]);
        Layer mesh = Layer.Patches([Bar(1, 0.3, 0, 0, 0.5), Bar(0.2, 1, 0, 0.5)]);
        Layer holes = Layer.Apertures([Bar(0.8, 0.7)]);
        Complex[] With(Layer sheet, int harmonics) =>
            Solve([Air, sheet, below], Square with { Angle = angle }, harmonics, 0.45);
        double Gap(int harmonics) =>
            Largest(With(mesh, harmonics).Zip(With(holes, harmonics), (a, b) => (a - b).Magnitude));

        // Twice the cells, and an error that falls as their cube.
        double fine = Gap(17);
        AtMost(0.01, fine);
        AtMost(Gap(9) / 5, fine);
    }

    [Fact]
    public void AQuarterTurnOfTheCellAndTheWaveChangesNothing()
    {
        CellShape Turned(CellShape shape) =>
            shape with { Rotation = shape.Rotation + 90, Center = (-shape.Center.Y, shape.Center.X) };
        Layer[] layers = Lopsided(4);
        Layer[] turned =
            [.. layers.Select(layer => layer.With(layer.Thickness, layer.Segments, layer.Shapes.Select(Turned)))];
        StructureOptions options = Square with { PeriodY = 0.9, Angle = 20, Azimuth = 15 };
        Near(
            Solve(layers, options, 5, 0.5),
            Solve(turned, options with { Period = 0.9, PeriodY = 1, Azimuth = 105 }, 5, 0.5),
            1e-5);
    }

    [Fact]
    public void ObliqueWavesKeepTheirEnergy() =>
        Unitary(Solve(Lopsided(4), Square with { Angle = 25, Azimuth = 40, BackEpsilon = 1.4 }, 5, 0.1, 0.52), 4, 1e-8);

    [Fact]
    public void OppositeAnglesAreReciprocalWithLoss()
    {
        StructureOptions options = Square with { Angle = 25, Azimuth = 40, BackEpsilon = 1.4 };
        Complex[] forward = Solve(Lopsided(new Complex(4, 0.5)), options, 5, 0.52);
        Near(Transposed(forward, 4), Solve(Lopsided(new Complex(4, 0.5)), options with { Angle = -25 }, 5, 0.52), 1e-8);
        Assert.True((forward[2] - forward[8]).Magnitude > 1e-3);
    }

    [Theory]
    [InlineData(0, 0, 4)]
    [InlineData(0, 45, 4)]
    [InlineData(0, 30, 2)]
    [InlineData(30, 0, 2)]
    public void SymmetryIsFoundOffTheOriginAndChangesNothing(double angle, double rotation, int flips)
    {
        Layer[] With(double flaw) =>
        [
            new(0.2, Of(4), [Made(Bar(0.5, 0.4, 0, 0.81 + flaw, 0.2 + flaw), 1)]),
            Layer.Patches([Bar(0.6, 0.2, rotation, 0.31, 0.7), Bar(0.2, 0.6, rotation, 0.31, 0.7)]),
            new(0.1, 2),
        ];
        StructureOptions options = Square with { Angle = angle };
        Assert.Equal(flips, new UnitCell(new Structure(With(0), options)).Group.Length);
        Assert.Single(new UnitCell(new Structure(With(1e-6), options)).Group);
        Near(Solve(With(1e-6), options, 5, 0.48), Solve(With(0), options, 5, 0.48), 1e-4);
    }

    [Fact]
    public void AGroundPlaneIsAShortCircuit()
    {
        // A quarter wave in front of it is an open circuit.
        Complex[] s = Solve([new(0.25, 4), Layer.Patches([Bar(1, 1)]), Air], Square, 5, 0.5);
        Near([1, 0, 0, -1], Part(s, 0), 1e-6);
        Near(s, Solve([new(0.25, 4), Layer.Apertures([]), Air], Square, 5, 0.5), 1e-12);
    }

    [Fact]
    public void ADispersiveCellIsTheConstantOneAtEachFrequency()
    {
        Material silicon = Material.Named("Si");
        Layer[] With(Material material) => [new(300, Of(1), [CellShape.Circle(250, material)])];
        StructureOptions options = Square with { Period = 800, PeriodY = 700, LengthUnit = 1e-9 };
        Complex[] s = Solve(With(silicon), options, 7, 1 / 1500.0, 1 / 1900.0);
        Near(Solve(With(Of(silicon.Epsilon(1500e-9))), options, 7, 1 / 1500.0), s[..16], 1e-9);
        Near(Solve(With(Of(silicon.Epsilon(1900e-9))), options, 7, 1 / 1900.0), s[16..], 1e-9);
    }

    [Fact]
    public void SheetsHaveTheirStaticLimits()
    {
        Layer[] With(Layer sheet) => [new(0.1, 3), sheet, new(0.1, 3)];
        Near([0, 1, 1, 0], Part(Solve(With(Layer.Patches([Bar(0.8, 0.8)])), Square, 9, 0), 0), 1e-7);
        Near([-1, 0, 0, -1], Part(Solve(With(Layer.Apertures([Bar(0.8, 0.8)])), Square, 9, 0), 0), 1e-7);
    }

    [Fact]
    public void TheCutoffIsWhereTheFirstOrderGrazes()
    {
        var options = Square with { PeriodY = 1.5, Angle = 40, Azimuth = 60, BackEpsilon = 1.21 };
        var structure = new Structure([new(0.3, Of(4), [CellShape.Circle(0.3, Of(1))])], options);
        double Lost(double f) =>
            1 - Solve([.. structure.Layers], options, 5, f).Where((_, i) => i % 4 == 0)
                .Sum(x => x.Magnitude * x.Magnitude);
        AtMost(1e-9, Math.Abs(Lost(0.9999 * structure.Cutoff)));
        Assert.True(Lost(1.0001 * structure.Cutoff) > 1e-5);
    }
}
