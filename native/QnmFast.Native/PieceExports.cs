using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>The bands in pieces of qnmfast.h, which documents each function.</summary>
internal static unsafe class PieceExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_pieces")]
    public static int Find(
        nint structure, double from, double to, SolverSettings* options, int threads, nint* pieces) =>
        Create(pieces, () =>
        {
            Structure device = Target<Structure>(structure, "structure");
            BandOptions settings = SizedOrDefault(options, "options").ForBand() with { OneTable = false };
            var found = BandModes.Find(device, new FrequencyBand(from, to), settings, Threads(threads));
            Warn(found.Warnings);
            return new Pieces(found, StructureFile.UnitOf(device));
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_pieces_count")]
    public static int Count(nint pieces, int* count) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(count);
        *count = Target<Pieces>(pieces, "pieces").Found.Fit.Tables.Count;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_pieces_modes")]
    public static int Modes(nint pieces, int index, nint* modes) => Create(modes, () =>
    {
        (BandModes found, string unit) = Target<Pieces>(pieces, "pieces");
        FitResult fit = found.Result;
        ModeTable table = ModeTable.Of(fit, unit).ElementAtOrDefault(index)
            ?? throw new ArgumentException($"There are {fit.Tables.Count} pieces, and none has the index {index}.");
        return ModesHandle.Of(fit, table);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_pieces_sweep")]
    public static int Sweep(nint pieces, double* frequencies, long points, Complex* s, long length, int threads) =>
        Guard(() =>
        {
            BandFit fit = Target<Pieces>(pieces, "pieces").Found.Fit;
            fit.Sweep(Array(frequencies, points, "frequencies"), Array(s, length, "s"), Threads(threads));
            Warn();
        });

    private sealed record Pieces(BandModes Found, string Unit);
}
