using System.Text;
using System.Text.Unicode;

namespace QnmFast.IO;

/// <summary>
/// A stream as lines of text. Every reader starts here, so encodings and line ends are dealt with once.
/// </summary>
internal sealed class LineReader : IDisposable
{
    public const int MaxLineLength = 1 << 20;

    private const int PieceLength = 1 << 16;

    private readonly string path;
    private readonly Stream stream;
    private readonly MemoryStream start = new();
    private readonly Decoder decoder;
    private readonly byte[] bytes = new byte[PieceLength];
    private char[] text = new char[4 * PieceLength];
    private int position, end;
    private bool exhausted;

    /// <param name="path">The name for messages.</param>
    /// <param name="stream">The bytes, which are read once, so they may come from a pipe.</param>
    /// <param name="sample">How many of them to judge the encoding by.</param>
    public LineReader(string path, Stream stream, int sample)
    {
        this.path = path;
        this.stream = stream;
        int read;
        while ((read = Read(stream)) > 0 && start.Length + read <= sample)
            start.Write(bytes, 0, read);
        start.Write(bytes, 0, read);
        start.Position = 0;

        // A sample may end inside a character.
        ReadOnlySpan<byte> seen = start.GetBuffer().AsSpan(0, (int)start.Length);
        decoder =
            EncodingOf(read == 0 ? seen : seen[..(seen.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)]).GetDecoder();
    }

    /// <summary>The number of the last line that was read, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The bytes taken from the stream so far.</summary>
    public long Length { get; private set; }

    public static LineReader Open(string path, int sample)
    {
        string physical = path;
        try
        {
            physical = PhysicalPath.ToOpen(path);
            return new LineReader(
                path, new FileStream(physical, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0), sample);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (Directory.Exists(physical))
                throw new InputException(path, 0, "this is a folder, not a file.");
            throw new InputException(path, 0, File.Exists(physical) ? error.Message : "no such file.");
        }
    }

    /// <summary>The next line without its end; null after the last.</summary>
    public string? Next()
    {
        // The longest line end is "\r\r\n".
        int length;
        while (((length = Pending.IndexOfAny('\r', '\n')) < 0 || length + 3 > Pending.Length) && !exhausted)
            Refill();

        // DOS tools end a file with Ctrl-Z.
        ReadOnlySpan<char> line = length < 0 ? Pending.TrimEnd('\uFEFF').TrimEnd('\u001A') : Pending[..length];
        if (length < 0 && line.IsEmpty)
            return null;
        ReadOnlySpan<char> after = Pending[line.Length..];
        int lineEnd = after switch
        {
            ['\r', '\r', '\n', ..] => 3,
            ['\r', '\n', ..] => 2,
            _ => 1,
        };
        position = length < 0 ? end : position + length + lineEnd;

        if (Line == int.MaxValue - 1 || line.Length > MaxLineLength)
            throw TooLong();
        Line++;
        if (line.ContainsAnyInRange('\0', '\b') || line.ContainsAnyInRange('\u000E', '\u001A'))
            throw Binary(Line);
        return (Line == 1 ? line.TrimStart('\uFEFF') : line).ToString();
    }

    public void Dispose() => stream.Dispose();

    private ReadOnlySpan<char> Pending => text.AsSpan(position..end);

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,

        // Numbers and names are ASCII in every code page, so a wrong guess here can only misspell a label.
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };

    private void Refill()
    {
        if (Pending.Length > MaxLineLength + 3)
            throw Pending.Contains('\0') ? Binary(Line + 1) : TooLong();
        Pending.CopyTo(text);
        end -= position;
        position = 0;
        if (text.Length - end < 2 * PieceLength)
            Array.Resize(ref text, 2 * text.Length);
        int read = start.Position < start.Length ? start.Read(bytes) : Read(stream);
        exhausted = read == 0;
        end += decoder.GetChars(bytes.AsSpan(0, read), text.AsSpan(end), flush: exhausted);
    }

    private int Read(Stream source)
    {
        int read = source.Read(bytes);
        Length += read;
        return read;
    }

    private InputException Binary(int line) =>
        new(path, line, "this is a binary file, not text. From a spreadsheet, save as CSV.");

    private InputException TooLong() =>
        new(
            path,
            Line + 1,
            Invariant($"the limits are {MaxLineLength} characters a line and {int.MaxValue - 1} lines."));
}
