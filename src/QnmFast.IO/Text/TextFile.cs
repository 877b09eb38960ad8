namespace QnmFast.IO;

/// <summary>A user's file as a list of lines: all of them, or the first of a <see cref="TextStream"/>.</summary>
internal sealed class TextFile(string path)
{
    public const int MaxBytes = 256 << 20;
    public const int MaxLines = 10_000_000;

    public string Path => path;

    public List<string> Lines { get; } = [];

    public static TextFile Open(string path)
    {
        using var stream = new TextStream(path, LineReader.Open(path, sample: MaxBytes));
        return stream.Whole();
    }

    /// <summary>A user's text made safe for a message: short, and free of terminal control codes.</summary>
    public static string Quote(string text) => $"\"{OneLine(text.Length > 60 ? text[..60] + "…" : text)}\"";

    /// <summary>The first few of many things, for a message.</summary>
    public static string Few<T>(IEnumerable<T> items, int most = 8) =>
        string.Join(", ", items.Take(most + 1).Select((item, i) => i < most ? Invariant($"{item}") : "…"));

    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\uFFFE' ? ' ' : c));

    public InputException Error(int line, string cause) => new(Path, line, cause);
}
