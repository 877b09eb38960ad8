using System.Collections.Concurrent;

namespace QnmFast.IO;

/// <summary>An output file that replaces the old one only when it is complete.</summary>
internal sealed class AtomicFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string target;
    private readonly string? temporary;
    private readonly FileStream stream;

    public AtomicFile(string path)
    {
        if (Directory.Exists(path))
            throw new InputException(path, 0, "this is a folder; name a file to write.");
        var file = new FileInfo(path);
        if (!file.Directory!.Exists)
            throw new InputException(path, 0, "the folder to write in does not exist.");
        target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;

        // Devices and pipes cannot be replaced, and have nothing to lose.
        if (file.Exists)
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (!stream.CanSeek || Path.GetDirectoryName(target) == "/dev")
                return;
            stream.Dispose();
        }

        temporary = Path.Join(Path.GetDirectoryName(target), $".qnmfast-{Path.GetRandomFileName()}");
        Unfinished[temporary] = true;
        stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        if (file.Exists && !OperatingSystem.IsWindows())
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
    }

    public Stream Stream => stream;

    /// <summary>For a signal handler: the process is about to end without running its finally blocks.</summary>
    public static void DeleteUnfinished()
    {
        foreach (string path in Unfinished.Keys)
            File.Delete(path);
    }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    public void Commit()
    {
        stream.Flush(flushToDisk: temporary is not null);
        stream.Dispose();
        if (temporary is not null)
            File.Move(temporary, target, overwrite: true);
    }

    public void Dispose()
    {
        stream.Dispose();
        if (temporary is not null && Unfinished.TryRemove(temporary, out _))
            File.Delete(temporary);
    }
}
