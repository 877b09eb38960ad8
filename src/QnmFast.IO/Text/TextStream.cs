namespace QnmFast.IO;

/// <summary>A file whose first lines are kept, to tell its layout by, and whose others pass by once.</summary>
internal sealed class TextStream : IDisposable
{
    private const int HeadLines = 2 * Dialect.MostLinesAboveHeader, EncodingSample = 1 << 20;

    private readonly LineReader reader;

    public TextStream(string path, LineReader reader)
    {
        this.reader = reader;
        Head = new TextFile(path);
        try
        {
            int filled = 0;
            while (filled < HeadLines && Keep())
                filled += string.IsNullOrWhiteSpace(Head.Lines[^1]) ? 0 : 1;
            if (filled == 0)
                throw Head.Error(0, "the file is empty.");
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public TextFile Head { get; }

    public static TextStream Open(string path) => new(path, LineReader.Open(path, EncodingSample));

    /// <summary>Every line, from the first. It can be enumerated once.</summary>
    public IEnumerable<string> Lines()
    {
        foreach (string line in Head.Lines)
            yield return line;
        while (reader.Next() is { } line)
            yield return line;
    }

    /// <summary>Reads the rest into the head.</summary>
    public TextFile Whole()
    {
        while (Keep())
        {
        }

        return Head;
    }

    public void Dispose() => reader.Dispose();

    private bool Keep()
    {
        if (reader.Length > TextFile.MaxBytes || reader.Line > TextFile.MaxLines)
            throw Head.Error(
                0,
                Invariant($"the file is larger than the limit of {TextFile.MaxBytes >> 20} MiB or ")
                    + Invariant($"{TextFile.MaxLines} lines."));
        if (reader.Next() is not { } line)
            return false;
        Head.Lines.Add(line);
        return true;
    }
}
