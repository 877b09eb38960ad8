using System.IO.Compression;

namespace QnmFast.IO;

/// <summary>Reads the <c>.npz</c> that <see cref="NumPyWriter"/> writes, or that <c>numpy.savez(frequency=…, s=…)</c> does.</summary>
internal static class NpzReader
{
    public static Spectrum Read(string path, TimeConvention? convention)
    {
        if (path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
            throw new InputException(path, 0, "a .npy file holds no frequencies; use a .npz with the arrays frequency and s.");
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(PhysicalPath.ToOpen(path));
            return Read(archive, path, conjugates: convention == TimeConvention.Engineering);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException(path, 0, error.Message);
        }
    }

    private static Spectrum Read(ZipArchive archive, string path, bool conjugates)
    {
        (double[] frequencies, int[] length) = NumPyArray.Read(archive, "frequency", isComplex: false, value => value.Real);
        (Complex[] s, int[] shape) = NumPyArray.Read(archive, "s", isComplex: true, value => conjugates ? Complex.Conjugate(value) : value);
        if (shape is not [> 0 and int points, >= 1 and <= ModeSet.MaxPorts and int ports, int columns] || columns != ports)
            throw new InvalidDataException($"s must have the shape (points, ports, ports), not ({TextFile.Few(shape)}).");
        if (!length.SequenceEqual([points]) || !Array.TrueForAll(frequencies, double.IsFinite))
            throw new InvalidDataException(Invariant($"frequency must hold one finite number for each of the {points} points."));
        if (Array.FindIndex(s, Complex.IsInfinity) is >= 0 and int infinite)
            throw new InvalidDataException(Invariant($"s is infinite at the frequency {frequencies[infinite / (ports * ports)]}."));

        string[] others =
        [
            .. archive.Entries.Select(entry => Path.ChangeExtension(entry.FullName, null))
                .Except(["frequency", "s"])
                .Select(TextFile.Quote),
        ];
        int unknown = s.Count(Complex.IsNaN);
        var notes = new List<string>();
        if (others.Length > 0)
            notes.Add($"Of {path}, only frequency and s are read, and not {TextFile.Few(others)}.");
        if (unknown > 0)
            notes.Add(Invariant($"In {path}, {unknown} of the {s.Length} values are NaN, and are taken as not measured."));
        return new Spectrum(frequencies, s, ports) { Notes = notes };
    }
}
