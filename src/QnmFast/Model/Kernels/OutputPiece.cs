namespace QnmFast;

/// <summary>A cache line of one point's output, from rows of a tile that lie a step apart; or one entry.</summary>
/// <remarks>A store that misses the cache holds up those behind it, so a line should take as few as it can.</remarks>
internal readonly unsafe struct OutputPiece(double* row, int step, int slot)
{
    /// <summary>The entries in a line.</summary>
    public const int Line = 4;

    public readonly double* Row = row;

    /// <summary>Zero for one entry.</summary>
    public readonly int Step = step;
    public readonly int Slot = slot;

    /// <summary>Lists what a tile writes at each point, by whole lines where it can. Returns the list's end.</summary>
    [MethodImpl(Hot)]
    public static OutputPiece* Cut(in Tile tile, OutputPiece* next)
    {
        Entry* entries = tile.Entries;
        for (int e = 0, count = tile.EntryCount; e < count;)
        {
            if (e + Line * Line <= count && IsSquare(entries + e))
            {
                for (int k = 0; k < Line; k++)
                {
                    *next++ = new(tile.Re(e + k), Line * Tile.RowPair, entries[e + k].Slot);
                    *next++ = new(tile.Re(e + Line * k), Tile.RowPair, entries[e + Line * k].TwinSlot);
                }

                e += Line * Line;
            }
            else if (e + Line <= count && IsLine(entries + e))
            {
                *next++ = new(tile.Re(e), Tile.RowPair, entries[e].Slot);
                e += Line;
            }
            else
            {
                *next++ = new(tile.Re(e), 0, entries[e].Slot);
                if (entries[e].TwinSlot != entries[e].Slot)
                    *next++ = new(tile.Re(e), 0, entries[e].TwinSlot);
                e++;
            }
        }

        return next;
    }

    /// <summary>Whether some entries have no twins, and lie side by side.</summary>
    private static bool IsLine(Entry* entries)
    {
        for (int k = 0; k < Line; k++)
        {
            if (entries[k].Slot != entries[0].Slot + k || entries[k].TwinSlot != entries[k].Slot)
                return false;
        }

        return true;
    }

    /// <summary>Whether they are a square by columns, whose rows lie side by side, as do its columns' twins.</summary>
    private static bool IsSquare(Entry* entries)
    {
        for (int k = 0; k < Line * Line; k++)
        {
            (int column, int row) = int.DivRem(k, Line);
            bool isInRow = entries[k].Slot == entries[row].Slot + column;
            if (!isInRow || entries[k].TwinSlot != entries[k - row].TwinSlot + row)
                return false;
        }

        return true;
    }
}
