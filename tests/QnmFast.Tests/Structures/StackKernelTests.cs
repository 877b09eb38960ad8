namespace QnmFast.Tests;

/// <summary>The stack's kernel at every width, against Rouard's recursion.</summary>
[Trait("Category", "Kernel")]
public class StackKernelTests
{
    [Theory]
    [InlineData(Polarization.TE, 0)]
    [InlineData(Polarization.TM, 0)]
    [InlineData(Polarization.TE, 0.3)]
    [InlineData(Polarization.TM, 0.3)]
    public void RandomStacksOnEvenAndUnevenGrids(Polarization polarization, double loss)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            Layer RandomLayer(int _) =>
                new(random.Decades(0.01, 2), new Complex(random.Between(-3, 12), loss * random.NextDouble()));
            var options = new StructureOptions
            {
                Polarization = polarization,
                Angle = seed % 3 == 0 ? 0 : random.Between(0, 40),
                FrontEpsilon = 2,
                BackEpsilon = random.Between(1, 4),
            };
            int points = seed == 0 ? 700 : 1 + 7 * seed;
            double[] f = seed % 2 == 0
                ? FrequencyGrid.Uniform(0.1, 2, points)
                : [.. Enumerable.Range(0, points).Select(_ => random.Between(0, 2))];
            Agrees(new Structure(Enumerable.Range(0, 1 + 3 * seed).Select(RandomLayer), options), f);
        }
    }

    [Fact]
    public void DispersiveMetalsAtAnAngle() => Agrees(
        Devices.Parse("""
            {'unit': 'nm', 'angle': 50, 'polarization': 'TM', 'layers': [{'thickness': 20, 'material': 'Ag'},
             {'thickness': 150, 'material': 'SiO2'}, {'thickness': 30, 'material': 'Si'}]}
            """),
        FrequencyGrid.Uniform(1 / 900.0, 1 / 400.0, 141));

    [Theory]
    [InlineData(-1e4, 0)]
    [InlineData(-20, 1)]
    [InlineData(1, 1e8)]
    public void OpaqueLayersDoNotOverflow(double real, double imaginary) => Agrees(
        new([new(0.2, 4), new(1e4, new Complex(real, imaginary)), new(0.1, 2)]), FrequencyGrid.Uniform(0.5, 2, 37));

    [Fact]
    public void ThousandsOfMirrorPairsDoNotOverflow() => Agrees(
        new(Enumerable.Range(0, 3000).Select(i => i % 2 == 0 ? new Layer(0.25 / 4, 16) : new(0.25, 1))),
        FrequencyGrid.Uniform(0.9, 1.1, 9));

    private static void Agrees(Structure stack, double[] frequencies)
    {
        Complex[] expected = [.. frequencies.SelectMany(f => Rouard(stack.At(f), f))];
        foreach (VectorWidth width in Data.Widths)
        {
            var s = new Complex[expected.Length];
            new StackSweep(stack) { Width = width }.Sweep(frequencies, s, []);
            Near(expected, s, 1e-10);
        }
    }

    private static Complex[] Rouard(Structure stack, double frequency)
    {
        Complex Normal(Complex epsilon) => Complex.Sqrt(epsilon - stack.Tangential * stack.Tangential);
        Complex Admittance(Complex epsilon) =>
            stack.Options.Polarization == Polarization.TE ? Normal(epsilon) : epsilon / Normal(epsilon);

        // Each step puts one more layer, and the face before it, in front of what is known.
        (Complex R, Complex T) From(Complex near, IEnumerable<Layer> layers, Complex far)
        {
            (Complex r, Complex t, Complex behind) = (0, 1, Admittance(far));
            foreach (Layer layer in layers.Reverse().Append(new Layer(0, near)))
            {
                Complex epsilon = layer.Segments[0].Epsilon, own = Admittance(epsilon);
                Complex face = (own - behind) / (own + behind);
                Complex passage = Complex.Exp(new Complex(0, Math.Tau * frequency * layer.Thickness) * Normal(epsilon));
                t *= passage * (1 + face) / (1 + face * r);
                r = passage * passage * (face + r) / (1 + face * r);
                behind = own;
            }

            return (r, t * Complex.Sqrt(Admittance(far) / Admittance(near)));
        }

        (Complex s11, Complex s21) = From(stack.FrontEpsilon, stack.Layers, stack.BackEpsilon);
        (Complex s22, Complex s12) = From(stack.BackEpsilon, stack.Layers.Reverse(), stack.FrontEpsilon);
        return [s11, s12, s21, s22];
    }
}
