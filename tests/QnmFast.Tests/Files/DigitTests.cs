using System.Globalization;
using System.Text;

namespace QnmFast.Tests;

/// <summary>The numbers in a spectrum's rows, against the runtime's own shortest digits.</summary>
public class DigitTests
{
    [Fact]
    public void RowsHaveTheRuntimesDigitsInOrder()
    {
        var random = new Random(1);
        double[] edges =
        [
            0, double.NaN, double.Epsilon, double.MaxValue, double.PositiveInfinity,
            .. Enumerable.Range(-45, 65).Select(n => Parse(Invariant($"1e{n}"))),
            .. Enumerable.Range(-150, 210).Select(n => Math.ScaleB(1, n)),
        ];
        double Any() => Math.ScaleB(1 + random.NextDouble(), random.Next(-140, 55));
        double Short() => Parse(Any().ToString(Invariant($"e{random.Next(16)}"), CultureInfo.InvariantCulture));
        double Dyadic() => Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(30));
        double[] numbers =
        [
            .. edges.SelectMany(x => new[] { x, -x, Math.BitDecrement(x), Math.BitIncrement(x) }),
            .. Enumerable.Range(0, 50_000).SelectMany(_ => new[] { Any(), -Short(), Dyadic() }),
        ];

        using var stream = new MemoryStream();
        new RowFormatter(stream, [.. ",,"u8]).Write(numbers, numbers);
        string[] written = Encoding.ASCII.GetString(stream.ToArray()).Split(',')[..^1];
        double[] twice = [.. numbers.SelectMany(x => new[] { x + 0.0, x + 0.0 })];
        Assert.Equal(twice, written.Select(Parse));

        // The runtime drops a digit that 2⁻²⁵ needs.
        foreach ((double x, string ours) in twice.Zip(written))
        {
            string theirs = x.ToString("R", CultureInfo.InvariantCulture);
            Assert.True(ours == theirs || Parse(theirs) != x, $"{ours} is not {theirs}");
        }
    }

    [Fact]
    public void AFullDiskStopsEveryThread()
    {
        double[] numbers = FrequencyGrid.Uniform(0, 1, 300_000);
        using var small = new MemoryStream(new byte[1_000_000]);
        Assert.Throws<NotSupportedException>(() => new RowFormatter(small, [.. ",,"u8]).Write(numbers, numbers));
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
