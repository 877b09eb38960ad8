namespace QnmFast.Structures;

/// <summary>
/// Uniform layers: one forward and one backward amplitude, carried from the exit face to the entrance.
/// </summary>
internal sealed class StackSolver : WaveSolver
{
    private readonly (Complex Admittance, Complex Phase)[] layers;
    private readonly Complex front, back, powerRatio;

    public StackSolver(Structure structure)
        : base(structure)
    {
        layers =
        [
            .. structure.Layers.Select(layer =>
                (Admittance(layer.Segments[0].Epsilon),
                    Math.Tau * layer.Thickness * NormalIndex(layer.Segments[0].Epsilon))),
        ];
        front = Admittance(structure.FrontEpsilon);
        back = Admittance(structure.BackEpsilon);
        powerRatio = PowerRatio;
    }

    /// <summary>The incoming amplitude that a unit outgoing wave needs is entire in f, and zero at a mode.</summary>
    public override Complex LogCharacteristic(Complex frequency, double branch)
    {
        (Complex incoming, _, double logScale) = Carry(frequency, fromFront: true);
        return Complex.Log(incoming) + logScale;
    }

    public override Complex[] Couplings(Complex pole, double branch)
    {
        (_, Complex outgoing, double logScale) = Carry(pole, fromFront: true);
        return ComplexVector.Unit([ReflectionSign * outgoing, PowerRatio * Math.Exp(Math.Clamp(-logScale, -600, 600))]);
    }

    /// <summary>
    /// S at a complex frequency and its derivative in each thickness. (u, v) at the entrance is Π Mⱼ times that at the
    /// exit, with M = exp(d·G) and G = −i·kz·[[0, 1/Y], [Y, 0]].
    /// So a thickness's derivative puts its G between two partial products. Those in each ε may follow them.
    /// </summary>
    public (Complex[] S, Complex[][] Slopes) Differentiate(Complex frequency, bool inPermittivities = false)
    {
        static Complex[] Times(Complex[] a, Complex[] b) =>
            [
                a[0] * b[0] + a[1] * b[2],
                a[0] * b[1] + a[1] * b[3],
                a[2] * b[0] + a[3] * b[2],
                a[2] * b[1] + a[3] * b[3],
            ];
        static Complex[] Form(Complex diagonal, Complex across, Complex y) =>
            [diagonal, -Complex.ImaginaryOne * across / y, -Complex.ImaginaryOne * across * y, diagonal];
        Complex Combine(Complex[] t, int first, int last) =>
            first * front * t[0] + front * back * t[1] + first * last * t[2] + last * back * t[3];

        Complex[][] steps =
        [
            .. layers.Select(layer =>
                Form(Complex.Cos(layer.Phase * frequency), Complex.Sin(layer.Phase * frequency), layer.Admittance)),
        ];
        Complex[][] after = [.. steps, [1, 0, 0, 1]];
        for (int j = steps.Length - 1; j >= 0; j--)
            after[j] = Times(steps[j], after[j + 1]);
        Complex whole = Combine(after[0], 1, 1), through = 2 * Complex.Sqrt(front * back) / whole;
        Complex Reflection(Complex[] product, int sign) => ReflectionSign * Combine(product, sign, -sign);
        Complex[] s = [Reflection(after[0], 1) / whole, through, through, Reflection(after[0], -1) / whole];
        Complex[] Slope(Complex[] change)
        {
            Complex[] direct = [Reflection(change, 1), 0, 0, Reflection(change, -1)];
            return [.. direct.Zip(s, (numerator, entry) => (numerator - entry * Combine(change, 1, 1)) / whole)];
        }

        var slopes = new Complex[(inPermittivities ? 2 : 1) * steps.Length][];
        Complex[] before = [1, 0, 0, 1];
        for (int j = 0; j < steps.Length; before = Times(before, steps[j++]))
        {
            Complex epsilon = Structure.Layers[j].Segments[0].Epsilon, index = NormalIndex(epsilon);
            Complex kz = Math.Tau * frequency * index;
            slopes[j] = Slope(Times(Times(before, Form(0, kz, layers[j].Admittance)), after[j]));
            if (!inPermittivities)
                continue;

            // ε stretches the phase as a thickness does, and scales Y, which only M's corners hold.
            Complex ofIndex = 1 / (2 * index * index), ofAdmittance = ofIndex - (IsTM ? 1 / epsilon : 0);
            Complex stretch = ofIndex * Structure.Layers[j].Thickness;
            Complex[] inAdmittance = Slope(Times(Times(before, [0, -steps[j][1], steps[j][2], 0]), after[j + 1]));
            slopes[steps.Length + j] = [.. slopes[j].Zip(inAdmittance, (a, b) => stretch * a + ofAdmittance * b)];
        }

        return (s, slopes);
    }

    protected override void ScatterPositive(double frequency, Span<Complex> s, Span<double> diffracted)
    {
        (Complex incoming, Complex reflected, double logScale) = Carry(frequency, fromFront: true);
        s[0] = ReflectionSign * reflected / incoming;
        if (!HasBackPort)
            return;
        s[2] = powerRatio * Math.Exp(-logScale) / incoming;
        (incoming, reflected, logScale) = Carry(frequency, fromFront: false);
        s[3] = ReflectionSign * reflected / incoming;
        s[1] = Math.Exp(-logScale) / powerRatio / incoming;
    }

    /// <summary>
    /// The two waves outside the entrance, each times exp(−LogScale) so that an opaque stack does not overflow.
    /// </summary>
    private (Complex Forward, Complex Backward, double LogScale) Carry(Complex frequency, bool fromFront)
    {
        Complex forward = 1;
        Complex backward = 0;
        Complex behind = fromFront ? back : front;
        double logScale = 0;
        for (int step = 0; step <= layers.Length; step++)
        {
            (Complex admittance, Complex phase) =
                step == layers.Length
                    ? (fromFront ? front : back, 0)
                    : layers[fromFront ? layers.Length - 1 - step : step];

            // u and v are continuous. Written this way, an interface between equal media mixes in exactly nothing.
            Complex mixing = (admittance - behind) / (2 * admittance) * (backward - forward),
                turn = Complex.ImaginaryOne * phase * frequency;
            forward = forward + mixing;
            backward = backward - mixing;
            behind = admittance;
            double growth = backward == 0 ? -turn.Real : Math.Abs(turn.Real);
            forward = forward * Complex.Exp(-turn - growth);
            backward = backward == 0 ? 0 : backward * Complex.Exp(turn - growth);
            double size = Math.Max(forward.Magnitude, backward.Magnitude);
            forward = forward / size;
            backward = backward / size;
            logScale = logScale + growth + Math.Log(size);
        }

        return (forward, backward, logScale);
    }
}
