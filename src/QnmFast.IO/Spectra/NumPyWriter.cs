using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace QnmFast.IO;

/// <summary>
/// Writes S for NumPy, in exp(−iωt): a <c>.npy</c> holds the complex array (points, ports, ports), and a <c>.npz</c>
/// holds it as <c>s</c> beside <c>frequency</c>.
/// </summary>
public sealed class NumPyWriter : ISpectrumWriter, IDisposable
{
    private readonly ZipArchive? archive;
    private readonly Stream values;

    /// <summary>An archive's members go one after the other, so the frequencies wait on disk.</summary>
    private readonly FileStream? waiting;
    private readonly long points;
    private readonly IReadOnlyList<(string Name, IReadOnlyList<double> Values)> grids;
    private readonly int width;
    private long written;

    /// <summary>Starts a <c>.npz</c> if <paramref name="zipped"/> is set, else a <c>.npy</c>.</summary>
    public NumPyWriter(Stream stream, int ports, long points, bool zipped)
        : this(stream, "s", isComplex: true, points, [ports, ports], zipped)
    {
    }

    /// <summary>Each of some grids is one more dimension, before the frequency's, and an array of its own.</summary>
    internal NumPyWriter(
        Stream stream,
        string name,
        bool isComplex,
        long points,
        int[] rowShape,
        bool zipped,
        IReadOnlyList<(string Name, IReadOnlyList<double> Values)>? grids = null)
    {
        this.points = points;
        this.grids = grids ?? [];
        if (this.grids.Any(grid => grid.Name == name || grid.Name == "frequency") && zipped)
            throw new ArgumentException($"In a .npz, no parameter may be named {name} or frequency; write a .csv.");
        width = rowShape.Aggregate(isComplex ? 2 : 1, (product, length) => product * length);
        archive = zipped ? new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true) : null;
        waiting = zipped
            ? new FileStream(
                Path.GetTempFileName(),
                FileMode.Create,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16,
                FileOptions.DeleteOnClose)
            : null;
        values = zipped ? Member(name) : stream;
        long[] shape = [.. this.grids.Select(grid => (long)grid.Values.Count), points, .. rowShape];
        WriteHeader(values, isComplex ? "<c16" : "<f8", shape);
    }

    /// <summary>
    /// An archive has no units, so the user's own axis is added to it as an array such as <c>wavelength_nm</c>.
    /// </summary>
    internal SpectralAxis? Axis { get; init; }

    /// <inheritdoc/>
    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        ModeChecks.CheckLength(
            values.Length, (long)frequencies.Length * width, nameof(values), "frequencies × entries");
        this.values.Write(MemoryMarshal.AsBytes(values));
        if (written < points)
            waiting?.Write(MemoryMarshal.AsBytes(frequencies));
        written += frequencies.Length;
    }

    /// <inheritdoc/>
    public void Complete()
    {
        if (written != grids.Aggregate(points, (count, grid) => count * grid.Values.Count))
            throw new InvalidOperationException("The number of frequencies written is not the number announced.");
        values.Flush();
        if (archive is null)
            return;
        values.Dispose();
        WriteAxis("frequency", frequency => frequency);
        if (Axis is not null && !Axis.Unit.Contains('/', StringComparison.Ordinal))
            WriteAxis($"{Axis.Quantity}_{Axis.Unit}", Axis.Position);
        foreach ((string name, IReadOnlyList<double> grid) in grids)
        {
            using Stream member = Member(name);
            WriteHeader(member, "<f8", [grid.Count]);
            member.Write(MemoryMarshal.AsBytes<double>([.. grid]));
        }

        archive.Dispose();
    }

    /// <summary>Deletes the temporary file. It does not complete the output.</summary>
    public void Dispose() => waiting?.Dispose();

    private void WriteAxis(string name, Func<double, double> position)
    {
        using Stream member = Member(name);
        WriteHeader(member, "<f8", [points]);
        waiting!.Position = 0;
        double[] buffer = new double[8192];
        for (long left = points; left > 0; left -= buffer.Length)
        {
            Span<double> part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            waiting.ReadExactly(MemoryMarshal.AsBytes(part));
            foreach (ref double value in part)
                value = position(value);
            member.Write(MemoryMarshal.AsBytes(part));
        }
    }

    /// <summary>A fixed date makes equal spectra equal files.</summary>
    private Stream Member(string name)
    {
        ZipArchiveEntry entry = archive!.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return entry.Open();
    }

    /// <summary>
    /// Format 1.0: the magic, a 16-bit length, and a Python literal padded so that the data start at byte 128.
    /// </summary>
    internal static void WriteHeader(Stream stream, string type, long[] shape)
    {
        string literal = Invariant($"{{'descr': '{type}', 'fortran_order': False, 'shape': ")
            + Invariant($"({shape[0]},{string.Join(", ", shape[1..])}), }}");
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(literal.PadRight(117) + "\n")]);
    }
}
