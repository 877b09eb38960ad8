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

    public InputException Error(int line, string cause) => new(Path, line, cause);

    /// <summary>JSON from code, under a name for its errors.</summary>
    public static TextFile Of(string name, string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        var text = new TextFile(name);
        text.Lines.AddRange(json.ReplaceLineEndings("\n").Split('\n'));
        return text;
    }
}
