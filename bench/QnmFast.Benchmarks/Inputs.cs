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
                    .Select(n => new Complex(n % modes + 0.1 + 0.8 * random.NextDouble(), -0.02 - 0.16 * random.NextDouble()) / modes),
            ],
            [.. Enumerable.Range(0, count * modes * ports).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))]);
    }

    public static ModeSet General(int modes, int ports)
    {
        (Complex[] poles, Complex[] couplings) = Designs(1, modes, ports);
        return new ModeSet(poles, couplings, ports);
    }

    /// <summary>A mirror-symmetric two-port, which is reciprocal at any size without tuning.</summary>
    public static ModeSet Reciprocal(int modes) =>
        new(Designs(1, modes, 2).Poles, [.. Enumerable.Range(0, 2 * modes).Select(i => new Complex(i % 4 == 3 ? -1 : 1, 0))], 2);

    public static Complex[] Residues(ScatteringModel model)
    {
        int entries = model.Ports * model.Ports;
        var residues = new Complex[model.Poles.Length * entries];
        for (int n = 0; n < model.Poles.Length; n++)
            model.GetResidue(n, residues.AsSpan(n * entries, entries));
        return residues;
    }

    public static void Check(string contender, ReadOnlySpan<Complex> expected, ReadOnlySpan<Complex> actual, double tolerance = 1e-12)
    {
        for (int i = 0; i < expected.Length; i++)
        {
            if (!((expected[i] - actual[i]).Magnitude <= tolerance))
                throw new InvalidOperationException($"{contender} gives {actual[i]} at {i}, not {expected[i]}.");
        }
    }
}
