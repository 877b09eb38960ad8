using System.Text;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>
/// The working files beside a study's output: one per shard, a line that identifies the inputs and then rows in order.
/// The rows are the only record of progress, so a kill at any moment leaves nothing to disagree with them.
/// </summary>
internal sealed class ShardFiles(StudyFile input, string results)
{
    private const string Marker = ".shard-";

    private readonly string output = PhysicalPath.ToOpen(results);

    private readonly Study study = input.Study;
    private readonly byte[] identity =
        Encoding.UTF8.GetBytes($"# qnmfast study, format 1, inputs {input.Fingerprint}\n");

    public string PathOf(Shard shard) => Invariant($"{output}{Marker}{shard.Number}-of-{shard.Count}");

    /// <summary>Computes whatever rows the shard's file lacks, and returns how many it already had.</summary>
    public long Run(Shard shard, RunOptions run)
    {
        if (Existing().FirstOrDefault(other => other.Count != shard.Count) is { Count: > 0 } stray)
            throw new InputException(
                PathOf(stray),
                0,
                $"this study was started in {stray.Count} shard(s), not {shard.Count}. "
                    + "Run it the same way again, or delete its shard files.");
        (long first, long end) = shard.Range(study.Designs);
        using var file =
            new FileStream(PathOf(shard), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        (long kept, long length) = Scan(file, shard, null);
        file.SetLength(file.Position = length);
        if (length == 0)
            file.Write(identity);

        StringBuilder[] texts = [.. Enumerable.Range(0, 4 * run.Threads).Select(_ => new StringBuilder())];
        using var writer = new StreamWriter(file, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        for (long next = first + kept, block = study.BlockLength; next < end;)
        {
            int count = (int)Math.Min(texts.Length * block, end - next);
            (run with { Progress = null }).ForBlocks(
                count,
                (int)block,
                (from, to) => AppendRows(study.RunRange(next + from, to - from), texts[from / block]));
            foreach (StringBuilder text in texts)
            {
                writer.Write(text);
                text.Clear();
            }

            writer.Flush();
            next += count;
            run.Progress?.Report((double)(next - first) / (end - first));
        }

        file.Flush(flushToDisk: true);
        return kept;
    }

    /// <summary>Writes the header and every shard's rows, and shows each row to <paramref name="see"/>.</summary>
    public void Merge(Stream destination, Action<ReadOnlySpan<byte>> see)
    {
        Shard[] found = Existing();
        if (found.Select(shard => shard.Count).Distinct().ToArray() is not [int count])
            throw new InputException(
                output + Marker + "*",
                0,
                found.Length == 0
                    ? "there are no shards to merge."
                    : "these shards come from runs split in different ways.");
        var buffered = new BufferedStream(destination, 1 << 20);
        buffered.Write(Encoding.UTF8.GetBytes(string.Join(',', input.Columns) + "\n"));
        var faults = new List<string>();
        foreach (Shard shard in Enumerable.Range(1, count).Select(number => new Shard(number, count)))
        {
            (long first, long end) = shard.Range(study.Designs);
            using FileStream? file = File.Exists(PathOf(shard)) ? File.OpenRead(PathOf(shard)) : null;
            long rows = file is null ? 0 : Scan(file, shard, row =>
            {
                buffered.Write(row);
                see(row);
            }).Rows;
            if (file is null || rows < end - first)
                faults.Add(
                    file is null
                        ? $"shard {shard} is missing"
                        : Invariant($"shard {shard} has {rows} of its {end - first} rows"));
        }

        if (faults.Count > 0)
            throw new InputException(
                output,
                0,
                $"{string.Join("; ", faults.Take(50))}{(faults.Count > 50 ? "; and more" : "")}. "
                    + "Run the same job again: finished rows are kept.");
        buffered.Flush();
    }

    private static void AppendRows(DesignResult[] rows, StringBuilder text)
    {
        foreach (DesignResult row in rows)
        {
            text.Append(CultureInfo.InvariantCulture, $"{row.Design},");
            for (int v = 0; v < row.Parameters.Count; v++)
                text.Append(CultureInfo.InvariantCulture, $"{row.Parameters[v]},");
            if (row.Failure is { } reason)
            {
                text.Append(',', row.Measures.Count).Append("0,\"");
                text.Append(UserText.OneLine(reason).Replace('"', '\'')).Append("\"\n");
                continue;
            }

            for (int m = 0; m < row.Measures.Count; m++)
                text.Append(CultureInfo.InvariantCulture, $"{row.Measures[m]},");
            text.Append(row.Passes ? "1,\n" : "0,\n");
        }
    }

    private Shard[] Existing()
    {
        string prefix = Path.GetFileName(output) + Marker;
        return
        [
            .. Directory
                .EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(output))!)
                .Select(path => Path.GetFileName(path))
                .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
                .Select(name => Shard.TryParse(name[prefix.Length..], "-of-"))
                .OfType<Shard>(),
        ];
    }

    /// <summary>
    /// The whole rows in sequence from the start, and where they end. A torn or zero-filled tail does not count.
    /// </summary>
    private (long Rows, long Length) Scan(FileStream file, Shard shard, Action<ReadOnlySpan<byte>>? see)
    {
        byte[] buffer = new byte[(1 << 20) + 32 * input.Columns.Length];
        int read = file.ReadAtLeast(buffer.AsSpan(0, identity.Length), identity.Length, throwOnEndOfStream: false);
        if (!identity.AsSpan().StartsWith(buffer.AsSpan(0, read)))
            throw new InputException(
                file.Name,
                1,
                "the study or a file that it names has changed since these rows were computed. "
                    + "Restore it, or delete the shard files to start again.");
        (long first, long end) = shard.Range(study.Designs);
        long rows = 0;
        long length = read == identity.Length ? read : 0;
        for (long before = 0; length > before;)
        {
            file.Position = before = length;
            ReadOnlySpan<byte> rest =
                buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
            for (int size; (size = rest.IndexOf((byte)'\n') + 1) > 0; rest = rest[size..], rows++, length += size)
            {
                ReadOnlySpan<byte> row = rest[..size];
                if (row.Count((byte)',') < input.Columns.Length - 1
                    || row.Contains((byte)0)
                    || !long.TryParse(row[..row.IndexOf((byte)',')], CultureInfo.InvariantCulture, out long design)
                    || design != first + rows
                    || design >= end)
                {
                    return (rows, length);
                }

                see?.Invoke(row);
            }
        }

        return (rows, length);
    }
}
