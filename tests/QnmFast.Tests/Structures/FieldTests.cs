using static QnmFast.Tests.Devices;

namespace QnmFast.Tests;

/// <summary>E and H, against closed forms and Maxwell's equations.</summary>
public class FieldTests
{
    private const string Bars =
        "{'thickness': 0.3, 'segments': [{'width': 0.3, 'epsilon': '6+0.8i'}, {'width': 0.5, 'epsilon': 1}]}";

    public static TheoryData<string, int> Absorbers => new()
    {
        { "{'angle': 40, 'polarization': 'TM', 'layers': [{'thickness': 0.3, 'epsilon': '6+0.8i'}, SPACER]}", 1 },
        { $"{{'period': 0.8, 'angle': 25, 'layers': [{Bars}, SPACER]}}", 31 },
        { $"{{'period': 0.8, 'angle': 25, 'polarization': 'TM', 'layers': [{Bars}, SPACER]}}", 61 },
        { $"{{'period': 0.8, 'angle': 9, 'azimuth': 35, 'polarization': 'both', 'layers': [{Bars}, SPACER]}}", 41 },
        {
            """
            {'period': [0.8, 0.8], 'angle': 15, 'layers': [{'thickness': 0.3, 'epsilon': 2.5, 'shapes': [
             {'rectangle': [0.3, 0.4], 'center': [0.15, 0.2], 'epsilon': '6+0.8i'}]}, SPACER]}
            """,
            13
        },
    };

    [Theory]
    [InlineData("TE", 0)]
    [InlineData("TM", 0)]
    [InlineData("TE", 1)]
    [InlineData("TM", 1)]
    public void AnInterfaceHasFresnelsWaves(string polarization, int port)
    {
        Structure face = Parse($$"""
            {'angle': 30, 'polarization': '{{polarization}}', 'ambient': [1, 4],
             'layers': [{'thickness': 0, 'epsilon': 4}]}
            """);
        (double near, double far, int toward) = port == 0 ? (1.0, 4.0, 1) : (4.0, 1.0, -1);
        double Normal(double epsilon) => Math.Sqrt(epsilon - 0.25);
        double Admittance(double epsilon) => polarization == "TE" ? Normal(epsilon) : epsilon / Normal(epsilon);
        double r = (Admittance(near) - Admittance(far)) / (Admittance(near) + Admittance(far));
        double tangential = polarization == "TE" ? 1 : Normal(near) / Math.Sqrt(near);

        // A plane wave by its tangential E, with H = k × E.
        Complex[] Wave(double amplitude, double epsilon, int direction, double z)
        {
            double kz = direction * Normal(epsilon);
            Complex e = amplitude * tangential * Complex.Exp(new Complex(0, Math.Tau * 0.7 * (0.5 * 0.3 + kz * z)));
            return polarization == "TE"
                ? [0, e, 0, -kz * e, 0, 0.5 * e]
                : [e, 0, -0.5 / kz * e, 0, epsilon / kz * e, 0];
        }

        Complex[] At(double z) => face.SolverAt(0.7).Fields(0.7, new FieldGrid([0.3], [0], [z]), port);
        (double before, double after) = (-0.4 * toward, 0.9 * toward);
        Near([.. Wave(1, near, toward, before).Zip(Wave(r, near, -toward, before), Complex.Add)], At(before), 1e-9);
        Near(Wave(1 + r, far, toward, after), At(after), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Absorbers))]
    public void TangentialPartsAreContinuousAcrossFaces(string json, int harmonics)
    {
        DirectSolver solver = WithSpacer(json).SolverAt(1, harmonics);
        int[] tangential = [0, 1, 3, 4];
        foreach (double face in new[] { 0, 0.3, 0.5 })
        {
            var grid = new FieldGrid([0.1, 0.55], [0.1, 0.6], [face - 1e-10, face + 1e-10]);
            foreach (Complex[] pair in solver.Fields(1, grid).Chunk(2 * FieldGrid.Components))
                Assert.All(tangential, part => Near(pair[part], pair[FieldGrid.Components + part], 1e-6));
        }
    }

    [Theory]
    [MemberData(nameof(Absorbers))]
    public void TheFieldsLossIsTheLayersAbsorption(string json, int harmonics)
    {
        Structure structure = WithSpacer(json);
        static double[] Middles(double width, int count) =>
            [.. Enumerable.Range(0, count).Select(i => width * (i + 0.5) / count)];
        bool isPillar = structure.Layers[0].Shapes.Count > 0;
        double filled = !structure.IsGrating ? 1 : isPillar ? 0.3 * 0.4 / 0.64 : 0.3 / 0.8;
        var grid = new FieldGrid(Middles(0.3, 60), Middles(0.4, isPillar ? 40 : 1), Middles(0.3, 60));
        DirectSolver solver = structure.SolverAt(1, harmonics);
        double mean = solver.Fields(1, grid).Chunk(FieldGrid.Components)
            .Average(at => at[..3].Sum(e => Math.Pow(e.Magnitude, 2)));
        double absorbed = Math.Tau * 0.8 * mean * 0.3 * filled / double.CosPi(structure.Options.Angle / 180);
        Near(1, absorbed / solver.Flows([1])[0].Absorbed[0], isPillar ? 0.01 : 0.002);
    }

    [Theory]
    [InlineData("TE")]
    [InlineData("TM")]
    public void AWaveThatGrazesALayerHasTheFieldOfItsNeighbours(string polarization)
    {
        Complex[] At(double angle) => Parse(Invariant($$"""
            {'angle': {{angle}}, 'polarization': '{{polarization}}', 'ambient': 4,
             'layers': [{'thickness': 0.3, 'epsilon': 1}]}
            """)).SolverAt(1).Fields(1, new FieldGrid([0], [0], [0.1]));
        Near(At(30.00001), At(30), 1e-4);
    }

    [Fact]
    public void TheFieldVanishesInTheMeanOnAPatch()
    {
        DirectSolver solver = Parse("""
            {'period': [1, 1], 'layers': [{'thickness': 0.2, 'epsilon': 2},
             {'sheet': 'patches', 'shapes': [{'rectangle': [0.6, 0.6]}]}, {'thickness': 0.2, 'epsilon': 2}]}
            """).SolverAt(0.4);
        double Mean(double from, double to)
        {
            var grid = new FieldGrid(FrequencyGrid.Uniform(from, to, 21), FrequencyGrid.Uniform(-0.2, 0.2, 21), [0.2]);
            Complex[] alongX = [.. solver.Fields(0.4, grid).Chunk(FieldGrid.Components).Select(at => at[0])];
            return alongX.Aggregate(Complex.Add).Magnitude / grid.Points;
        }

        AtMost(0.03 * Mean(0.4, 0.6), Mean(-0.2, 0.2));
    }

    [Fact]
    public void ASlabsResonanceIsACosineThatGrowsOutside()
    {
        var mode = ResonanceField.Near(new Structure([new Layer(0.5, 9)]), 1.95);
        Complex pole = new(2, -Math.Log(2) / (3 * Math.PI));
        Near(pole, mode.Pole, 1e-6);
        double[] z = [0.25, 0.1, 0.43, 0.7];
        Complex Inside(double at) => Complex.Cos(Math.Tau * 3 * pole * (at - 0.25));
        Complex Exact(double at) =>
            at < 0.5 ? Inside(at) : Inside(0.5) * Complex.Exp(new Complex(0, Math.Tau * (at - 0.5)) * pole);
        Complex[] e = [.. mode.Fields(new FieldGrid([0], [0], z)).Chunk(FieldGrid.Components).Select(at => at[1])];
        Near([.. z.Select(Exact)], [.. e.Select(each => each / e[0])], 1e-4);
        Assert.Empty(mode.Warnings);
    }

    private static Structure WithSpacer(string json) =>
        Parse(json.Replace("SPACER", "{'thickness': 0.2, 'epsilon': 2}", StringComparison.Ordinal));
}
