namespace QnmFast;

/// <summary>A caller's frequency in the kernels' unit, where the largest pole is near 1.</summary>
internal static class ScaledFrequency
{
    /// <summary>Past this multiple of the largest pole S equals C to every digit, and f⁴ still has room.</summary>
    private const double Farthest = 1e60;

    [MethodImpl(Inline)]
    public static double Of(double frequency, double scale) => Math.Clamp(frequency * scale, -Farthest, Farthest);

    [MethodImpl(Inline)]
    public static T Of<T>(T frequency, T scale)
        where T : unmanaged, ILanes<T> => T.Max(T.Min(frequency * scale, T.Of(Farthest)), T.Of(-Farthest));
}
