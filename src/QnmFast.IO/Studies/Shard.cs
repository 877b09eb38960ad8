namespace QnmFast.IO;

/// <summary>One of a study's equal, consecutive shares, numbered from 1.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public const int MaxCount = 1_000_000;

    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text) =>
        TryParse(text, "/")
        ?? throw new ArgumentException($"A shard is i/n, with i from 1 to n, not {UserText.Quote(text)}.");

    public static Shard? TryParse(string text, string separator) =>
        text.Split(separator) is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1
        && number <= count
        && count <= MaxCount
            ? new Shard(number, count)
            : null;

    public (long First, long End) Range(long designs) =>
        ((long)((Int128)designs * (Number - 1) / Count), (long)((Int128)designs * Number / Count));

    public override string ToString() => Invariant($"{Number}/{Count}");
}
