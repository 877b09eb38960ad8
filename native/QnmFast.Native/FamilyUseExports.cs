using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>What a family gives in qnmfast.h, which documents each function.</summary>
internal static unsafe class FamilyUseExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_describe")]
    public static int Describe(nint family, byte** json) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(json);
        *json = Lend(Target<FamilyFile>(family, "family").Describe());
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_sweep")]
    public static int Sweep(
        nint family,
        double* designs,
        long designsLength,
        double* frequencies,
        long points,
        Complex* s,
        long length,
        int threads) => Guard(() => Batch(family, frequencies, points)
            .Sweep(Array(designs, designsLength, "designs"), Array(s, length, "s"), Threads(threads)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_evaluate")]
    public static int Evaluate(
        nint family,
        nint objective,
        double* designs,
        long designsLength,
        double* frequencies,
        long points,
        double* values,
        long length,
        int threads) => Guard(() => Batch(family, frequencies, points).Evaluate(
            Target<Objective>(objective, "objective"),
            Array(designs, designsLength, "designs"),
            Array(values, length, "values"),
            Threads(threads)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_derivative")]
    public static int Derivative(
        nint family,
        double* design,
        long count,
        int parameter,
        double* frequencies,
        long points,
        Complex* slopes,
        long length) => Guard(() => Of(family).Derivative(
            Array(design, count, "design"),
            parameter,
            Array(frequencies, points, "frequencies"),
            Array(slopes, length, "slopes")));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_modes")]
    public static int Modes(nint family, double* design, long count, nint* modes) => Create(modes, () =>
    {
        FamilyFile file = Target<FamilyFile>(family, "family");
        FitResult fit = file.Family.Modes(Array(design, count, "design"), Threads(1));
        return ModesHandle.Of(fit, ModeTable.Of(fit, file.Unit)[0]);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_track")]
    public static int Track(
        nint family,
        double* design,
        long count,
        int parameter,
        double* values,
        long steps,
        TrackedRow* rows,
        long room,
        long* found) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(found);
        var track = Of(family).Track(Array(design, count, "design"), parameter, Array(values, steps, "values"));
        TrackedRow Row(int step, FamilyResonance line) =>
            new(step, line.Mode, line.Frequency, line.Decay, line.Q, line.Error, line.Slopes[parameter]);
        TrackedRow[] all = [.. track.SelectMany((lines, step) => lines.Select(line => Row(step, line)))];
        Span<TrackedRow> destination = Array(rows, room, "rows");
        all.AsSpan(0, Math.Min(all.Length, destination.Length)).CopyTo(destination);
        *found = all.Length;
    });

    private static Family Of(nint family) => Target<FamilyFile>(family, "family").Family;

    private static FamilyBatch Batch(nint family, double* frequencies, long points) =>
        new(Of(family), Array(frequencies, points, "frequencies"));
}

/// <summary>qnmfast_resonance.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct TrackedRow(
    int Step, int Mode, double Frequency, double Decay, double Q, double Error, Complex Slope);
