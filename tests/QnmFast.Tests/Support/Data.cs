using System.Globalization;
using CsCheck;

namespace QnmFast.Tests;

/// <summary>Reference files and seeded random modes.</summary>
internal static class Data
{
    public static VectorWidth[] Widths { get; } =
    [.. Enum.GetValues<VectorWidth>().Where(width => width != VectorWidth.Auto && Hardware.Supports(width))];

    public static string PathOf(string name) => Path.Join(AppContext.BaseDirectory, "data", name);

    public static ModeSet Modes(string name) => ModeTable.Read(PathOf(name + ".csv")).Modes;

    /// <summary>A plain parser, so that the product's readers are not checked against themselves.</summary>
    public static double[][] Rows(string csv) =>
        [
            .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];

    public static (double[] Frequencies, Complex[] S) ParseSpectrum(string csv) =>
        (
            [.. Rows(csv).Select(row => row[0])],
            [.. Rows(csv).SelectMany(row => row.Skip(1).Chunk(2).Select(pair => new Complex(pair[0], pair[1])))]);

    public static (double[] Frequencies, Complex[] S) Spectrum(string name) =>
        ParseSpectrum(File.ReadAllText(PathOf(name + ".csv")));

    public static Complex[] Sweep(this ScatteringModel model, params double[] frequencies)
    {
        var s = new Complex[frequencies.Length * model.Ports * model.Ports];
        model.Sweep(frequencies, s);
        return s;
    }

    public static Complex[] Sweep(this ModeSet modes, params double[] frequencies) =>
        ScatteringModel.Create(modes).Sweep(frequencies);

    public static Complex[] At(this ScatteringModel model, Complex frequency)
    {
        var s = new Complex[model.Ports * model.Ports];
        model.Evaluate(frequency, s);
        return s;
    }

    public static double Between(this Random random, double from, double to) =>
        from + (to - from) * random.NextDouble();

    /// <summary>Even in the logarithm.</summary>
    public static double Decades(this Random random, double from, double to) =>
        Math.Exp(random.Between(Math.Log(from), Math.Log(to)));

    public static Complex NextComplex(this Random random) =>
        new(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);

    /// <summary>
    /// One mode in each of equal slots from 0 to 1, with decays up to <paramref name="overlap"/> slots.
    /// </summary>
    public static ModeSet RandomModes(Random random, int count, int ports, double overlap = 0.3, bool mirror = true) =>
        new(
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(
                        n =>
                            new Complex(
                                n + 0.1 + 0.8 * random.NextDouble(),
                                -overlap * (0.05 + 0.95 * random.NextDouble())) / count),
            ],
            [.. Enumerable.Range(0, count * ports).Select(_ => random.NextComplex())],
            ports,
            new() { Mirror = mirror });

    /// <summary>
    /// Checks a property on the same cases at every run. CsCheck's own seed fixes only the first case.
    /// </summary>
    public static void ForAll<T>(Gen<T> generator, int cases, Action<T> property)
    {
        var source = new PCG(1, 2021);
        for (int i = 0; i < cases; i++)
            property(generator.Generate(source, null, out _));
    }
}
