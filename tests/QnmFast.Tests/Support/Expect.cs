namespace QnmFast.Tests;

/// <summary>Numerical assertions. Each is written as "error ≤ tolerance", which NaN fails.</summary>
internal static class Expect
{
    public static void AtMost(double limit, double actual) =>
        Assert.True(actual <= limit, Invariant($"{actual:g4} is not at most {limit:g4}"));

    public static void Near(Complex expected, Complex actual, double tolerance) =>
        Assert.True(
            (expected - actual).Magnitude <= tolerance,
            Invariant($"{actual} is not within {tolerance:g2} of {expected}"));

    public static void Near(Complex[] expected, Complex[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        AtMost(tolerance, Largest(expected.Zip(actual, (a, b) => (a - b).Magnitude)));
    }

    public static void Says(string text, string words) => Assert.Contains(words, text, StringComparison.Ordinal);

    public static void Says(IEnumerable<string> lines, string words) => Says(string.Join('\n', lines), words);

    /// <summary>Unlike LINQ's Max, this gives NaN if any value is NaN.</summary>
    public static double Largest(IEnumerable<double> values) => values.Aggregate(Math.Max);

    public static void Unitary(Complex[] s, int ports, double tolerance = 1e-12) =>
        AtMost(
            tolerance,
            Largest(
                from matrix in s.Chunk(ports * ports)
                from p in Enumerable.Range(0, ports)
                from q in Enumerable.Range(0, ports)
                select Enumerable
                    .Range(0, ports)
                    .Aggregate(
                        new Complex(p == q ? -1 : 0, 0),
                        (sum, r) => sum + Complex.Conjugate(matrix[r * ports + p]) * matrix[r * ports + q])
                    .Magnitude));

    public static Complex[] Transposed(Complex[] s, int ports) =>
        [
            .. s.Chunk(ports * ports)
                .SelectMany(matrix => matrix.Select((_, i) => matrix[i % ports * ports + i / ports])),
        ];

    /// <summary>
    /// The least that a call allocates over a few tries: the runtime's own one-off work does not count.
    /// </summary>
    public static void NoAllocation(Action call) => Assert.Equal(0, Enumerable.Range(0, 4).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        call();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }));

    /// <summary>What a user's machine may lack, CI must have.</summary>
    public static void Available(bool present, string what)
    {
        Assert.SkipWhen(
            !present && Environment.GetEnvironmentVariable("QNMFAST_TEST_ALL") != "1", $"{what} is not installed");
        Assert.True(present, $"{what} is not installed");
    }
}
