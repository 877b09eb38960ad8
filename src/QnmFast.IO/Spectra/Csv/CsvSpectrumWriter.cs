using System.Text;

namespace QnmFast.IO;

/// <summary>Writes a spectrum as CSV: one header row, no comments, and digits that read back exactly.</summary>
public sealed class CsvSpectrumWriter : ISpectrumWriter
{
    private readonly Stream stream;
    private readonly RowFormatter rows;

    /// <summary>Starts a file of S: <c>frequency,s11_re,s11_im,s12_re,…</c>.</summary>
    public CsvSpectrumWriter(Stream stream, int ports)
        : this(stream, "frequency", PortLabels.ComplexColumns(ports))
    {
    }

    internal CsvSpectrumWriter(Stream stream, string axis, IReadOnlyList<string> columns)
    {
        this.stream = stream;
        rows = new RowFormatter(stream, [.. columns.Select(_ => (byte)','), (byte)'\n']);
        stream.Write(Encoding.UTF8.GetBytes($"{axis},{string.Join(',', columns)}\n"));
    }

    /// <inheritdoc/>
    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values) => rows.Write(frequencies, values);

    /// <inheritdoc/>
    public void Complete() => stream.Flush();
}
