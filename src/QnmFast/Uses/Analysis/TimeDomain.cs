namespace QnmFast;

/// <summary>
/// The real system x′ = Ax + Bu, y = Cx + Du, with time in 1/(frequency unit) and matrices row by row.
/// </summary>
/// <remarks>
/// Its response to u ∝ exp(−2πi·f·t) is S(f), once each port's input and output are delayed by its port delay.
/// </remarks>
/// <param name="States">The order of A: the number of poles.</param>
/// <param name="Ports">The number of inputs, and of outputs.</param>
/// <param name="A">Block diagonal: 2×2 for a mode and its mirror, 1×1 for a mode on the axis.</param>
/// <param name="B">States × ports.</param>
/// <param name="C">Ports × states.</param>
/// <param name="D">Ports × ports: S at infinite frequency.</param>
/// <param name="PortDelays">What the matrices leave out.</param>
public sealed record StateSpace(
    int States,
    int Ports,
    ReadOnlyMemory<double> A,
    ReadOnlyMemory<double> B,
    ReadOnlyMemory<double> C,
    ReadOnlyMemory<double> D,
    ReadOnlyMemory<double> PortDelays);

/// <summary>
/// A model in time. Both forms use the residues, so they are as accurate as <see cref="ScatteringModel.ResidueError"/>.
/// </summary>
public static class TimeDomain
{
    /// <summary>Residues that cancel to less than six digits give no response worth having.</summary>
    private const double MostResidueError = 1e-6;

    private const int MaxStates = 8192;

    /// <summary>
    /// Writes h(t) = −2πi·Σₙ Rₙ·exp(−2πi·wₙ·t), zero before t = 0 and each entry late by its two port delays, laid out
    /// as a sweep is. The instant part C·δ(t) is left out: S(f) = E·C·E + ∫h(t)·exp(2πi·f·t)dt.
    /// With mirrors h is real, to rounding.
    /// </summary>
    /// <exception cref="NumericalException">The residues have fewer than six digits.</exception>
    public static void ImpulseResponse(ScatteringModel model, ReadOnlySpan<double> times, Span<Complex> response)
    {
        CheckResidues(model);
        int ports = model.Ports;
        FrequencyGrid.CheckSweep(times, response, ports * ports, nameof(response));
        var rate = new Complex(0, -Math.Tau);
        for (int i = 0; i < response.Length; i++)
        {
            int p = i / ports % ports;
            int q = i % ports;
            double t = times[i / (ports * ports)] - model.Modes.PortDelays[p] - model.Modes.PortDelays[q];
            Complex sum = 0;
            for (int n = 0; t >= 0 && n < model.Poles.Length; n++)
                sum += model.Expansion.Residue(n, p, q) * Complex.Exp(rate * model.Poles[n] * t);
            response[i] = sum * rate / model.Plan.Scale;
        }
    }

    /// <summary>
    /// The modal realization: a mode's amplitude z obeys z′ = −2πi·w·z + b·u, and gives the output 2·Re(c·z).
    /// </summary>
    /// <exception cref="ArgumentException">The model is not real: it has no mirrors, or a complex direct matrix. A
    /// <see cref="MirroredTable"/> mends that for a table with a band.</exception>
    /// <exception cref="NumericalException">The residues have fewer than six digits.</exception>
    public static StateSpace ToStateSpace(ScatteringModel model)
    {
        CheckResidues(model);
        int states = model.Poles.Length, ports = model.Ports;
        if (!model.Expansion.Folded || states > MaxStates)
            throw new ArgumentException(
                "A real state space needs mirror modes, a real direct matrix "
                + Invariant($"and at most {MaxStates} poles."),
                nameof(model));
        double[] a = new double[states * states], b = new double[states * ports], c = new double[ports * states];
        for (int n = 0, size; n < states; n += size)
        {
            // The residue is split evenly between b and c. On the axis both are real.
            Complex rate = model.Poles[n] * new Complex(0, -Math.Tau);
            Complex gain = new Complex(0, -Math.Tau) / model.Plan.Scale;
            size = model.Expansion.IsOnAxis(n) ? 1 : 2;
            double strength = gain.Magnitude * ComplexVector.Norm(model.Expansion.Right(n)) / size;
            double balance = Math.Sqrt(Math.Max(strength, Roundoff.Floor));
            a[n * states + n] = rate.Real;
            if (size == 2)
                (a[n * states + n + 1], a[(n + 1) * states + n], a[(n + 1) * states + n + 1]) = (
                    -rate.Imaginary,
                    rate.Imaginary,
                    rate.Real);
            for (int p = 0; p < ports; p++)
            {
                Complex input = gain * model.Expansion.Right(n)[p] / balance;
                Complex output = size * balance * model.Expansion.Left(n)[p];
                b[n * ports + p] = input.Real;
                c[p * states + n] = output.Real;
                if (size == 2)
                    (b[(n + 1) * ports + p], c[p * states + n + 1]) = (input.Imaginary, -output.Imaginary);
            }
        }

        return new StateSpace(
            states,
            ports,
            a,
            b,
            c,
            Array.ConvertAll(model.Plan.Direct, entry => entry.Real),
            model.Modes.PortDelays.ToArray());
    }

    internal static void CheckResidues(ScatteringModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.ResidueError > MostResidueError)
            throw new NumericalException(
                "The modes overlap too much for a modal form: it could be wrong by "
                + Invariant($"{model.ResidueError:g2}."));
    }
}
