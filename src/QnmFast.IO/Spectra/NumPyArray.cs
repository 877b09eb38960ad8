using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// One array of a <c>.npz</c>, in either memory order and byte order, and in single or double precision.
/// </summary>
internal static partial class NumPyArray
{
    private const int LongestHeader = 1 << 16, PieceLength = 1 << 12;

    /// <summary>The values with the last index changing fastest.</summary>
    /// <exception cref="InvalidDataException">The array is missing, cut short, or of another type.</exception>
    public static (T[] Values, int[] Shape) Read<T>(
        ZipArchive archive,
        string name,
        bool isComplex,
        Func<Complex, T> convert)
    {
        ZipArchiveEntry entry =
            archive.GetEntry(name + ".npy") ?? throw new InvalidDataException($"there is no array named {name}.");
        using Stream stream = entry.Open();
        string header = Header(stream, name);
        Match type = TypeKey().Match(header), order = OrderKey().Match(header), lengths = ShapeKey().Match(header);
        if (!type.Success
            || !order.Success
            || !lengths.Success
            || isComplex != type.Groups["code"].Value.StartsWith('c'))
            throw new InvalidDataException($"{name} must be an array of {(isComplex ? "complex" : "real")} numbers.");
        int[] shape =
        [
            .. lengths.Groups["length"].Captures.Select(length =>
                int.Parse(length.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        if (shape.Aggregate(1.0, (product, length) => product * Math.Max(1, length)) > Spectrum.MaxValues)
            throw new InvalidDataException(
                Invariant($"{name} is larger than the limit of {Spectrum.MaxValues} values."));

        // Memory is taken as the bytes arrive, since the header may claim anything.
        string code = type.Groups["code"].Value;
        bool swapsBytes = type.Groups["endian"].Value == ">" == BitConverter.IsLittleEndian;
        int size = int.Parse(code.AsSpan(1), CultureInfo.InvariantCulture);
        int count = shape.Aggregate(1, (product, length) => product * length);
        var values = new GrowingArray<T>();
        byte[] piece = new byte[PieceLength * size];
        while (values.Count < count)
        {
            int length = Math.Min(PieceLength, count - values.Count) * size;
            if (stream.ReadAtLeast(piece.AsSpan(0, length), length, throwOnEndOfStream: false) < length)
                throw new InvalidDataException($"{name} ends before its shape is filled.");
            for (int at = 0; at < length; at += size)
                values.Add(convert(Number(piece.AsSpan(at, size), code[0], swapsBytes)));
        }

        if (stream.ReadByte() >= 0)
            throw new InvalidDataException($"{name} holds more than its shape says.");
        return (order.Groups[1].Value == "True" ? FromFortranOrder(values.ToArray(), shape) : values.ToArray(), shape);
    }

    /// <summary>
    /// After the magic and the version comes the length of a Python literal: 16 bits in version 1, later 32.
    /// </summary>
    private static string Header(Stream stream, string name)
    {
        using var reader = new BinaryReader(stream, Encoding.Latin1, leaveOpen: true);
        long length = reader.ReadBytes(8) switch
        {
            [0x93, _, _, _, _, _, 1, _] => reader.ReadUInt16(),
            [0x93, _, _, _, _, _, 2 or 3, _] => reader.ReadUInt32(),
            _ => long.MaxValue,
        };
        return length <= LongestHeader
            ? Encoding.Latin1.GetString(reader.ReadBytes((int)length))
            : throw new InvalidDataException($"{name} is not in NumPy's format.");
    }

    private static Complex Number(Span<byte> bytes, char kind, bool swapsBytes)
    {
        if (kind == 'c')
            return new(
                Number(bytes[..(bytes.Length / 2)], 'f', swapsBytes).Real,
                Number(bytes[(bytes.Length / 2)..], 'f', swapsBytes).Real);
        if (swapsBytes)
            bytes.Reverse();
        return (kind, bytes.Length) switch
        {
            ('f', 4) => BitConverter.ToSingle(bytes),
            ('f', _) => BitConverter.ToDouble(bytes),
            (_, 4) => BitConverter.ToInt32(bytes),
            _ => (double)BitConverter.ToInt64(bytes),
        };
    }

    /// <summary>In Fortran's order the first index changes fastest.</summary>
    private static T[] FromFortranOrder<T>(T[] values, int[] shape)
    {
        var ordered = new T[values.Length];
        for (int source = 0; source < values.Length; source++)
        {
            int target = 0, rest = source;
            foreach (int length in shape)
            {
                target = target * length + rest % length;
                rest /= length;
            }

            ordered[target] = values[source];
        }

        return ordered;
    }

    [GeneratedRegex(@"'descr': ?'(?<endian>[<>])(?<code>[fi][48]|c8|c16)'")]
    private static partial Regex TypeKey();

    [GeneratedRegex(@"'fortran_order': ?(True|False)")]
    private static partial Regex OrderKey();

    [GeneratedRegex(@"'shape': ?\(((?<length>[0-9]{1,9})L?(, ?|(?=\)))){1,8}\)")]
    private static partial Regex ShapeKey();
}
