namespace QnmFast.IO;

/// <summary>
/// A stream whose failures name the file that the user asked for, where the system would name a temporary one or none.
/// </summary>
internal sealed class NamedOutput(Stream inner, string name) : Stream
{
    /// <summary>Hears of the bytes of each write.</summary>
    public Action<int>? Wrote { get; init; }

    public override bool CanRead => false;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => inner.CanWrite;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    /// <summary>.NET reports a file that passes the system's limit on size as an argument out of range.</summary>
    public static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    /// <summary>It keeps the system's code, by which a closed pipe is told from a fault.</summary>
    public static IOException Failure(string name, Exception error)
    {
        string cause = error switch
        {
            ArgumentOutOfRangeException => "it would pass the limit on the size of a file",
            UnauthorizedAccessException => "permission is denied",
            _ => error.Message.Split(" : '")[0].TrimEnd('.'),
        };
        return new IOException($"{name} could not be written: {cause}.", error) { HResult = error.HResult };
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            inner.Write(buffer);
            Wrote?.Invoke(buffer.Length);
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw Failure(name, error);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void SetLength(long value) => inner.SetLength(value);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }
}
