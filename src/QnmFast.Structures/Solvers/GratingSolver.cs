namespace QnmFast.Structures;

/// <summary>The Fourier modal method, with the Bloch vector k₀·√ε₁·sin θ taken at the complex frequency.</summary>
internal sealed class GratingSolver(Structure structure, int harmonics) : WaveSolver(structure)
{
    private readonly GratingLayer[] layers =
    [
        .. structure.Layers.Select(layer => new GratingLayer(layer, harmonics, structure.Options.Polarization == Polarization.TM)),
    ];
    private readonly double period = structure.Options.Period!.Value;

    private int Specular => harmonics / 2;

    /// <summary>
    /// F is the determinant that takes outgoing waves at the exit to incoming ones at the entrance. Transfer matrices are even in
    /// each q, so F has no poles and no branch points but the outer media's. Dividing by f removes the static solution.
    /// </summary>
    public override Complex LogCharacteristic(Complex frequency, double sheet)
    {
        Passage passage = Pass(Waves(frequency), frequency, sheet, fromFront: true);
        Lapack.Provider.LuSolve(passage.Incoming, new Matrix<Complex>(harmonics, 1), out Complex logDeterminant);
        return passage.LogFactor + logDeterminant - Complex.Log(frequency);
    }

    /// <summary>At a mode the incoming matrix is singular, and two steps of inverse iteration give its null vector.</summary>
    public override Complex[] Couplings(Complex pole, double sheet)
    {
        Passage passage = Pass(Waves(pole), pole, sheet, fromFront: true);
        Matrix<Complex> c = Matrix.From(harmonics, 1, (m, _) => Complex.FromPolarCoordinates(1, m * m));
        for (int step = 0; step < 2; step++)
        {
            if (!Lapack.Provider.LuSolve(passage.Incoming.Copy(), c))
                return Couplings(pole * (1 + 1e-15), sheet);
            ComplexVector.Normalize(c.Data);
        }

        (Complex[] entrance, Complex[] exit) = passage.Fields(c);
        double whole = ComplexVector.Norm([.. entrance, .. exit]);
        return [ReflectionSign * entrance[Specular] / whole, PowerRatio * exit[Specular] / whole];
    }

    protected override void ScatterPositive(double frequency, Span<Complex> s)
    {
        // Rounding grows as 1/f, since the specular order's q² sinks into the noise of the others'. But so far below its resonances
        // S is linear in f, and at zero the grating is no more than the interface between the outer media.
        double lowest = 2e-6 / (period + Structure.OpticalThickness);
        if (frequency >= lowest)
        {
            Solve(frequency, s);
            return;
        }

        Span<Complex> atLowest = stackalloc Complex[4];
        Solve(lowest, atLowest);
        new StackSolver(new Structure([], Structure.Options)).Scatter(0, s);
        for (int e = 0; e < 4; e++)
            s[e] += (atLowest[e] - s[e]) * (frequency / lowest);
    }

    private void Solve(double frequency, Span<Complex> s)
    {
        LayerWaves[] waves = Waves(frequency);
        for (int port = 0; port < 2; port++)
        {
            Passage passage = Pass(waves, frequency, frequency, fromFront: port == 0);
            var c = new Matrix<Complex>(harmonics, 1) { [Specular, 0] = 2 * passage.Admittances[Specular] };
            if (!Lapack.Provider.LuSolve(passage.Incoming, c))
                throw new NumericalException(
                    Invariant($"The grating has a bound state exactly at {frequency}; move that frequency a little."));
            (Complex[] entrance, Complex[] exit) = passage.Fields(c);
            s[3 * port] = ReflectionSign * (entrance[Specular] - 1);
            s[2 - port] = exit[Specular] * (port == 0 ? PowerRatio : 1 / PowerRatio);
        }
    }

    private static Matrix<Complex> Solve(Matrix<Complex> a, Matrix<Complex> b, bool isDiagonal)
    {
        if (isDiagonal)
            return Matrix.From(b.Rows, b.Columns, (i, j) => b[i, j] / a[i, i]);
        Matrix<Complex> x = b.Copy();
        return Lapack.Provider.LuSolve(a.Copy(), x)
            ? x
            : throw new NumericalException("A layer's waves are not independent at this frequency.");
    }

    private LayerWaves[] Waves(Complex frequency)
    {
        Complex[] kx = [.. Enumerable.Range(-Specular, harmonics).Select(m => Math.Tau * (frequency * Structure.Tangential + m / period))];
        return Array.ConvertAll(layers, layer => layer.Waves(Math.Tau * frequency, kx));
    }

    /// <summary>
    /// kz² = (k₀n − kₓ)(k₀n + kₓ), each factor linear in f. A factor that is negative on the sheet's real axis takes the root
    /// i√(−z), so that an order keeps decaying, or keeps radiating, as f leaves the axis.
    /// </summary>
    private Complex[] OuterAdmittances(double epsilon, Complex frequency, double sheet)
    {
        Complex Root(double slope, double offset) =>
            slope * sheet + offset >= 0
                ? Complex.Sqrt(slope * frequency + offset)
                : Complex.ImaginaryOne * Complex.Sqrt(-slope * frequency - offset);
        double index = Math.Sqrt(epsilon), tangential = Structure.Tangential;
        return [.. Enumerable.Range(-Specular, harmonics).Select(m => Math.Tau * (m == 0
            ? frequency * Admittance(epsilon)
            : Root(index - tangential, -m / period) * Root(index + tangential, m / period) / (IsTM ? epsilon : 1)))];
    }

    /// <summary>
    /// The S-matrix recursion from the exit face back. The fields that leave only outgoing waves behind are (u, v)·c. In the next
    /// layer they are a·c forward and b·c backward; taking the forward amplitudes at its near face as the new c gives the
    /// reflection X·b·a⁻¹·X and the transmission a⁻¹·X, with X = exp(iqd). No growing exponential is ever formed.
    /// </summary>
    private Passage Pass(LayerWaves[] waves, Complex frequency, double sheet, bool fromFront)
    {
        ILapack lapack = Lapack.Provider;
        int n = harmonics;
        (double near, double far) = fromFront
            ? (Structure.Options.FrontEpsilon, Structure.Options.BackEpsilon)
            : (Structure.Options.BackEpsilon, Structure.Options.FrontEpsilon);
        Complex[] exit = OuterAdmittances(far, frequency, sheet), entrance = OuterAdmittances(near, frequency, sheet);
        Matrix<Complex> u = Matrix.Identity(n), v = Matrix.From(n, n, (i, j) => i == j ? exit[i] : 0);
        var transmissions = new Stack<Matrix<Complex>>();
        Complex logFactor = 0;
        foreach (LayerWaves layer in fromFront ? waves.Reverse() : waves)
        {
            Matrix<Complex> sum = Solve(layer.W, u, layer.IsDiagonal), difference = Solve(layer.V, v, layer.IsDiagonal);
            Complex[] x = [.. layer.Q.Select(q => Complex.Exp(Complex.ImaginaryOne * q * layer.Thickness))];
            Matrix<Complex> transmission = Matrix.From(n, n, (i, j) => i == j ? x[i] : 0);
            if (!lapack.LuSolve(Matrix.From(n, n, (i, j) => (sum[i, j] + difference[i, j]) / 2), transmission, out Complex logDeterminant))
                throw new NumericalException(Invariant($"The layers' matching is singular at {frequency}."));
            Matrix<Complex> reflection = lapack.Multiply(
                Matrix.From(n, n, (i, j) => x[i] * (sum[i, j] - difference[i, j]) / 2),
                transmission);
            Matrix<Complex> Field(Matrix<Complex> shapes, double sign) => layer.IsDiagonal
                ? Matrix.From(n, n, (i, j) => shapes[i, i] * ((i == j ? 1 : 0) + sign * reflection[i, j]))
                : lapack.Multiply(shapes, Matrix.From(n, n, (i, j) => (i == j ? 1 : 0) + sign * reflection[i, j]));
            (u, v) = (Field(layer.W, 1), Field(layer.V, -1));
            logFactor += logDeterminant - Complex.ImaginaryOne * layer.Thickness * layer.Q.Aggregate(Complex.Add);
            transmissions.Push(transmission);
        }

        return new Passage(Matrix.From(n, n, (i, j) => entrance[i] * u[i, j] + v[i, j]), u, transmissions, entrance, logFactor);
    }

    /// <summary>Incoming·c is 2Y times the incoming waves, and Entrance·c the field on the entrance face.</summary>
    private sealed record Passage(
        Matrix<Complex> Incoming,
        Matrix<Complex> Entrance,
        Stack<Matrix<Complex>> Transmissions,
        Complex[] Admittances,
        Complex LogFactor)
    {
        public (Complex[] Entrance, Complex[] Exit) Fields(Matrix<Complex> c) =>
            (
                Lapack.Provider.Multiply(Entrance, c).Data,
                Transmissions.Aggregate(c, (amplitudes, step) => Lapack.Provider.Multiply(step, amplitudes)).Data);
    }
}
