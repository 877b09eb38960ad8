using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>Lossy devices solved directly, and the noise of an analyser.</summary>
internal static class Networks
{
    /// <summary>
    /// Resonators with real couplings W and their own loss: S = −I + 2i·Wᵗ(f − H + i·W·Wᵗ)⁻¹W, behind cables.
    /// </summary>
    public static Complex[] Resonators(
        Random random,
        double[] frequencies,
        int count,
        int ports,
        double loss = 0.1,
        double cable = 0)
    {
        double from = frequencies.Min(), spacing = (frequencies.Max() - from) / count;
        var w = Matrix<Complex>.Build.Dense(count, ports, (_, _) =>
            Normal.Sample(random, 0, Math.Sqrt(0.15 * spacing / ports)));
        Complex[] own =
        [
            .. Enumerable.Range(0, count)
                .Select(n =>
                    new Complex(from + spacing * (n + 0.2 + 0.6 * random.NextDouble()), -loss * 0.15 * spacing)),
        ];
        Matrix<Complex> system =
            Matrix<Complex>.Build.DenseOfDiagonalArray(own) - Complex.ImaginaryOne * w * w.Transpose();
        double[] delays = [.. Enumerable.Range(0, ports).Select(_ => cable * (0.5 + random.NextDouble()))];
        IEnumerable<Complex> At(double f)
        {
            Matrix<Complex> s =
                2 * Complex.ImaginaryOne * w.Transpose()
                    * (Matrix<Complex>.Build.DenseIdentity(count) * f - system).Solve(w);
            return Enumerable.Range(0, ports * ports).Select(e => (p: e / ports, q: e % ports))
                .Select(e => (s[e.p, e.q] - (e.p == e.q ? 1 : 0)) * Delay(f, delays[e.p] + delays[e.q]));
        }

        return [.. frequencies.SelectMany(At)];
    }

    /// <summary>
    /// A ladder of series and shunt elements between ports of 1 Ω, by chain matrices; each gives its impedance or
    /// admittance.
    /// </summary>
    public static Complex[] Ladder(
        double[] frequencies,
        params Func<Complex, Complex>[] elements) => [.. frequencies.SelectMany(f =>
    {
        (Complex a, Complex b, Complex c, Complex d) = (1, 0, 0, 1);
        foreach ((int k, var element) in elements.Index())
        {
            Complex value = element(new Complex(0, -f));
            (a, b, c, d) = k % 2 == 0 ? (a, a * value + b, c, c * value + d) : (a + b * value, b, c + d * value, d);
        }

        Complex sum = a + b + c + d;
        return new[] { (a + b - c - d) / sum, 2 / sum, 2 / sum, (b - a - c + d) / sum };
    })];

    /// <summary>
    /// A Butterworth band-pass filter of order 5 around f = 1, whose resonators have the unloaded Q 500.
    /// </summary>
    public static Complex[] BandPass(double[] frequencies, double bandwidth = 0.1) => Ladder(
        frequencies,
        [
            .. Enumerable.Range(0, 5)
                .Select(k => (Func<Complex, Complex>)(s =>
                    2 * Math.Sin((2 * k + 1) * Math.PI / 10) / bandwidth * (s + 1 / s + 0.002))),
        ]);

    public static Complex Delay(double frequency, double delay) =>
        Complex.FromPolarCoordinates(1, Math.Tau * frequency * delay);

    public static Complex[] Noisy(this Complex[] s, Random random, double rms) =>
        Array.ConvertAll(s, value =>
            value + rms / Math.Sqrt(2) * new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)));

    public static double RmsFrom(this Complex[] s, Complex[] other) =>
        Math.Sqrt(s.Zip(other, (a, b) => Math.Pow((a - b).Magnitude, 2)).Average());

    /// <summary>By Math.NET, on a grid from zero to far past the poles and through each line.</summary>
    public static double GainOnGrid(ModeSet modes)
    {
        double top = modes.Poles.ToArray().Max(pole => pole.Magnitude);
        IEnumerable<double> inLines = modes.Poles.ToArray()
            .Distinct()
            .SelectMany(pole => FrequencyGrid.Uniform(-4, 4, 41).Select(x => pole.Real + x * pole.Imaginary));
        Complex[] s = modes.Sweep([.. FrequencyGrid.Uniform(0, 3 * top, 1000), .. inLines, 1e6 * top]);
        return Expect.Largest(
            s.Chunk(modes.Ports * modes.Ports)
                .Select(m => Matrix<Complex>.Build.Dense(modes.Ports, modes.Ports, m).L2Norm()));
    }
}
