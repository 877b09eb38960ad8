using QnmFast.Fitting;

namespace QnmFast.Families;

/// <summary>S at one point: its parameters, and then its frequency.</summary>
internal sealed record FamilySample(double[] Point, Complex[] S)
{
    public bool IsFinite => Array.TrueForAll(Point, double.IsFinite) && Array.TrueForAll(S, Complex.IsFinite);

    public string Place => $"({string.Join(", ", Point.Select(value => Invariant($"{value}")))})";

    public Miss MissOf(Patch patch) => new(Sample.Distance(patch.S(Point), S), Point);
}

/// <summary>An error in S, and the point where it was found.</summary>
internal sealed record Miss(double Size, double[] Point)
{
    /// <summary>NaN is the largest of all.</summary>
    public static Miss Worst(params IEnumerable<Miss> misses) =>
        misses.MaxBy(miss => double.IsNaN(miss.Size) ? double.PositiveInfinity : miss.Size)!;
}
