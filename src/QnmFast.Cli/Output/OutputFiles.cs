namespace QnmFast.Cli;

/// <summary>The files of one run: none replaces an old one until all are complete.</summary>
internal sealed class OutputFiles : IDisposable
{
    private readonly List<AtomicFile> files = [];

    public Stream Open(string path)
    {
        files.Add(new AtomicFile(path));
        return files[^1].Stream;
    }

    public void Commit() => files.ForEach(file => file.Commit());

    public void Dispose() => files.ForEach(file => file.Dispose());
}
