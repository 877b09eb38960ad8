namespace QnmFast.IO;

/// <summary>Direct data: S at some frequencies, in exp(−iωt).</summary>
/// <param name="Frequencies">The frequencies, in <see cref="Unit"/>.</param>
/// <param name="S">S_pq at <c>[(f * Ports + p) * Ports + q]</c>; NaN throughout for an entry that was not measured.</param>
/// <param name="Ports">The number of ports.</param>
public sealed record Spectrum(ReadOnlyMemory<double> Frequencies, ReadOnlyMemory<Complex> S, int Ports)
{
    /// <summary>The frequency unit; null if the file states none.</summary>
    public string? Unit { get; init; }

    /// <summary>What the reader assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reads a spectrum CSV.</summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static Spectrum Read(string path) => CsvSpectrumReader.Read(TextFile.Open(path));
}
