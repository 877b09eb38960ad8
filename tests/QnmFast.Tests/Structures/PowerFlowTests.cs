using static QnmFast.Tests.Devices;

namespace QnmFast.Tests;

/// <summary>Diffraction orders, absorption by layer, and layers in which powers add.</summary>
public class PowerFlowTests
{
    public static TheoryData<string, double> Lossy => new()
    {
        {
            """
            {'angle': 35, 'polarization': 'TM', 'period': 2.7, 'ambient': [1, '6+2i'], 'layers': [
             {'thickness': 0.2, 'segments': [{'width': 1, 'epsilon': '-8+1i'}, {'width': 1.7, 'epsilon': 1}]},
             {'thickness': 0.3, 'epsilon': 2}, {'thickness': 0.1, 'epsilon': '3+0.5i'}]}
            """,
            1
        },
        {
            """
            {'lattice': [[1, 0.2], [0.3, 1.1]], 'angle': 20, 'azimuth': 70, 'polarization': 'circular',
             'ambient': [1, 2], 'layers': [{'thickness': 0.4, 'epsilon': 1.5, 'shapes': [
             {'polygon': [[0, 0], [0.6, 0.1], [0.2, 0.7]], 'epsilon': '5+0.4i'}]}]}
            """,
            1.3
        },
        {
            """
            {'period': [1, 1], 'angle': 10, 'layers': [{'thickness': 0.1, 'epsilon': 2},
             {'sheet': 'patches', 'resistance': 80, 'shapes': [{'rectangle': [0.7, 0.4]}]},
             {'thickness': 0.2, 'epsilon': '3+0.1i'}]}
            """,
            1.1
        },
        {
            """
            {'angle': 50, 'polarization': 'both', 'ambient': [1, '9+3i'], 'layers': [
             {'thickness': 0.1, 'epsilon': '4+0.3i'}, {'thickness': 3000, 'index': '1.5+1e-5i', 'incoherent': true},
             {'thickness': 0.2, 'epsilon': ['2+0.1i', 3, 4]}]}
            """,
            1
        },
    };

    [Theory]
    [MemberData(nameof(Lossy))]
    public void OrdersAndLayersAddUpToTheInput(string json, double frequency)
    {
        Structure structure = Parse(json);
        DirectSolver solver = structure.SolverAt(frequency, harmonics: 7);
        (int ports, int perSide) = (solver.Ports, structure.PortsPerSide);
        double[] power = new double[ports * ports];
        solver.Power([frequency], power);
        foreach ((int input, PowerFlow flow) in solver.Flows([frequency]).Index())
        {
            Near(1, flow.Reflected + flow.Transmitted + flow.Absorbed.Sum(), 1e-9);
            Near(flow.Reflected, flow.Orders.Where(order => !order.IsTransmitted).Sum(order => order.Power), 1e-9);
            Assert.All(flow.Absorbed, share => AtMost(1e-9, -share));
            AtMost(flow.Absorbed.Sum(), 0.01);
            IEnumerable<int> sameSide = Enumerable.Range(input / perSide * perSide, perSide);
            Near(sameSide.Sum(output => power[output * ports + input]), flow.InOrder(isTransmitted: false, 0), 1e-9);
        }
    }

    /// <summary>Example 1 of L. Li, J. Opt. Soc. Am. A 14, 2758 (1997), from K. C. Johnson's GD-Calc.</summary>
    [Fact]
    public void LisCheckerboard()
    {
        PowerFlow flow = Parse("""
            {'lattice': [[1.25, 1.25], [-1.25, 1.25]], 'ambient': [1, 2.25], 'polarization': 'x',
             'layers': [{'thickness': 1, 'epsilon': 1, 'shapes': [{'rectangle': [1.25, 1.25], 'epsilon': 2.25}]}]}
            """).Flows(1)[0];
        Near(0.0111, flow.InOrder(isTransmitted: false, 0, 0), 0.001);
        (int M, int N, double Power)[] table =
            [(0, 0, 0.1761), (0, 1, 0.1313), (1, 0, 0.1302), (1, 1, 0.0397), (1, -1, 0.0546)];
        foreach ((int m, int n, double power) in table)
            Near(power, flow.InOrder(isTransmitted: true, m, n), 0.002);
    }

    [Fact]
    public void AShallowBlazeSendsItsPowerTowardItsThickSide()
    {
        // Eight steps that add a wave's phase along x. Scalar theory gives sinc²(π/8) of what is transmitted.
        const int Steps = 8;
        const double Period = 40.3, Index = 1.2;
        Layer Step(int k) => new(
            1 / (Index - 1) / Steps, [new(Period * k / Steps, 1), new(Period * (Steps - k) / Steps, Index * Index)]);
        var blaze = new Structure(Enumerable.Range(1, Steps - 1).Select(Step), new() { Period = Period });
        PowerFlow flow = blaze.Flows(1, harmonics: 121)[0];
        Near(0.95, flow.InOrder(isTransmitted: true, 1) / flow.Transmitted, 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2e-5)]
    public void ASlideHasTheSumOfItsPassages(double extinction)
    {
        var slide = new Structure([Layer.Incoherent(2000, Material.FromIndex(new(1.5, extinction)))]);
        double face = 0.04, passed = Math.Exp(-2 * Math.Tau * extinction * 2000);
        double transmitted = (1 - face) * (1 - face) * passed / (1 - Math.Pow(face * passed, 2));
        PowerFlow flow = slide.Flows(1)[0];
        Near(transmitted, flow.Transmitted, 1e-6);
        Near(face + face * passed * transmitted, flow.Reflected, 1e-6);
        Says(Assert.Throws<ArgumentException>(() => slide.S(1)).Message, "layers[0] is incoherent");
    }

    [Fact]
    public void AnIncoherentLayerIsTheMeanOverItsFringes()
    {
        Structure Coated(Layer substrate) => new(
            [new(0.1, [new(0.2, new Complex(6, 0.2)), new(0.2, 1)]), substrate, new(0.07, new Complex(9, 1))],
            new() { Period = 0.4, Angle = 30, Polarization = Polarization.TM });
        double fringe = 0.5 / Math.Sqrt(2.25 - 0.25);
        PowerFlow[] coherent =
            [.. Enumerable.Range(0, 32).Select(i => Coated(new(50 + fringe * i / 32, 2.25)).Flows(1, 11)[0])];
        PowerFlow flow = Coated(Layer.Incoherent(50, Material.FromEpsilon(2.25))).Flows(1, 11)[0];
        Near(coherent.Average(each => each.Transmitted), flow.Transmitted, 1e-8);
        for (int layer = 0; layer < 3; layer++)
            Near(coherent.Average(each => each.Absorbed[layer]), flow.Absorbed[layer], 1e-8);
    }
}
