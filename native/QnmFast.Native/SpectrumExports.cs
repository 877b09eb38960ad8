using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The spectra of qnmfast.h, which documents each function.</summary>
internal static unsafe class SpectrumExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_read")]
    public static int Read(byte* path, nint* spectrum) => Create(spectrum, () =>
    {
        var data = Spectrum.Read(Text(path, "path"));
        Warn(data.Notes, data.Warnings);
        return new SpectrumHandle(data);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_get")]
    public static int Get(nint spectrum, SpectrumView* view) =>
        Guard(() => Sized(view, "view") = Target<SpectrumHandle>(spectrum, "spectrum").View);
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
}

/// <summary>What a qnmfast_spectrum handle holds: pinned copies of a spectrum's arrays.</summary>
internal sealed unsafe class SpectrumHandle(Spectrum data)
{
    private readonly double[] frequencies = Pinned(data.Frequencies.Span);
    private readonly Complex[] s = Pinned(data.S.Span);
    private readonly double[] power = Pinned(data.Power.Span);
    private readonly double[] references = Pinned<double>(data.PortImpedances.IsEmpty ? [.. data.References] : []);
    private readonly byte[] unit = Pinned(data.Unit ?? "");
    private readonly int ports = data.Ports;

    public SpectrumView View => new()
    {
        Size = sizeof(SpectrumView),
        Ports = ports,
        Points = frequencies.Length,
        Frequencies = Address(frequencies),
        S = Address(s),
        Power = Address(power),
        References = Address(references),
        Unit = Address(unit),
    };
}
