using System.Diagnostics;

namespace QnmFast;

/// <summary>Writes <c>s[f * slots + slot]</c>.</summary>
internal readonly unsafe struct InterleavedSink(Complex* s, int slots) : ITileSink
{
    /// <summary>
    /// From so many entries on, each point's lines lie on pages of their own, where no hardware foresees them. They
    /// are asked for so many points ahead.
    /// </summary>
    private const int ManySlots = 1024, PointsAhead = 16;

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

        OutputPiece* pieces = stackalloc OutputPiece[2 * Sweeper.MaxEntries];
        OutputPiece* end = point + T.Count <= count ? OutputPiece.Cut(tile, pieces) : pieces;
        for (; point + T.Count <= count; point += T.Count, output += T.Count * stride)
        {
            for (OutputPiece* piece = pieces; piece < end; piece++)
            {
                for (nint lane = 0; stride >= ManySlots && lane < T.Count; lane++)
                    Hardware.PrefetchSpan((byte*)(output + (PointsAhead + lane) * stride + piece->Slot));
                double* row = piece->Row + point;
                nint step = piece->Step;
                ComplexLanes<T> first = Tile.Load<T>(row);
                if (step == 0)
                {
                    T.Scatter(first.Re, first.Im, output + piece->Slot, stride);
                    continue;
                }

                ComplexLanes<T> second = Tile.Load<T>(row + step), third = Tile.Load<T>(row + 2 * step);
                T.Interleave(first, second, third, Tile.Load<T>(row + 3 * step), output + piece->Slot, stride);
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
