using System.Buffers;
using System.Runtime.InteropServices;

namespace QnmFast.Simd;

/// <summary>
/// Pinned, aligned working memory from the shared pool, handed out piece by piece. Its contents start undefined.
/// </summary>
internal unsafe ref struct Scratch
{
    private readonly double[] array;
    private readonly double* end;
    private PinnedGCHandle<double[]> pin;
    private double* next;

    public Scratch(long doubles)
    {
        array = ArrayPool<double>.Shared.Rent(checked((int)doubles + Lanes.MaxCount));
        pin = new(array);
        next = Lanes.Align(pin.GetAddressOfArrayData());
        end = next + doubles;
    }

    public TItem* Take<TItem>(long count)
        where TItem : unmanaged
    {
        var piece = (TItem*)next;
        next = (double*)(piece + count);
        return next <= end ? piece : throw new InvalidOperationException(
            "A kernel took more scratch memory than it reserved.");
    }

    public void Dispose()
    {
        pin.Dispose();
        ArrayPool<double>.Shared.Return(array);
    }
}
