using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The resonances and coupling matrices of qnmfast.h, which documents each function.</summary>
internal static unsafe class MeasurementExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_resonances")]
    public static int Resonances(nint spectrum, int resonator, int count, int threads, nint* list) => Create(list, () =>
    {
        Spectrum data = Target<SpectrumHandle>(spectrum, "spectrum").Data;
        var options = new SpectrumResonanceOptions
        {
            Resonator = SpectrumExports.Setup(resonator),
            Count = count == 0 ? null : count,
        };
        ResonanceList found = InJob(threads, job => data.Resonances(options, job));
        return new Lines(Pinned<Line>([.. found.Resonances.Select(line => Line.Of(line, found))]));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_resonances_get")]
    public static int Get(nint list, Line** lines, long* count) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(lines);
        ArgumentNullException.ThrowIfNull(count);
        Line[] all = Target<Lines>(list, "list").All;
        *lines = Address(all);
        *count = all.Length;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_spectrum_coupling_matrix")]
    public static int OfSpectrum(nint spectrum, MatrixView* matrix) => Guard(() =>
    {
        Spectrum data = Target<SpectrumHandle>(spectrum, "spectrum").Data;
        MatrixView asked = Sized(matrix, "matrix");
        ReadOnlySpan<double> f = data.Frequencies.Span;
        matrix->Fill(CouplingMatrix.Of(f, data.S.Span, asked.Order, asked.Center, asked.Bandwidth, Threads(1)));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_coupling_matrix")]
    public static int OfModes(nint modes, MatrixView* matrix) => Guard(() =>
    {
        ModeSet set = Target<ModesHandle>(modes, "modes").Table.Modes;
        MatrixView asked = Sized(matrix, "matrix");
        matrix->Fill(CouplingMatrix.OfModes(set, asked.Order, asked.Center, asked.Bandwidth, Threads(1)));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_filter_modes_with_zeros")]
    public static int WithZeros(FilterSettings* filter, double* zeros, long count, nint* modes) => Create(modes, () =>
    {
        Warn();
        StandardFilter terms = Sized(filter, "filter").ToFilter() with { Zeros = [.. Array(zeros, count, "zeros")] };
        return new ModesHandle(new ModeTable(terms.ToModes()));
    });

    /// <summary>qnmfast_coupling_matrix.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct MatrixView
    {
        public int Size, Order;
        public double Center, Bandwidth;
        public double* Entries, Frequencies, UnloadedQs;
        public double UnloadedQ, Miss, FrontLoss, BackLoss;

        public void Fill(CouplingMatrix matrix)
        {
            matrix.Entries.CopyTo(Array(Entries, matrix.Entries.Length, "matrix.entries"));
            for (int k = 0; Frequencies != null && k < Order; k++)
                Frequencies[k] = matrix.FrequencyOf(k + 1);
            for (int k = 0; UnloadedQs != null && k < Order; k++)
                UnloadedQs[k] = matrix.UnloadedQs[k];
            (UnloadedQ, Miss) = (matrix.UnloadedQ, matrix.Miss);
            (FrontLoss, BackLoss) = (matrix.FeedLosses[0], matrix.FeedLosses[1]);
            Warn(matrix.Warnings);
        }
    }

    /// <summary>qnmfast_line.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Line(
        double Frequency,
        double FrequencyError,
        double Loaded,
        double LoadedError,
        double Internal,
        double InternalError,
        double Coupling,
        double CouplingError,
        double Misfit,
        double OtherInternal,
        double OtherCoupling)
    {
        public static Line Of(Resonance line, ResonanceList list)
        {
            QualityFactors q = line.Split(list.Setup);
            return new(
                line.Frequency, line.FrequencyError, line.LoadedQ, line.LoadedQError,
                q.Internal, q.InternalError, q.Coupling, q.CouplingError, line.Misfit,
                q.Alternative?.Internal ?? double.NaN, q.Alternative?.Coupling ?? double.NaN);
        }
    }

    private sealed record Lines(Line[] All);
}
