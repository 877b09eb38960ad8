using System.IO.Compression;

namespace QnmFast.IO;

/// <summary>
/// Reads the <c>.npz</c> that <see cref="NumPyWriter"/> writes, or that <c>numpy.savez(frequency=…, s=…)</c> does.
/// </summary>
internal static class NpzReader
{
    public static Spectrum Read(string path, TimeConvention? convention)
    {
        if (path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
            throw new InputException(
                path, 0, "a .npy file holds no frequencies; use a .npz with the arrays frequency and s.");
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(PhysicalPath.ToOpen(path));
            return Read(archive, path, conjugates: convention == TimeConvention.Engineering);
        }
        catch (Exception error) when (error
            is InvalidDataException or IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new InputException(path, 0, error.Message);
        }
    }

    private static Spectrum Read(ZipArchive archive, string path, bool conjugates)
    {
        (double[] frequencies, int[] length) =
            NumPyArray.Read(archive, "frequency", isComplex: false, value => value.Real);
        (Complex[] s, int[] shape) =
            NumPyArray.Read(archive, "s", isComplex: true, value => conjugates ? Complex.Conjugate(value) : value);
        if (shape is not [> 0 and int points, > 0 and int ports, int columns] || columns != ports)
            throw new InvalidDataException(
                $"s must have the shape (points, ports, ports), not ({UserText.Few(shape)}).");
        if (ports > ModeSet.MaxPorts)
            throw new InvalidDataException(Invariant($"s has {ports} ports, and the limit is {ModeSet.MaxPorts}."));
        if (!length.SequenceEqual([points]) || !Array.TrueForAll(frequencies, double.IsFinite))
            throw new InvalidDataException(
                Invariant($"frequency must hold one finite number for each of the {points} points."));
        if (Array.FindIndex(s, Complex.IsInfinity) is >= 0 and int infinite)
            throw new InvalidDataException(
                Invariant($"s is infinite at the frequency {frequencies[infinite / (ports * ports)]}."));

        string[] names =
            [.. archive.Entries.Select(entry => Path.ChangeExtension(entry.FullName, null)).Except(["frequency", "s"])];
        var data = new Spectrum(frequencies, s, ports);
        string? axisName = Array.Find(names, name => AxisOf(name) is not null);
        if (axisName is not null)
            data = OnAxis(
                data,
                AxisOf(axisName)!,
                NumPyArray.Read(archive, axisName, isComplex: false, value => value.Real).Item1);
        string[] others = [.. names.Where(name => data.Unit is null || name != axisName).Select(UserText.Quote)];
        int unknown = s.Count(Complex.IsNaN);
        var notes = new List<Diagnostic>();
        if (others.Length > 0)
            notes.Add(Remark.LeftOut, $"Of {path}, only frequency and s are read, and not {UserText.Few(others)}.");
        if (unknown > 0)
            notes.Add(
                Remark.LeftOut,
                $"In {path}, {unknown} of the {s.Length} values are NaN, and are taken as not measured.");
        return data with { Notes = Diagnostic.AsLines(notes) };
    }

    private static SpectralAxis? AxisOf(string name) =>
        name.Split('_') is [var quantity, var unit] && FrequencyUnit.IsSpectral(unit)
        && FrequencyUnit.Axis(unit).Quantity == quantity
            ? FrequencyUnit.Axis(unit)
            : null;

    /// <summary>
    /// An array such as <c>wavelength_nm</c> tells the frequencies' unit, if it fits them in that which we would write.
    /// </summary>
    private static Spectrum OnAxis(Spectrum data, SpectralAxis axis, double[] positions)
    {
        double[] frequencies = [.. data.Frequencies.Span];
        foreach (string unit in
            new[] { FrequencyUnit.ForPoles(axis.Unit), "THz", "GHz", "MHz", "kHz", "Hz", "eV", "c/nm", "c/um", "c/mm" })
        {
            SpectralAxis trial = FrequencyUnit.Axis(axis.Unit, FrequencyUnit.InHertz(unit)!.Value);
            bool Fits(double frequency, double position) =>
                Math.Abs(trial.Position(frequency) - position) <= Roundoff.Computed * Math.Abs(position);
            if (positions.Length == frequencies.Length && frequencies.Zip(positions, Fits).All(fits => fits))
                return data with { Unit = unit, Axis = trial };
        }

        return data;
    }
}
