using QnmFast.Families;

namespace QnmFast.Studies.Design;

/// <summary>Gives a design the target's modes, when its own are within some widths of them.</summary>
/// <remarks>
/// A lossless device has the mode (w, D) exactly when S(conj w)·conj D = 0 (Chen, Johnson and Karalis, 2025). That has
/// a slope where the power has none, and asks for no pole of the device, so broad modes may come from anywhere.
/// </remarks>
/// <param name="space">The device and its bounds.</param>
/// <param name="lines">The target's modes.</param>
/// <param name="options">The step of a difference.</param>
/// <param name="backgroundDegree">The terms of the sketch beyond the modes' own.</param>
internal sealed class ModeMatch(DesignSpace space, TargetLines lines, DesignOptions options, int backgroundDegree)
{
    /// <summary>With residuals this small, each line is near enough for the spectrum to finish the work.</summary>
    private const double Near = 0.02;

    private readonly int ports = space.Device.Ports;
    private readonly Sketch sketch = new(lines.Band, lines.Poles.Length + backgroundDegree, space.Device.Ports);

    /// <param name="start">The unknowns to start from.</param>
    /// <param name="isFlipped">Whether to go for the sign of transmission that is the farther from the start.</param>
    /// <param name="onStep">Hears of each better design.</param>
    public Residuals From(double[] start, bool isFlipped, Action<Residuals> onStep)
    {
        Complex[]? phases = isFlipped ? space.Try(() => Phases(Scattered(sketch.Of(space.At(start))))) : null;
        phases?[^1] *= -1;
        return Descent(phases, onStep).Minimize(start);
    }

    public double Cost(double[] unknowns) => Descent(phases: null, onStep: null).At(unknowns).Cost;

    /// <summary>A slow device leaves a start as soon as it crawls, since another start is likelier to pay.</summary>
    private SecantDescent Descent(Complex[]? phases, Action<Residuals>? onStep) =>
        new(space, solver => Residuals(sketch.Of(solver), phases), options.Difference)
        {
            Enough = Near * Near,
            LeastGain = space.Device.IsQuick ? 1e-4 : 0.1,
            MostSteps = space.Device.IsQuick ? 500 : 40,
            OnStep = onStep,
        };

    /// <summary>A column for each port: what S at each pole's conjugate makes of that port's input.</summary>
    private Matrix<Complex> Scattered(Patch patch)
    {
        Complex[] s = Sketch.Sweep(patch, lines.Poles.Select(Complex.Conjugate));
        Complex Wave(int row, int port) => s[row * ports + port] * lines.Inputs[row / ports][port];
        return Matrix.From(lines.Poles.Length * ports, ports, Wave);
    }

    /// <summary>
    /// The ports' phases that cancel those columns best. Each in turn opposes the sum of the others, which is exact for
    /// two ports, and includes the sign of transmission.
    /// </summary>
    private Complex[] Phases(Matrix<Complex> scattered)
    {
        Matrix<Complex> overlaps = scattered.AdjointTimes(scattered);
        var phases = new Complex[ports];
        phases[0] = 1;
        for (int turn = 0; turn < ports * (ports - 1); turn++)
        {
            int q = 1 + turn % (ports - 1);
            Complex others = phases.Select((phase, p) => p == q ? 0 : overlaps[q, p] * phase).Aggregate(Complex.Add);
            phases[q] = -Complex.FromPolarCoordinates(1, others.Phase);
        }

        return phases;
    }

    private double[] Residuals(Patch patch, Complex[]? phases)
    {
        Matrix<Complex> scattered = Scattered(patch);
        Complex[] left = scattered.Times(new Matrix<Complex>(ports, 1, phases ?? Phases(scattered))).Data;
        Complex[] atEnds = Sketch.Sweep(patch, lines.Band.From, lines.Band.To);
        IEnumerable<double> background =
            atEnds.Zip(lines.AtEnds.SelectMany(end => end), (s, wanted) => s.SquaredMagnitude() - wanted * wanted);
        double perMode = 1 / Math.Sqrt(lines.Poles.Length), perEntry = 1 / Math.Sqrt(atEnds.Length);
        return
        [
            .. left.SelectMany(wave => new[] { perMode * wave.Real, perMode * wave.Imaginary }),
            .. background.Select(miss => perEntry * miss),
        ];
    }
}
