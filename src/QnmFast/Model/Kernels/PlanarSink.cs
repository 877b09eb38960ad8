using System.Diagnostics;

namespace QnmFast;

/// <summary>Writes <c>real[slot * points + f]</c> and <c>imaginary[slot * points + f]</c>.</summary>
internal readonly unsafe struct PlanarSink(double* real, double* imaginary, int points) : ITileSink
{
    public Complex* TwoPortMatrices(in Tile tile) => null;

    [MethodImpl(Hot)]
    public void Take<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(tile.Start + tile.Count <= points);
        for (int e = 0; e < tile.EntryCount; e++)
        {
            Copy<T>(tile, e, tile.Entries[e].Slot);
            if (tile.Entries[e].TwinSlot != tile.Entries[e].Slot)
                Copy<T>(tile, e, tile.Entries[e].TwinSlot);
        }
    }

    [MethodImpl(Inline)]
    private void Copy<T>(in Tile tile, int entry, nint slot)
        where T : unmanaged, ILanes<T>
    {
        double* source = tile.Re(entry), re = real + slot * points + tile.Start, im = imaginary + slot * points
            + tile.Start;
        nint i = 0, count = tile.Count;
        for (; i + T.Count <= count; i += T.Count)
        {
            T.Store(T.Load(source + i), re + i);
            T.Store(T.Load(source + Tile.Points + i), im + i);
        }

        for (; i < count; i++)
            (re[i], im[i]) = (source[i], source[Tile.Points + i]);
    }
}
