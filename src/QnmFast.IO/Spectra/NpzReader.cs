using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>Reads the <c>.npz</c> that <see cref="NumPyWriter"/> writes, or that <c>numpy.savez(frequency=…, s=…)</c> does.</summary>
internal static partial class NpzReader
{
    public static Spectrum Read(string path)
    {
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(path);
            (double[] frequencies, long[] length) = Member<double>(archive, "frequency", "<f8");
            (Complex[] s, long[] shape) = Member<Complex>(archive, "s", "<c16");
            return
                shape is [> 0 and long points, >= 1 and <= ModeSet.MaxPorts and long ports, long columns]
                && columns == ports
                && length.SequenceEqual([points])
                && Array.TrueForAll(frequencies, double.IsFinite)
                ? new Spectrum(frequencies, s, (int)ports)
                : throw new InvalidDataException("s must have the shape (points, ports, ports), with one finite frequency per point.");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException(path, 0, error.Message);
        }
    }

    private static (T[] Values, long[] Shape) Member<T>(ZipArchive archive, string name, string type)
        where T : unmanaged
    {
        ZipArchiveEntry entry = archive.GetEntry(name + ".npy") ?? throw new InvalidDataException($"there is no array named {name}.");
        if (entry.Length is < 0 or > TextFile.MaxBytes)
            throw new InvalidDataException(Invariant($"{name} is larger than the limit of {TextFile.MaxBytes >> 20} MiB."));
        byte[] bytes = new byte[entry.Length];
        using (Stream stream = entry.Open())
            stream.ReadExactly(bytes);
        int start = bytes is [0x93, _, _, _, _, _, 1, _, var low, var high, ..] ? Math.Min(10 + low + 256 * high, bytes.Length) : 0;
        Match header = Literal().Match(Encoding.ASCII.GetString(bytes, 0, start));
        long[] shape = [.. header.Groups["length"].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture))];
        T[] values = [.. MemoryMarshal.Cast<byte, T>(bytes.AsSpan(start))];
        return header.Groups["type"].Value == type && shape.Aggregate(1.0, (product, length) => product * length) == values.Length
            ? (values, shape)
            : throw new InvalidDataException($"{name} must be a whole C-ordered array of type {type}.");
    }

    [GeneratedRegex(@"'descr': '(?<type>[^']*)', 'fortran_order': False, 'shape': \(((?<length>[0-9]{1,12})(, ?|(?=\))))+\)")]
    private static partial Regex Literal();
}
