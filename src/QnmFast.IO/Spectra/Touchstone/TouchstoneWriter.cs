using System.Text;

namespace QnmFast.IO;

/// <summary>How a Touchstone file writes a complex number.</summary>
public enum TouchstoneFormat
{
    /// <summary>Real and imaginary parts, which read back exactly.</summary>
    RI,

    /// <summary>Magnitude, and angle in degrees.</summary>
    MA,

    /// <summary>20·log₁₀ of the magnitude, and angle in degrees.</summary>
    DB,
}

/// <summary>The choices in writing a Touchstone file.</summary>
public sealed record TouchstoneOptions
{
    /// <summary>1, which every tool reads, or 2.</summary>
    public int Version { get; init; } = 1;

    /// <summary>The number format.</summary>
    public TouchstoneFormat Format { get; init; }

    /// <summary>
    /// Each port's reference impedance in ohms; empty for 50. It only labels S, which is normalized to power.
    /// </summary>
    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>
    /// The <see cref="Spectrum.PortImpedances"/> that S is on, in place of <see cref="References"/>; or empty. The
    /// format has no place for them, so they go in comments, as HFSS writes them.
    /// </summary>
    public ReadOnlyMemory<Complex> PortImpedances { get; init; }

    /// <summary>A comment for the first line.</summary>
    public string Comment { get; init; } = "";
}

/// <summary>
/// Writes S as Touchstone, conjugated to the exp(+jωt) that RF tools assume. An entry that is NaN is written as zero.
/// </summary>
public sealed class TouchstoneWriter : ISpectrumWriter
{
    private readonly Stream stream;
    private readonly TouchstoneOptions options;
    private readonly RowFormatter rows;
    private readonly int ports;
    private readonly double factor;
    private double[] converted = [];
    private ReadOnlyMemory<Complex> impedancesLeft;
    private double last = -1;
    private long remaining;

    /// <summary>Starts a file.</summary>
    /// <param name="stream">Where it goes.</param>
    /// <param name="ports">The number of ports.</param>
    /// <param name="points">The number of frequencies that will follow, rising from zero or above.</param>
    /// <param name="hertzPerUnit">The size of their unit; Touchstone has no dimensionless one.</param>
    /// <param name="options">Version, format and reference impedances.</param>
    public TouchstoneWriter(
        Stream stream,
        int ports,
        long points,
        double hertzPerUnit,
        TouchstoneOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ModeChecks.CheckPorts(ports);
        this.stream = stream;
        this.ports = ports;
        remaining = points;
        this.options = options ??= new();
        impedancesLeft = options.PortImpedances;
        bool inComments = !impedancesLeft.IsEmpty;
        if (inComments)
            ModeChecks.CheckLength(
                impedancesLeft.Length, points * ports, nameof(options.PortImpedances), "frequencies × ports");
        double[] references = options.References.Count == 0 || inComments
            ? [.. Enumerable.Repeat(50.0, ports)]
            : [.. options.References];
        bool hasUnit = hertzPerUnit > 0 && double.IsFinite(hertzPerUnit);
        if (options.Version is not (1 or 2)
            || !hasUnit
            || references.Length != ports
            || !references.All(ohms => ohms > 0))
            throw new ArgumentException(
                "Touchstone needs version 1 or 2, a positive unit, and one positive reference impedance per port.");
        if (options.Version == 1 && references.Distinct().Count() > 1)
            throw new ArgumentException(
                "The ports have different reference impedances, which only Touchstone version 2 can hold.");

        string unit = hertzPerUnit switch { >= 1e9 => "GHz", >= 1e6 => "MHz", >= 1e3 => "kHz", _ => "Hz" };
        factor = hertzPerUnit / FrequencyUnit.InHertz(unit)!.Value;
        string?[] header =
        [
            $"! QnmFast, exp(+jwt). {string.Concat(options.Comment.Select(c => c is >= ' ' and <= '~' ? c : '?'))}"
                .TrimEnd(),
            options.Version == 2 ? "[Version] 2.0" : null,
            inComments ? $"# {unit} S {options.Format}" : Invariant($"# {unit} S {options.Format} R {references[0]}"),
            .. options.Version == 1 ? [] : new[]
            {
                Invariant($"[Number of Ports] {ports}"),
                ports == 2 ? "[Two-Port Data Order] 21_12" : null,
                Invariant($"[Number of Frequencies] {points}"),
                inComments ? null : $"[Reference] {string.Join(' ', references.Select(NumberText.Format))}",
                "[Network Data]",
            },
        ];
        stream.Write(Encoding.ASCII.GetBytes(string.Concat(header.OfType<string>().Select(line => line + "\n"))));

        // A two-port is one line. Otherwise each matrix row starts a line, and a line holds four pairs at most.
        bool EndsLine(int entry) => ports == 2 ? entry == 3 : entry % ports == ports - 1 || entry % ports % 4 == 3;
        rows = new RowFormatter(
            stream,
            [
                (byte)' ',
                .. Enumerable.Range(0, ports * ports)
                    .SelectMany(entry => new[] { (byte)' ', (byte)(EndsLine(entry) ? '\n' : ' ') }),
            ]);
    }

    /// <inheritdoc/>
    public void Write(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        ModeChecks.CheckLength(
            values.Length, 2L * frequencies.Length * ports * ports, nameof(values), "frequencies × entries × 2");
        if (converted.Length < values.Length + frequencies.Length)
            converted = new double[values.Length + frequencies.Length];
        for (int f = 0; f < frequencies.Length; f++)
        {
            last = converted[values.Length + f] =
                frequencies[f] >= 0 && frequencies[f] * factor > last
                    ? frequencies[f] * factor
                    : throw new ArgumentException(
                        "Touchstone frequencies must rise from zero or above, "
                        + Invariant($"and {frequencies[f]} does not."));
        }

        for (int i = 0; i < values.Length / 2; i++)
        {
            // A two-port goes S11, S21, S12, S22.
            int source = ports == 2 && i % 4 is (1 or 2) ? i ^ 3 : i;
            Complex s = double.IsNaN(values[2 * source]) ? 0 : new Complex(values[2 * source], -values[2 * source + 1]);
            (converted[2 * i], converted[2 * i + 1]) = options.Format switch
            {
                TouchstoneFormat.RI => (s.Real, s.Imaginary),
                TouchstoneFormat.MA => (s.Magnitude, double.RadiansToDegrees(s.Phase)),
                _ => (20 * Math.Log10(Math.Max(s.Magnitude, Roundoff.Floor)), double.RadiansToDegrees(s.Phase)),
            };
        }

        if (options.PortImpedances.IsEmpty)
            rows.Write(converted.AsSpan(values.Length, frequencies.Length), converted.AsSpan(0, values.Length));
        else
            WriteWithImpedances(converted.AsSpan(values.Length, frequencies.Length), converted);
        remaining -= frequencies.Length;
    }

    /// <inheritdoc/>
    public void Complete()
    {
        if (remaining != 0)
            throw new InvalidOperationException("The number of frequencies written is not the number announced.");
        stream.Write(options.Version == 2 ? "[End]\n"u8 : []);
        stream.Flush();
    }

    private void WriteWithImpedances(ReadOnlySpan<double> frequencies, ReadOnlySpan<double> values)
    {
        int width = 2 * ports * ports;
        for (int f = 0; f < frequencies.Length; f++)
        {
            rows.Write(frequencies.Slice(f, 1), values.Slice(f * width, width));
            IEnumerable<double> parts =
                impedancesLeft[..ports].ToArray().SelectMany(z => new[] { z.Real, -z.Imaginary });
            stream.Write(
                Encoding.ASCII.GetBytes($"! Port Impedance {string.Join(' ', parts.Select(NumberText.Format))}\n"));
            impedancesLeft = impedancesLeft[ports..];
        }
    }
}
