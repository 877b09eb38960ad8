using System.Collections.Concurrent;
using Microsoft.Win32.SafeHandles;

namespace QnmFast.IO;

/// <summary>An output file that replaces the old one only when it is complete.</summary>
public sealed class AtomicFile : IDisposable
{
    /// <summary>After so many bytes the disk is set to work, so that it need not do it all at the end.</summary>
    private const int FlushAfter = 1 << 24;

    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string name, target;
    private readonly string? temporary;
    private readonly Stream stream;
    private Task flushing = Task.CompletedTask;
    private long unflushed;

    /// <summary>Starts a file. Unless it is committed, the old one stays as it was.</summary>
    public AtomicFile(string path)
    {
        target = PhysicalPath.Resolve(path);
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
            throw new InputException(path, 0, "this is a folder; name a file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(target)))
            throw new InputException(
                path, 0, $"the folder to write in, {Path.GetDirectoryName(target)}, does not exist.");
        name = path;
        try
        {
            stream = OpenInPlace(target) ?? OpenBeside(target, out temporary);
        }
        catch (Exception error) when (NamedOutput.IsFailure(error))
        {
            throw NamedOutput.Failure(name, error);
        }

        Stream = new NamedOutput(stream, name) { Wrote = temporary is null ? null : FlushEarly };
    }

    /// <summary>Takes the contents.</summary>
    public Stream Stream { get; }

    /// <summary>For a signal handler: the process is about to end without running its finally blocks.</summary>
    public static void DeleteUnfinished()
    {
        foreach (string path in Unfinished.Keys)
            File.Delete(path);
    }

    /// <summary>A stream that is open already, such as standard output, with failures that give its name.</summary>
    public static Stream Named(Stream stream, string name) => new NamedOutput(stream, name);

    /// <summary>Writes a file, all or nothing.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>Puts the file in its place.</summary>
    public void Commit()
    {
        try
        {
            if (stream is FileStream file)
            {
                flushing.GetAwaiter().GetResult();
                file.Flush(flushToDisk: temporary is not null);

                // Asking for the handle moves the descriptor's offset to the end, for whoever writes next.
                _ = file.SafeFileHandle;
            }

            stream.Dispose();
            if (temporary is not null)
                File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (NamedOutput.IsFailure(error))
        {
            throw NamedOutput.Failure(name, error);
        }
    }

    /// <summary>Deletes what was not committed.</summary>
    public void Dispose()
    {
        stream.Dispose();
        if (temporary is not null && Unfinished.TryRemove(temporary, out _))
            File.Delete(temporary);
    }

    /// <summary>The system may report a failure only once, so a flush that failed is kept for the commit.</summary>
    private void FlushEarly(int written)
    {
        unflushed += written;
        if (unflushed < FlushAfter || !flushing.IsCompletedSuccessfully)
            return;
        unflushed = 0;
        SafeFileHandle handle = ((FileStream)stream).SafeFileHandle;
        flushing = Task.Factory.StartNew(
            () => RandomAccess.FlushToDisk(handle), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private static FileStream OpenBeside(string target, out string temporary)
    {
        temporary = Path.Join(Path.GetDirectoryName(target), $".qnmfast-{Path.GetRandomFileName()}");
        Unfinished[temporary] = true;
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        if (File.Exists(target) && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        return stream;
    }

    /// <summary>
    /// Descriptors, devices and pipes cannot be replaced, so they are written as they stand. Null for anything else.
    /// </summary>
    private static Stream? OpenInPlace(string target)
    {
        if (PhysicalPath.OwnDescriptor(target) is { } descriptor)
        {
            // A FileStream keeps an offset of its own, so it would overwrite notes that go to the same file.
            var own =
                new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            return (own.CanSeek, descriptor) switch
            {
                (true, 1) => Console.OpenStandardOutput(),
                (true, 2) => Console.OpenStandardError(),
                _ => own,
            };
        }

        if (!File.Exists(target))
            return null;
        var existing = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (existing.CanSeek && PhysicalPath.IsDescriptor(target))
            existing.Seek(0, SeekOrigin.End);
        if (!existing.CanSeek || PhysicalPath.IsDescriptor(target) || Path.GetDirectoryName(target) == "/dev")
            return existing;
        existing.Dispose();
        return null;
    }
}
