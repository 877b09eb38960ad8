using System.Globalization;

namespace QnmFast.Tests;

/// <summary>Parameters and references, against the closed forms of a T of three impedances, in exp(+jωt).</summary>
public class ImpedanceTests : Workspace
{
    // Not reciprocal, so that a transposed matrix shows.
    private static readonly Complex Z11 = new(80, 30), Z12 = new(20, -15), Z21 = new(35, 5), Z22 = new(45, -60);
    private static readonly Complex Determinant = Z11 * Z22 - Z12 * Z21;

    [Theory]
    [InlineData('Z')]
    [InlineData('Y')]
    [InlineData('H')]
    [InlineData('G')]
    public void EveryParameterGivesTheSameS(char parameter)
    {
        // The matrix in ohms and siemens, and the power of the reference that version 1 multiplies each entry by.
        (Complex[] matrix, int[] powers) = parameter switch
        {
            'Z' => (new[] { Z11, Z12, Z21, Z22 }, new[] { -1, -1, -1, -1 }),
            'Y' => ([Z22 / Determinant, -Z12 / Determinant, -Z21 / Determinant, Z11 / Determinant], [1, 1, 1, 1]),
            'H' => ([Determinant / Z22, Z12 / Z22, -Z21 / Z22, 1 / Z22], [-1, 0, 0, 1]),
            _ => ([1 / Z11, -Z12 / Z11, Z21 / Z11, Determinant / Z11], [1, 0, 0, -1]),
        };
        Complex[] normalized = [.. matrix.Zip(powers, (entry, power) => entry * Math.Pow(75, power))];
        var first = Spectrum.Read(Save("a.s2p", $"# {parameter} RI R 75\n{Row(1, normalized)}"));
        Near(Conjugated(PowerWaves(75, 75)), first.S.ToArray(), 1e-15);
        Assert.Contains(
            $"{parameter} parameters, which are converted to S on 75 Ω",
            Assert.Single(first.Notes),
            StringComparison.Ordinal);

        string keywords =
            "[Number of Ports] 2\n[Two-Port Data Order] 21_12\n[Number of Frequencies] 1\n[Reference] 20 90\n[Network "
            + "Data]\n";
        var second = Spectrum.Read(Save("a.ts", $"[Version] 2.0\n# {parameter} RI\n{keywords}{Row(1, matrix)}"));
        Near(Conjugated(PowerWaves(20, 90)), second.S.ToArray(), 1e-15);
    }

    [Fact]
    public void ComplexReferenceIsMovedToItsRealPart()
    {
        var spectrum =
            Spectrum.Read(Save("a.s2p", $"# S RI R (40-20j)\n{Row(1, PowerWaves(new(40, -20), new(40, -20)))}"));
        Near(Conjugated(PowerWaves(40, 40)), spectrum.S.ToArray(), 1e-15);
        Assert.Equal([40, 40], spectrum.References);
        Assert.Contains("power waves", Assert.Single(spectrum.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void PortImpedancesThatVaryAreKeptThroughAFileAndUsedToRenormalize()
    {
        Complex[][] own = [[new(480, 3), new(0, 29)], [400, new(240, -8)]];
        string Block(int f) => Row(f + 1, TravelingWaves(own[f][0], own[f][1]))
            + Invariant($"! Gamma 0 1 0 1\n! Port Impedance{own[f][0].Real} {own[f][0].Imaginary} 0 0\n! 0 0 ")
            + Invariant($"{own[f][1].Real} ")
                + Invariant($"{own[f][1].Imaginary}\n");
        string path = Save("a.s2p", $"# S RI\n{Block(0)}{Block(1)}");
        Near(Conjugated([.. own.SelectMany(z => TravelingWaves(z[0], z[1]))]), Spectrum.Read(path).S.ToArray(), 0);

        Succeed("convert", path, "-o", PathOf("b.ts"));
        Assert.Equal(Conjugated([.. own[0], .. own[1]]), Spectrum.Read(PathOf("b.ts")).PortImpedances.ToArray());
        Succeed("convert", PathOf("b.ts"), "--renormalize", "50,75", "-o", PathOf("c.s2p"));
        var moved = Spectrum.Read(PathOf("c.s2p"));
        Assert.Equal([50, 75], moved.References);
        Near(Conjugated([.. PowerWaves(50, 75), .. PowerWaves(50, 75)]), moved.S.ToArray(), 1e-14);
    }

    [Fact]
    public void SpectraAndTablesMeetOnOneReference()
    {
        string Sweep(double r1, double r2) => Save(
            Invariant($"{r1}.s2p"),
            Invariant($"# S RI R {r1} {r2}\n")
                + string.Concat(Enumerable.Range(1, 12).Select(f => Row(f, PowerWaves(r1, r2)))));
        void Agree(string first, string second)
        {
            Outcome outcome = Run("compare", first, second);
            Assert.Contains("is renormalized from 50 Ω to 20, 90 Ω", outcome.Messages, StringComparison.Ordinal);
            string[] rows = outcome.Output.Split('\n')[1..^1];
            Assert.Equal(4, rows.Length);
            AtMost(1e-12, Largest(rows.Select(row => double.Parse(row.Split(',')[2], CultureInfo.InvariantCulture))));
        }

        Agree(Sweep(20, 90), Sweep(50, 50));
        Succeed("fit", Sweep(20, 90), "-o", PathOf("t.csv"));
        Agree(PathOf("t.csv"), Sweep(50, 50));
        Succeed("sweep", PathOf("t.csv"), "--points", "2", "-o", PathOf("again.s2p"));
        Assert.Equal([20, 90], Spectrum.Read(PathOf("again.s2p")).References);
    }

    [Fact]
    public void ReferenceOnlyLabelsAndSaysSo()
    {
        string path = Save("a.s2p", $"# S RI R 50\n{Row(1, PowerWaves(50, 50))}");
        Assert.Contains(
            "use --renormalize",
            Run("convert", path, "--reference", "75", "-o", PathOf("b.s2p")).Messages,
            StringComparison.Ordinal);
        Assert.Equal(Spectrum.Read(path).S.ToArray(), Spectrum.Read(PathOf("b.s2p")).S.ToArray());
        Refuse(
            "every entry",
            "convert",
            Save("a.s2p", "# S RI\n1 0.1 0 0.5 0 0 0 0 0\n"),
            "--renormalize",
            "75",
            "-o",
            PathOf("b.s2p"));
        Refuse("give --reference", "convert", Save("a.csv", "frequency,s11_re,s11_im\n1,0,0\n"), "--renormalize", "75");
    }

    /// <summary>Frickey's two-port formulas (IEEE Trans. MTT 42, 205, 1994), row by row.</summary>
    private static Complex[] PowerWaves(Complex a, Complex b) =>
        Waves(a, b, Complex.Conjugate(a), Complex.Conjugate(b), Math.Sqrt(a.Real * b.Real));

    private static Complex[] TravelingWaves(Complex a, Complex b) =>
        Waves(a, b, a, b, Complex.Sqrt(a) * Complex.Sqrt(b));

    private static Complex[] Waves(Complex a, Complex b, Complex backA, Complex backB, Complex root)
    {
        Complex denominator = (Z11 + a) * (Z22 + b) - Z12 * Z21;
        Complex[] numerators =
            [
                (Z11 - backA) * (Z22 + b) - Z12 * Z21,
                2 * Z12 * root,
                2 * Z21 * root,
                (Z11 + a) * (Z22 - backB) - Z12 * Z21,
            ];
        return Array.ConvertAll(numerators, numerator => numerator / denominator);
    }

    private static Complex[] Conjugated(Complex[] values) => Array.ConvertAll(values, Complex.Conjugate);

    private static string Row(double frequency, Complex[] m) =>
        Invariant($"{frequency} ")
        + Invariant($"{string.Join(' ', Transposed(m, 2).Select(z => Invariant($"{z.Real} {z.Imaginary}")))}\n");
}
