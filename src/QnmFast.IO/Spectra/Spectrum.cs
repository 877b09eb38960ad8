namespace QnmFast.IO;

/// <summary>Direct data: S at some frequencies, in exp(−iωt).</summary>
/// <param name="Frequencies">The frequencies, in <see cref="Unit"/>.</param>
/// <param name="S">S_pq at <c>[(f * Ports + p) * Ports + q]</c>; NaN throughout for an entry that was not measured.</param>
/// <param name="Ports">The number of ports.</param>
public sealed record Spectrum(ReadOnlyMemory<double> Frequencies, ReadOnlyMemory<Complex> S, int Ports)
{
    /// <summary>The frequency unit; null if the file states none.</summary>
    public string? Unit { get; init; }

    /// <summary>
    /// |S|² of the entries that were measured without their phase, laid out as S is and NaN elsewhere; empty if there are none.
    /// </summary>
    public ReadOnlyMemory<double> Power { get; init; }

    /// <summary>Each port's reference impedance in ohms; empty if the file states none.</summary>
    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>What the reader assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reads Touchstone 1 or 2, a spectrum CSV, or a NumPy <c>.npz</c>.</summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static Spectrum Read(string path) => Path.GetExtension(path)?.ToUpperInvariant() switch
    {
        ".NPZ" => NpzReader.Read(path),
        ".NPY" => throw new InputException(path, 0, "a .npy file holds no frequencies; use a .npz with the arrays frequency and s."),
        _ => Read(TextFile.Open(path!)),
    };

    internal static Spectrum Read(TextFile file) =>
        TouchstoneReader.Recognizes(file) ? new TouchstoneReader(file).Read() : CsvSpectrumReader.Read(file);

    /// <summary>Tells a spectrum from a mode table.</summary>
    internal static bool IsSpectrum(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".NPZ" or ".NPY"
        || (
            !Directory.Exists(path)
            && TextFile.Open(path) is var file
            && (TouchstoneReader.Recognizes(file) || CsvSpectrumReader.Recognizes(file)));
}
