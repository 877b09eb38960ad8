namespace QnmFast.IO;

/// <summary>A user's own words, made safe to show.</summary>
public static class UserText
{
    private const int LongestQuote = 60;

    /// <summary>In quotation marks for a message: short, and free of terminal control codes.</summary>
    public static string Quote(string text) =>
        $"\"{OneLine(text.Length > LongestQuote ? text[..LongestQuote] + "…" : text)}\"";

    /// <summary>With a space for each line break and control code.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\uFFFE' ? ' ' : c));

    /// <summary>The unit of time that goes with a frequency unit, such as ns for GHz.</summary>
    public static string TimeUnit(string? unit) => unit switch
    {
        "Hz" => "s",
        "kHz" => "ms",
        "MHz" => "µs",
        "GHz" => "ns",
        "THz" => "ps",
        null => "1/unit of the input",
        _ => unit.Split('/') is [var above, var below] ? $"{below}/{above}" : $"1/{unit}",
    };

    /// <summary>The first few of many things, for a message.</summary>
    internal static string Few<T>(IEnumerable<T> items, int most = 8) =>
        string.Join(", ", items.Take(most + 1).Select((item, i) => i < most ? Invariant($"{item}") : "…"));
}
