using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The spectra of qnmfast.h, which documents each function.</summary>
internal static unsafe class SpectrumExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_read")]
    public static int Read(byte* path, ReadSettings* options, nint* spectrum) => Create(spectrum, () =>
    {
        var data = Spectrum.Read(Text(path, "path"), SizedOrDefault(options, "options").ToOptions());
        Warn(data.Notes, data.Warnings);
        return new SpectrumHandle(data);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_get")]
    public static int Get(nint spectrum, SpectrumView* view) =>
        Guard(() => Sized(view, "view") = Target<SpectrumHandle>(spectrum, "spectrum").View);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_create")]
    public static int CreateFrom(SpectrumView* view, nint* spectrum) =>
        Create(spectrum, () => new SpectrumHandle(Sized(view, "view").ToSpectrum()));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_write")]
    public static int Write(nint spectrum, byte* path, WriteSettings* options) => Guard(() => InJob(1, job =>
    {
        string file = Text(path, "path");
        WriteSettings settings = SizedOrDefault(options, "options");
        job.Scale = settings.HertzPerUnit == 0 ? null : new SpectralValue(settings.HertzPerUnit, "Hz");
        Spectrum data = Target<SpectrumHandle>(spectrum, "spectrum").Data;
        SpectrumSweep.Of(data, "qnmfast", file, settings.ToOptions(), job).Save(file);
        return file;
    }));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_fit")]
    public static int Fit(nint spectrum, FitSettings* options, int resonator, nint* modes) => Create(modes, () =>
    {
        Spectrum data = Target<SpectrumHandle>(spectrum, "spectrum").Data;
        SpectrumFitOptions settings = SizedOrDefault(options, "options").ForSpectrum() with
        {
            Resonator = Setup(resonator),
        };
        SpectrumFit fit = InJob(1, job => new SpectrumFit(data, settings, job));
        ModesHandle handle = ModesHandle.Of(fit.Result, fit.Table, fit.Report);
        Keep([.. fit.Report.Diagnostics.Where(each => each.Severity == Severity.Warning)]);
        return handle;
    });

    public static ResonatorSetup? Setup(int resonator) => resonator switch
    {
        0 => null,
        >= 1 and <= 3 => (ResonatorSetup)(resonator - 1),
        _ => throw new ArgumentException($"resonator is {resonator}; it must be from 0 to 3."),
    };
}

/// <summary>qnmfast_write_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct WriteSettings
{
    public int Size, Quantity, TouchstoneVersion, Format;
    public double HertzPerUnit;
    public double* Renormalize;
    public long RenormalizeLength;

    public readonly SpectrumFileOptions ToOptions() => new()
    {
        Quantity = Quantity is >= 0 and < (int)SpectrumQuantity.Delay
            ? (SpectrumQuantity)Quantity
            : throw new ArgumentException($"options.quantity is {Quantity}; it must be from 0 to 4."),
        TouchstoneVersion = TouchstoneVersion == 0 ? null : TouchstoneVersion,
        Format = (TouchstoneFormat)Format,
        Renormalize = RenormalizeLength == 0 ? null : Array(Renormalize, RenormalizeLength, "renormalize").ToArray(),
    };
}

/// <summary>qnmfast_spectrum_view.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct SpectrumView
{
    public int Size, Ports;
    public long Points;
    public double* Frequencies;
    public Complex* S;
    public double* Power;
    public double* References;
    public byte* Unit;

    public readonly Spectrum ToSpectrum()
    {
        if (Ports is < 1 or > ModeSet.MaxPorts)
            throw new ArgumentException($"view.ports is {Ports}; it must be from 1 to {ModeSet.MaxPorts}.");
        double[] frequencies = [.. Array(Frequencies, Points, "view.frequencies")];
        long values = Points * Ports * Ports;
        return new Spectrum(frequencies, Array(S, values, "view.s").ToArray(), Ports)
        {
            Power = Array(Power, Power == null ? 0 : values, "view.power").ToArray(),
            References = Array(References, References == null ? 0 : Ports, "view.references").ToArray(),
            Unit = OptionalText(Unit),
        };
    }
}

/// <summary>What a qnmfast_spectrum handle holds: pinned copies of a spectrum's arrays.</summary>
internal sealed unsafe class SpectrumHandle(Spectrum data)
{
    private readonly double[] frequencies = Pinned(data.Frequencies.Span);
    private readonly Complex[] s = Pinned(data.S.Span);
    private readonly double[] power = Pinned(data.Power.Span);
    private readonly double[] references = Pinned<double>(data.PortImpedances.IsEmpty ? [.. data.References] : []);
    private readonly byte[] unit = Pinned(data.Unit ?? "");

    public Spectrum Data { get; } = data;

    public SpectrumView View => new()
    {
        Size = sizeof(SpectrumView),
        Ports = Data.Ports,
        Points = frequencies.Length,
        Frequencies = Address(frequencies),
        S = Address(s),
        Power = Address(power),
        References = Address(references),
        Unit = Address(unit),
    };
}
