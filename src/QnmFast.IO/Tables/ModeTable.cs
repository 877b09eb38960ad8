namespace QnmFast.IO;

/// <summary>A set of modes with what a file says about it.</summary>
/// <param name="Modes">The modes, in exp(−iωt).</param>
public sealed record ModeTable(ModeSet Modes)
{
    /// <summary>The frequency unit, such as <c>GHz</c> or <c>c/a</c>; null if none is known.</summary>
    public string? Unit { get; init; }

    /// <summary>What a frequency of 1 is in hertz; null if the unit does not tell.</summary>
    public double? HertzPerUnit => FrequencyUnit.InHertz(Unit);

    /// <summary>False for a device that is not reciprocal, and so should not be tuned.</summary>
    public bool IsReciprocal { get; init; } = true;

    /// <summary>What the reader assumed or changed, in words.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reasons to doubt the spectrum that these modes give as they stand.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// The reference impedance in ohms that each port's waves are on; empty if the table states none.
    /// </summary>
    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>Whether it is a one-port only in name, whose S₁₁ was measured in transmission.</summary>
    internal bool IsTransmittedTrace { get; init; }

    /// <summary>The axis that its user counts on, if that is not the frequency itself.</summary>
    internal SpectralAxis? Axis { get; init; }

    /// <summary>
    /// Reads a table as an eigensolver, a script or a spreadsheet saved it; or a Meep log; or a Palace output folder.
    /// </summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static ModeTable Read(string path, TableOptions? options = null) =>
        PalaceFolder.Of(path) is { } folder
            ? PalaceFolder.Read(folder)
            : ModeTableReader.Read(TextFile.Open(path), options ?? new());

    /// <summary>Writes the table as UTF-8 CSV, with digits that read back exactly.</summary>
    public void Write(Stream stream) => ModeTableWriter.Write(this, stream);

    /// <summary>The same to a <c>.csv</c> file, which is replaced only when the table is complete.</summary>
    public void Save(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not ("" or ".CSV" or ".TXT"))
            throw new ArgumentException($"{path}: a mode table is written as .csv.");
        AtomicFile.Write(path, Write);
    }

    /// <summary>The tables of a fit, whose frequencies are in a given unit.</summary>
    public static IReadOnlyList<ModeTable> Of(FitResult fit, string? unit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return [.. fit.Tables.Select(modes => new ModeTable(modes) { Unit = unit, IsReciprocal = fit.IsReciprocal })];
    }

    /// <summary>
    /// The modes in a frequency unit of so many hertz; as they are, if either unit's size is not known.
    /// </summary>
    internal ModeSet ModesIn(double? hertzPerUnit)
    {
        double factor = HertzPerUnit / hertzPerUnit ?? 1;
        if (factor == 1)
            return Modes;
        Complex[] Scaled(ReadOnlySpan<Complex> frequencies) =>
            Array.ConvertAll(frequencies.ToArray(), frequency => frequency * factor);
        ModeSetOptions options = Modes.Options with
        {
            LossyPoles = Scaled(Modes.LossyPoles),
            InputCouplings = Scaled(Modes.InputCouplings),
            PoleErrors = Scaled(Modes.PoleErrors),
            PortDelays = Array.ConvertAll(Modes.PortDelays.ToArray(), delay => delay / factor),
            Band = Modes.Band is { } band ? new FrequencyBand(band.From * factor, band.To * factor) : null,
        };
        return new ModeSet(Scaled(Modes.Poles), Modes.Couplings, Modes.Ports, options);
    }

    /// <summary>The table once its background has been stated or sampled, with no more doubt about that.</summary>
    internal ModeTable WithKnownBackground() =>
        this with
        {
            Warnings = Diagnostic.AsLines(Diagnostic.Of(Warnings).Where(each => each.Doubt != Doubt.NoBroadMode)),
        };

    /// <summary>Meep and Palace look for sharp modes only, and without a broad one the background is unknown.</summary>
    internal static Diagnostic[] BackgroundWarnings(ModeSet modes, string source)
    {
        const double BroadQ = 5;
        if (modes.Poles.ToArray().Any(pole => Math.Abs(pole.Real) < -2 * BroadQ * pole.Imaginary))
            return [];
        return
        [
            new(
                Doubt.NoBroadMode,
                $"{source} gave no broad mode, so away from its lines the device is taken for a mirror. "
                + $"That choice decides between a notch and a band-pass: "
                + $"state the background with --direct through or --direct mirror, or "
                + $"give a few direct solutions with --samples."),
        ];
    }

    /// <summary>Builds the modes, and reports a bad one by its line in the file.</summary>
    internal static ModeSet BuildModes(
        TextFile file,
        IReadOnlyList<int> lines,
        Complex[] poles,
        Complex[] couplings,
        int ports,
        ModeSetOptions options)
    {
        try
        {
            return new ModeSet(poles, couplings, ports, options);
        }
        catch (ModeException error)
        {
            string other = error.OtherMode is { } mode ? Invariant($" (see line {lines[mode]})") : "";
            throw file.Error(lines[error.Mode], $"this mode cannot be used: {error.Cause}{other}.");
        }
        catch (ArgumentException error)
        {
            throw file.Error(0, error.ForUser().ToString());
        }
    }
}
