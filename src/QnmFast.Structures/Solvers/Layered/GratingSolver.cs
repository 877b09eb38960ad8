namespace QnmFast.Structures;

/// <summary>The Fourier modal method, with the Bloch vector k₀·√ε₁·sin θ taken at the complex frequency.</summary>
internal sealed class GratingSolver(Structure structure, int harmonics) : WaveSolver(structure)
{
    /// <summary>The size in wavelengths at which rounding grows as large as the change from the static S.</summary>
    private const double StaticSize = 2e-6;

    private readonly GratingLayer[] layers =
    [
        .. structure.Layers.Select(layer =>
            new GratingLayer(layer, harmonics, structure.Options.Polarization == Polarization.TM)),
    ];

    private readonly double period = structure.Options.Period!.Value;

    /// <summary>Under this, S is not solved for: the specular order's q² sinks into the noise of the others'.</summary>
    private readonly double lowest = StaticSize / (structure.Options.Period!.Value + structure.OpticalThickness);

    private int Specular => harmonics / 2;

    /// <summary>
    /// F is the determinant that takes outgoing waves at the exit to incoming ones at the entrance. Transfer matrices
    /// are even in each q, so F has no poles and no branch points but the outer media's.
    /// Dividing by f removes the static solution.
    /// </summary>
    public override Complex LogCharacteristic(Complex frequency, double branch)
    {
        GratingPassage passage = Pass(Waves(frequency), frequency, branch, fromFront: true);
        Matrix<Complex> incoming = passage.Incoming(OuterAdmittances(Structure.FrontEpsilon, frequency, branch));
        incoming.TrySolve(new Matrix<Complex>(harmonics, 1), out Complex logDeterminant);
        return passage.LogFactor + logDeterminant - Complex.Log(frequency);
    }

    /// <summary>
    /// At a mode the incoming matrix is singular, and two steps of inverse iteration give its null vector.
    /// </summary>
    public override Complex[] Couplings(Complex pole, double branch)
    {
        GratingPassage passage = Pass(Waves(pole), pole, branch, fromFront: true);
        Matrix<Complex> incoming = passage.Incoming(OuterAdmittances(Structure.FrontEpsilon, pole, branch));
        Matrix<Complex> c = Matrix.From(harmonics, 1, (m, _) => Complex.FromPolarCoordinates(1, m * m));
        for (int step = 0; step < 2; step++)
        {
            if (!incoming.Copy().TrySolve(c))
                return Couplings(pole * (1 + Roundoff.LastPlace), branch);
            ComplexVector.Normalize(c.Data);
        }

        (Complex[] entrance, Complex[] exit) = passage.Fields(c);
        double whole = ComplexVector.Norm([.. entrance, .. exit]);
        return [ReflectionSign * entrance[Specular] / whole, PowerRatio * exit[Specular] / whole];
    }

    protected override void ScatterPositive(double frequency, Span<Complex> s, Span<double> diffracted)
    {
        if (frequency >= lowest)
        {
            Solve(frequency, s, diffracted);
            return;
        }

        // So far below its resonances S is linear in f, and at zero the grating is no more than the interface between
        // the outer media.
        Span<Complex> atLowest = stackalloc Complex[4];
        Solve(lowest, atLowest, diffracted);
        new StackSolver(new Structure([], Structure.Options)).Scatter(0, s);
        for (int e = 0; e < 4; e++)
            s[e] += (atLowest[e] - s[e]) * (frequency / lowest);
    }

    private void Solve(double frequency, Span<Complex> s, Span<double> diffracted)
    {
        LayerWaves[] waves = Waves(frequency);
        (s[0], Complex forward, diffracted[0]) = Illuminate(waves, frequency, fromFront: true);
        if (!HasBackPort)
            return;
        (s[3], Complex backward, diffracted[1]) = Illuminate(waves, frequency, fromFront: false);
        s[2] = forward * PowerRatio;
        s[1] = backward / PowerRatio;
    }

    /// <summary>What becomes of a specular wave of unit amplitude.</summary>
    private (Complex Reflected, Complex Transmitted, double Diffracted) Illuminate(
        LayerWaves[] waves, double frequency, bool fromFront)
    {
        Complex near = fromFront ? Structure.FrontEpsilon : Structure.BackEpsilon;
        Complex far = fromFront ? Structure.BackEpsilon : Structure.FrontEpsilon;
        GratingPassage passage = Pass(waves, frequency, frequency, fromFront);
        Complex[] admittances = OuterAdmittances(near, frequency, frequency);
        var c = new Matrix<Complex>(harmonics, 1) { [Specular, 0] = 2 * admittances[Specular] };
        if (!passage.Incoming(admittances).TrySolve(c))
            throw new NumericalException(
                $"The grating has a bound state exactly at {Phrase.At(frequency, 17)}; move that a little.");
        (Complex[] entrance, Complex[] exit) = passage.Fields(c);
        double diffracted = DiffractedPower(entrance, near, frequency) + DiffractedPower(exit, far, frequency);
        return (ReflectionSign * (entrance[Specular] - 1), exit[Specular], diffracted / admittances[Specular].Real);
    }

    /// <summary>Σ Re Y·|u|² over the other orders that travel. What enters an opaque medium is absorbed.</summary>
    private double DiffractedPower(Complex[] field, Complex medium, double frequency)
    {
        if (!Structure.IsTransparent(medium))
            return 0;
        Complex[] admittances = OuterAdmittances(medium, frequency, frequency);
        double power = 0;
        for (int m = 0; m < harmonics; m++)
        {
            if (m != Specular && admittances[m].Real > Math.Abs(admittances[m].Imaginary))
                power += admittances[m].Real * field[m].SquaredMagnitude();
        }

        return power;
    }

    private LayerWaves[] Waves(Complex frequency)
    {
        Complex[] kx =
            [.. Enumerable.Range(-Specular, harmonics).Select(m => Math.Tau * (frequency * Tangential + m / period))];
        return Array.ConvertAll(layers, layer => layer.Waves(Math.Tau * frequency, kx));
    }

    /// <summary>
    /// kz² = (k₀n − kₓ)(k₀n + kₓ), each factor linear in f. A factor that is negative on the branch's real axis takes
    /// the root i√(−z), so that an order keeps decaying, or keeps radiating, as f leaves the axis.
    /// </summary>
    private Complex[] OuterAdmittances(Complex epsilon, Complex frequency, double branch)
    {
        Complex Root(Complex slope, double offset) => slope.Real * branch + offset >= 0
            ? Complex.Sqrt(slope * frequency + offset)
            : Complex.ImaginaryOne * Complex.Sqrt(-slope * frequency - offset);

        Complex index = Complex.Sqrt(epsilon);
        Complex Of(int order) => order == 0
            ? frequency * Admittance(epsilon)
            : Root(index - Tangential, -order / period) * Root(index + Tangential, order / period)
                / (IsTM ? epsilon : 1);
        return [.. Enumerable.Range(-Specular, harmonics).Select(order => Math.Tau * Of(order))];
    }

    private GratingPassage Pass(LayerWaves[] waves, Complex frequency, double branch, bool fromFront)
    {
        Complex exitMedium = fromFront ? Structure.BackEpsilon : Structure.FrontEpsilon;
        var passage = new GratingPassage(OuterAdmittances(exitMedium, frequency, branch));
        foreach (LayerWaves layer in fromFront ? waves.Reverse() : waves)
        {
            if (!passage.Cross(layer))
                throw new NumericalException(Invariant($"The layers' matching is singular at {frequency}."));
        }

        return passage;
    }
}
