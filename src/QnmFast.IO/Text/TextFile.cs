using System.Text;
using System.Text.Unicode;

namespace QnmFast.IO;

/// <summary>A user's file as lines of text. Every reader starts here, so encodings and size limits are dealt with once.</summary>
internal sealed class TextFile
{
    public const int MaxBytes = 256 << 20;
    public const int MaxLineLength = 1 << 20;
    public const int MaxLines = 10_000_000;

    public TextFile(string path, ReadOnlySpan<byte> bytes)
    {
        Path = path;

        // DOS tools end a file with Ctrl-Z.
        ReadOnlySpan<char> text = Decode(bytes).AsSpan().Trim('\uFEFF').TrimEnd('\u001A');
        if (text.IsWhiteSpace())
            throw Error(0, "the file is empty.");
        while (!text.IsEmpty)
        {
            int end = text.IndexOfAny('\r', '\n');
            ReadOnlySpan<char> line = end < 0 ? text : text[..end];
            if (line.ContainsAnyInRange('\0', '\b') || line.ContainsAnyInRange('\u000E', '\u001A'))
                throw Error(Lines.Count + 1, "this is a binary file, not text. From a spreadsheet, save as CSV.");
            if (line.Length > MaxLineLength || Lines.Count == MaxLines)
                throw Error(Lines.Count + 1, Invariant($"the limits are {MaxLineLength} characters a line and {MaxLines} lines."));
            Lines.Add(line.ToString());
            text = text[line.Length..];
            text = text[(text.StartsWith("\r\r\n") ? 3 : text.StartsWith("\r\n") ? 2 : Math.Min(1, text.Length))..];
        }
    }

    public string Path { get; }

    public List<string> Lines { get; } = [];

    public static TextFile Open(string path)
    {
        try
        {
            // A pipe has no length, so the limit is also checked while reading.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            long length = stream.CanSeek ? stream.Length : 0;
            using var bytes = new MemoryStream(length <= MaxBytes ? (int)length : 0);
            byte[] buffer = new byte[1 << 16];
            for (int read; length <= MaxBytes && (read = stream.Read(buffer)) > 0; length = bytes.Length)
                bytes.Write(buffer, 0, read);
            return length <= MaxBytes
                ? new TextFile(path, bytes.GetBuffer().AsSpan(0, (int)bytes.Length))
                : throw new InputException(path, 0, Invariant($"the file is larger than the limit of {MaxBytes >> 20} MiB."));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                path,
                0,
                Directory.Exists(path) ? "this is a folder, not a file."
                    : File.Exists(path) ? error.Message
                    : "no such file.");
        }
    }

    /// <summary>A user's text made safe for a message: short, and free of terminal control codes.</summary>
    public static string Quote(string text) => $"\"{OneLine(text.Length > 60 ? text[..60] + "…" : text)}\"";

    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\uFFFE' ? ' ' : c));

    public InputException Error(int line, string cause) => new(Path, line, cause);

    private static string Decode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(bytes),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes),

        // Numbers and names are ASCII in every code page, so a wrong guess here can only misspell a label.
        _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes),
    };
}
