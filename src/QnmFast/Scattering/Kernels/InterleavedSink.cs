namespace QnmFast;

/// <summary>Writes <c>s[f * slots + slot]</c>.</summary>
internal readonly unsafe struct InterleavedSink(Complex* s, int slots) : ITileSink
{
    [MethodImpl(Hot)]
    public void Take<T>(in Tile tile)
        where T : unmanaged, ILanes<T>
    {
        nint stride = slots, count = tile.Count, point = 0;
        Complex* output = s + tile.Start * stride;
        for (; point + T.Count <= count; point += T.Count, output += T.Count * stride)
        {
            double* row = tile.Values + point;
            for (Entry* entry = tile.Entries, end = entry + tile.EntryCount; entry < end; entry++, row += 2 * Tile.Points)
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
                output[tile.Entries[e].Slot] = output[tile.Entries[e].TwinSlot] = new(tile.Re(e)[point], tile.Im(e)[point]);
        }
    }
}
