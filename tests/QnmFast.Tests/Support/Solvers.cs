using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>Devices whose S is known without any of the code under test.</summary>
internal static class Solvers
{
    /// <summary>
    /// Oscillators at the given frequencies, coupled through the ports alone: S = −I + 2i·Wᵗ(f − H + i·loss + i·conj
    /// W·Wᵗ)⁻¹·conj W. It is unitary without loss, and symmetric for a real W.
    /// </summary>
    public static ScatteringSolver Network(
        double[] centers,
        Complex[] w,
        int ports,
        double loss = 0) => (frequencies, s) =>
    {
        Matrix<Complex> outward = Matrix.From(ports, centers.Length, (p, n) => w[n * ports + p]);
        Matrix<Complex> radiation = outward.AdjointTimes(outward);
        for (int i = 0; i < frequencies.Length; i++)
        {
            var shifted = new Complex(frequencies[i], loss);
            Matrix<Complex> system = Matrix.From(
                centers.Length, centers.Length, (n, l) =>
                    (n == l ? shifted - centers[n] : 0) + Complex.ImaginaryOne * radiation[n, l]);
            Matrix<Complex> states = outward.Adjoint();
            system.TrySolve(states);
            Matrix<Complex> response = outward.Times(states);
            for (int e = 0; e < ports * ports; e++)
                s[i * ports * ports + e] =
                    new Complex(0, 2) * response[e / ports, e % ports] - (e / ports == e % ports ? 1 : 0);
        }
    };

    public static ScatteringSolver RandomNetwork(int modes, int ports, double loss = 0, bool reciprocal = true)
    {
        var random = new Random(ports);
        double[] centers = [.. Enumerable.Range(0, modes).Select(n => (n + random.NextDouble()) / modes)];
        IEnumerable<Complex> w =
            Enumerable.Range(0, modes * ports).Select(_ => random.NextComplex() * 0.15 / Math.Sqrt(ports));
        return Network(centers, [.. w.Select(z => reciprocal ? z.Real : z)], ports, loss);
    }

    /// <summary>Airy's formula for a slab of index 3 and unit thickness in air.</summary>
    public static void Slab(ReadOnlySpan<double> frequencies, Span<Complex> s)
    {
        for (int i = 0; i < frequencies.Length; i++)
        {
            Complex crossing = Complex.FromPolarCoordinates(1, Math.Tau * 3 * frequencies[i]);
            Complex echoes = 1 - 0.25 * crossing * crossing;
            s[4 * i] = s[4 * i + 3] = -0.5 * (1 - crossing * crossing) / echoes;
            s[4 * i + 1] = s[4 * i + 2] = 0.75 * crossing / echoes;
        }
    }

    public static Complex[] At(this ScatteringSolver solver, int ports, params double[] frequencies)
    {
        var s = new Complex[frequencies.Length * ports * ports];
        solver(frequencies, s);
        return s;
    }

    /// <summary>The same solver with each entry passed through a function of its frequency and value.</summary>
    public static ScatteringSolver Then(
        this ScatteringSolver solver,
        Func<double, Complex, Complex> change) => (frequencies, s) =>
    {
        solver(frequencies, s);
        for (int i = 0; i < s.Length; i++)
            s[i] = change(frequencies[i / (s.Length / frequencies.Length)], s[i]);
    };

    /// <summary>A fit's largest error on an even grid, and on and beside each of its lines.</summary>
    public static double TrueError(this BandFit fit, ScatteringSolver solver, int points = 401)
    {
        IEnumerable<double> inLines =
            from table in fit.Tables
            from pole in table.Poles.ToArray()
            where -pole.Imaginary < (fit.Band.To - fit.Band.From) / 50
            from offset in new[] { -1.7, -0.6, 0.1, 1.1 }
            select pole.Real + offset * pole.Imaginary;
        double[] f =
        [
            .. FrequencyGrid.Uniform(fit.Band.From, fit.Band.To, points),
            .. inLines.Where(x => x >= fit.Band.From && x <= fit.Band.To),
        ];
        var s = new Complex[f.Length * fit.Ports * fit.Ports];
        fit.Sweep(f, s);
        return Largest(s.Zip(solver.At(fit.Ports, f), (a, b) => (a - b).Magnitude));
    }

    public static Complex[] Resonances(this ModeSet table) =>
        [.. table.Poles.ToArray().Where((pole, n) => !table.Background[n] && table.Band!.Value.Contains(pole.Real))];
}
