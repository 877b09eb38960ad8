using static QnmFast.Tests.Devices;

namespace QnmFast.Tests;

/// <summary>Figures, lattices, tensors and lossy sheets.</summary>
public class ShapeTests
{
    private const string Square = "'period': [1, 1]", Hexagonal = "'lattice': [[1, 0], [0.5, 0.8660254037844386]]";

    [Theory]
    [InlineData("'rectangle': [0.5, 0.3]", "'polygon': [[-0.25, -0.15], [0.25, -0.15], [0.25, 0.15], [-0.25, 0.15]]")]
    [InlineData("'circle': 0.3", "'ellipse': [0.3, 0.3], 'rotation': 20")]
    [InlineData("'ellipse': [0.4, 0.2], 'rotation': 90", "'ellipse': [0.2, 0.4]")]
    [InlineData(
        "'rectangle': [0.4242640687, 0.4242640687], 'rotation': 45",
        "'polygon': [[0.3, 0], [0, -0.3], [-0.3, 0], [0, 0.3]]")]
    public void OneFigureInTwoDescriptions(string one, string other) =>
        Near(Pillars(Square, one).S(0.6), Pillars(Square, other).S(0.6), 1e-3);

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void AHexagonalLatticeIsItsRectangularSupercell(double angle)
    {
        Structure hexagonal = Pillars($"{Hexagonal}, 'angle': {angle}", "'circle': 0.25");
        Structure supercell = Pillars(
            $"'period': [1, 1.7320508075688772], 'angle': {angle}",
            "'circle': 0.25",
            "'circle': 0.25, 'center': [0.5, 0.8660254037844386]");
        int? harmonics = angle == 0 ? null : 11;
        Near(supercell.S(0.4, harmonics), hexagonal.S(0.4, harmonics), 1e-3);
    }

    [Fact]
    public void ATurnedLatticeTurnsItsOrdersAndNothingElse()
    {
        const string Turned = "'lattice': [[0.8, 0.6], [-0.72, 0.96]], 'azimuth': 36.86989764584402, 'angle': 10";
        PowerFlow turned = Pillars(Turned, "'ellipse': [0.4, 0.2], 'rotation': 56.86989764584402").Flows(1.2, 9)[0];
        PowerFlow plain =
            Pillars("'period': [1, 1.2], 'angle': 10", "'ellipse': [0.4, 0.2], 'rotation': 20").Flows(1.2, 9)[0];
        Assert.Equal(plain.Orders.Count, turned.Orders.Count);
        foreach (OrderPower order in plain.Orders)
            Near(order.Power, turned.InOrder(order.IsTransmitted, order.M, order.N), 1e-6);
    }

    [Fact]
    public void SymmetryIsKeptOnAHexagonalLattice() =>
        Assert.Equal(4, new UnitCell(Pillars(Hexagonal, "'ellipse': [0.3, 0.2]")).Group.Length);

    [Fact]
    public void ASalisburyScreenReflectsNothing()
    {
        Structure screen = Parse("""
            {'layers': [{'sheet': 'apertures', 'resistance': 376.730313}, {'thickness': 0.25, 'epsilon': 1},
             {'sheet': 'apertures'}]}
            """);
        AtMost(1e-7, screen.S(1)[0].Magnitude);
        Near(1, screen.Flows(1)[0].Absorbed[0], 1e-9);
    }

    [Theory]
    [InlineData("'sheet': 'patches', 'shapes': [{'rectangle': [1, 1]}]", 1)]
    [InlineData("'sheet': 'patches', 'shapes': [{'rectangle': [1, 0.5]}]", 0.5)]
    [InlineData("'sheet': 'apertures', 'shapes': [{'rectangle': [1, 0.75]}]", 0.25)]
    public void FineResistiveStripsAreAFilmOfTheirMeanConductance(string sheet, double filled)
    {
        const string Air = "{'thickness': 0, 'epsilon': 1}";
        Structure strips = Parse($"{{{Square}, 'layers': [{Air}, {{{sheet}, 'resistance': 200}}, {Air}]}}");
        Near(2 / (2 + filled * 376.730313 / 200), strips.S(0.002)[8], 2e-3);
    }

    [Fact]
    public void CopperAbsorbsAsItsSkinResistanceSays()
    {
        Structure copper = Parse("{'unit': 'mm', 'layers': [{'sheet': 'apertures', 'conductivity': 5.8e7}]}");
        double resistance = Math.Sqrt(Math.PI * 10e9 * 4e-7 * Math.PI / 5.8e7);
        Near(1, copper.Flows(10 / 299.792458)[0].Absorbed[0] / (4 * resistance / 376.73), 1e-3);
    }

    [Fact]
    public void AQuarterWavePlateMakesCircularLight()
    {
        // Both axes are whole half-waves thick, so neither reflects; or nearly, at this contrast.
        const string Plate = "'ambient': 2.25, 'layers': [{'thickness': 125, 'index': [1.501, 1.499, 1.5]}]";
        Complex[] linear = Parse($"{{'polarization': 'both', 'azimuth': 45, {Plate}}}").S(1);
        Near(1, Math.Abs((linear[12] / linear[8]).Imaginary), 1e-3);
        Near(Math.Sqrt(0.5), linear[8].Magnitude, 1e-3);
        Complex[] circular = Parse($"{{'polarization': 'circular', {Plate}}}").S(1);
        Near(Math.Sqrt(0.5), circular[12].Magnitude, 1e-3);
    }

    [Fact]
    public void AMirrorChangesTheHandAndAirKeepsIt()
    {
        Near(1, Parse("{'polarization': 'circular', 'layers': [{'sheet': 'apertures'}]}").S(1)[4].Magnitude, 1e-9);
        Structure air = Parse("{'polarization': 'circular', 'layers': [{'thickness': 1, 'epsilon': 1}]}");
        Near(1, air.S(1)[8].Magnitude, 1e-9);
    }

    [Fact]
    public void AFineGratingIsItsEffectiveTensor()
    {
        const string Light = "'angle': 40, 'azimuth': 25, 'polarization': 'both'";
        Structure tensor = Parse($"{{{Light}, 'layers': [{{'thickness': 0.3, 'epsilon': [1.6, 2.5, 2.5]}}]}}");
        Structure grating = Parse($$"""
            {{{Light}}, 'period': 0.002, 'layers': [{'thickness': 0.3,
             'segments': [{'width': 0.001, 'epsilon': 4}, {'width': 0.001, 'epsilon': 1}]}]}
            """);
        Near(tensor.S(1), grating.S(1), 3e-3);
    }

    [Theory]
    [InlineData(Square, "'polygon': [[0, 0], [0.4, 0.4], [0.4, 0], [0, 0.4]]", "layers[0]", "cross")]
    [InlineData(Square, "'polygon': [[0, 0], [0.4, 0.4]]", "layers[0]", "corners")]
    [InlineData(Square, "'ellipse': [0.2, 0]", "layers[0]", "no area")]
    [InlineData("'lattice': [[1, 1], [2, 2]]", "'circle': 0.1", "lattice", "no area")]
    [InlineData("'lattice': [[1, 1]]", "'circle': 0.1", "lattice", "two vectors")]
    public void WhatIsNoShapeIsRefusedWithItsPlace(string lattice, string shape, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Pillars(lattice, shape)).Message;
        Says(message, place);
        Says(message, cause);
    }

    [Fact]
    public void EveryKeySurvivesWritingAndReading()
    {
        foreach (string json in PowerFlowTests.Lossy.Select(row => row.Data.Item1))
        {
            using var file = new MemoryStream();
            StructureFile.Write(Parse(json), file);
            Structure again = StructureFile.Parse(System.Text.Encoding.UTF8.GetString(file.ToArray()));
            Assert.Equal(Parse(json).Flows(1, 5)[0].Absorbed, again.Flows(1, 5)[0].Absorbed);
        }
    }

    private static Structure Pillars(string head, params string[] shapes)
    {
        string list = string.Join(", ", shapes.Select(shape => $"{{{shape}, 'epsilon': 6}}"));
        string layer = $"{{'thickness': 0.4, 'epsilon': 1, 'shapes': [{list}]}}";
        return Parse($"{{{head}, 'ambient': [1, 2], 'layers': [{layer}]}}");
    }
}
