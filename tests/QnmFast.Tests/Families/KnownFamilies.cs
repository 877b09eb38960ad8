using QnmFast.LinearAlgebra;

namespace QnmFast.Tests;

/// <summary>Devices whose S and poles are known in closed form at any parameters.</summary>
internal static class KnownFamilies
{
    public delegate Complex[] Device(double[] parameters, double frequency);

    public static FamilySolver Solver(Device device, int parameters) => (points, s) =>
        points.ToArray().Chunk(parameters + 1).SelectMany(point => device(point[..^1], point[^1])).ToArray().CopyTo(s);

    /// <summary>Coupled-mode theory: S = I − i·Wᵗ(f − H + i·WWᵗ/2)⁻¹·W.</summary>
    public static Complex[] Coupled(Matrix<Complex> h, Matrix<Complex> w, double frequency)
    {
        Matrix<Complex> radiation = w.Times(w.Transpose()), states = w.Copy();
        Complex Entry(int m, int n) => (m == n ? frequency : 0) - h[m, n] + radiation[m, n] * new Complex(0, 0.5);
        Matrix.From(h.Rows, h.Rows, Entry).SolveInPlace(states);
        Matrix<Complex> response = w.Transpose().Times(states);
        int ports = w.Columns;
        return Matrix.From(ports, ports, (q, p) => (p == q ? 1 : 0) - Complex.ImaginaryOne * response[p, q]).Data;
    }

    /// <summary>
    /// An even mode at 1 + p/10 and an odd one at 1.05 − p/10, which cross at p = 1/4. The odd one is bound at p = 0.
    /// </summary>
    public static Complex[] Crossing(double[] p, double frequency) => Coupled(
        new(2, 2, [1 + p[0] / 10, 0, 0, 1.05 - p[0] / 10]),
        new(2, 2, [0.03, 0.06 * p[0], 0.03, -0.06 * p[0]]),
        frequency);

    public static Complex[] Sweep(this Family family, double[] parameters, double[] frequencies)
    {
        var s = new Complex[frequencies.Length * family.Ports * family.Ports];
        family.Sweep(parameters, frequencies, s);
        return s;
    }

    public static double[] RandomDesign(this Family family, Random random) =>
        [.. family.Parameters.Select(range => random.Between(range.From, range.To))];

    /// <summary>Even points, and the middle and flanks of each line that the family claims to resolve.</summary>
    public static double[] Probes(this Family family, IEnumerable<Complex> poles, int even = 101) =>
    [
        .. FrequencyGrid.Uniform(family.Band.From, family.Band.To, even),
        .. FrequencyGrid.InLines([.. poles.Where(pole => -pole.Imaginary >= family.NarrowestDecay)])
            .Where(f => f >= family.Band.From && f <= family.Band.To),
    ];
}
