using System.Runtime.InteropServices;

namespace QnmFast;

/// <summary>The bytes that an argument of a batch takes up, for telling whether two of them share any.</summary>
/// <remarks>A span over two gigabytes cannot be seen as bytes, so this keeps its start and its length.</remarks>
internal readonly ref struct Extent
{
    private readonly ref readonly byte start;
    private readonly long length;
    private readonly string name;

    private Extent(ref readonly byte start, long length, string name)
    {
        this.start = ref start;
        this.length = length;
        this.name = name;
    }

    public static Extent Of<T>(ReadOnlySpan<T> items, [CallerArgumentExpression(nameof(items))] string name = "")
        where T : unmanaged =>
        new(
            in Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(items)),
            (long)items.Length * Unsafe.SizeOf<T>(),
            name);

    /// <summary>Refuses an output that overlaps other arguments.</summary>
    public void KeepClearOf(Extent a, Extent b = default, Extent c = default)
    {
        KeepClearOfOne(a);
        KeepClearOfOne(b);
        KeepClearOfOne(c);
    }

    private void KeepClearOfOne(Extent other)
    {
        long offset = Unsafe.ByteOffset(in start, in other.start);
        if (length > 0 && other.length > 0 && offset < length && -offset < other.length)
            throw new ArgumentException($"{name} overlaps {other.name}.", name);
    }
}
