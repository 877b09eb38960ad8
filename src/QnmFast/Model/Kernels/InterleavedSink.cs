using System.Diagnostics;

namespace QnmFast;

/// <summary>Writes <c>s[f * slots + slot]</c>.</summary>
internal readonly unsafe struct InterleavedSink(Complex* s, int slots) : ITileSink
{
    /// <summary>Only <see cref="Entry.All"/> puts its second entry in the third of four slots.</summary>
    [MethodImpl(Inline)]
    public Complex* TwoPortMatrices(in Tile tile) =>
        slots == 4 && tile.Entries[1].Slot == 2 && tile.Count == tile.Padded ? s + 4L * tile.Start : null;

    [MethodImpl(Hot)]
    public void Take<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(
            slots != 4 || tile.EntryCount != 3 || tile.Entries[1].TwinSlot == 1,
            "Three entries fill four slots only by symmetry.");
        nint stride = slots, count = tile.Count, point = 0;
        Complex* output = s + tile.Start * stride;
        if (stride == 4 && tile.EntryCount >= 3)
        {
            double** rows = stackalloc double*[4];
            for (int e = 0; e < tile.EntryCount; e++)
                rows[tile.Entries[e].Slot] = rows[tile.Entries[e].TwinSlot] = tile.Re(e);
            double* a = rows[0], b = rows[1], c = rows[2], d = rows[3];
            for (; point + T.Count <= count; point += T.Count, output += T.Count * 4)
                T.Interleave(
                    Tile.Load<T>(a + point),
                    Tile.Load<T>(b + point),
                    Tile.Load<T>(c + point),
                    Tile.Load<T>(d + point),
                    output);
        }

        for (; point + T.Count <= count; point += T.Count, output += T.Count * stride)
        {
            double* row = tile.Values + point;
            for (Entry* entry = tile.Entries, end = entry + tile.EntryCount; entry < end;
                entry++, row += 2 * Tile.Points)
            {
                T re = T.Load(row), im = T.Load(row + Tile.Points);
                T.Scatter(re, im, output + entry->Slot, stride);
                if (entry->TwinSlot != entry->Slot)
                    T.Scatter(re, im, output + entry->TwinSlot, stride);
            }
        }

        for (; point < count; point++, output += stride)
        {
            for (int e = 0; e < tile.EntryCount; e++)
                output[tile.Entries[e].Slot] =
                    output[tile.Entries[e].TwinSlot] = new(tile.Re(e)[point], tile.Im(e)[point]);
        }
    }
}
