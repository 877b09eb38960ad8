namespace QnmFast.Benchmarks;

/// <summary>The seeded problems that every contender gets, and the check of their answers.</summary>
internal static class Inputs
{
    /// <summary>One mode in each of equal slots from 0 to 1, a tenth of a slot wide on average.</summary>
    public static (Complex[] Poles, Complex[] Couplings) Designs(int count, int modes, int ports)
    {
        var random = new Random(modes);
        return (
            [
                .. Enumerable
                    .Range(0, count * modes)
                    .Select(
                        n =>
                            new Complex(
                                n % modes + 0.1 + 0.8 * random.NextDouble(),
                                -0.02 - 0.16 * random.NextDouble()) / modes),
            ],
            [
                .. Enumerable.Range(0, count * modes * ports)
                    .Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)),
            ]);
    }

    public static ModeSet General(int modes, int ports)
    {
        (Complex[] poles, Complex[] couplings) = Designs(1, modes, ports);
        return new ModeSet(poles, couplings, ports);
    }

    /// <summary>Modes spread evenly from 0 to 1, with decays of 0.05 to 0.25 of their spacing.</summary>
    /// <remarks>
    /// Each couples along one of P real, orthogonal directions, which makes S reciprocal at any size without tuning.
    /// </remarks>
    public static ModeSet Reciprocal(int modes, int ports = 2)
    {
        var random = new Random(modes);
        Complex[] poles =
        [
            .. Enumerable.Range(0, modes).Select(n => new Complex(n + 0.5, -0.05 - 0.2 * random.NextDouble()) / modes),
        ];
        Complex Cosine(int i) => double.CosPi(i / ports % ports * (i % ports + 0.5) / ports);
        return new ModeSet(poles, [.. Enumerable.Range(0, modes * ports).Select(Cosine)], ports);
    }

    /// <summary>The same poles with half as much decay again.</summary>
    public static Complex[] Absorbing(ReadOnlySpan<Complex> poles) =>
        [.. poles.ToArray().Select(w => new Complex(w.Real, 1.5 * w.Imaginary))];

    public static Complex[] Residues(ScatteringModel model)
    {
        int entries = model.Ports * model.Ports;
        var residues = new Complex[model.Poles.Length * entries];
        for (int n = 0; n < model.Poles.Length; n++)
            model.GetResidue(n, residues.AsSpan(n * entries, entries));
        return residues;
    }

    public static Action CheckedFoldedC(ScatteringModel model, double[] grid, Complex[] s)
    {
        var expected = new Complex[s.Length];
        model.Sweep(grid, expected);
        Action folded = CPeer.Folded(model, grid, s);
        folded();
        Check("The folded C", expected, s);
        return folded;
    }

    public static void Check(
        string contender,
        ReadOnlySpan<Complex> expected,
        ReadOnlySpan<Complex> actual,
        double tolerance = 1e-12)
    {
        for (int i = 0; i < expected.Length; i++)
        {
            if (!((expected[i] - actual[i]).Magnitude <= tolerance))
                throw new InvalidOperationException($"{contender} gives {actual[i]} at {i}, not {expected[i]}.");
        }
    }
}
