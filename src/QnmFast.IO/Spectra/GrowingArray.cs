namespace QnmFast.IO;

/// <summary>
/// A list that grows by pieces. One that doubles would leave three times its final size to the collector.
/// </summary>
internal sealed class GrowingArray<T>
{
    /// <summary>Large enough that the collector never copies a piece.</summary>
    private const int PieceLength = 1 << 14;

    private readonly List<T[]> pieces = [];

    public int Count { get; private set; }

    public void Add(params ReadOnlySpan<T> items)
    {
        while (!items.IsEmpty)
        {
            int used = Count % PieceLength, taken = Math.Min(items.Length, PieceLength - used);
            if (used == 0)
                pieces.Add(new T[PieceLength]);
            items[..taken].CopyTo(pieces[^1].AsSpan(used));
            items = items[taken..];
            Count += taken;
        }
    }

    public T[] ToArray()
    {
        var all = new T[Count];
        foreach ((int index, T[] piece) in pieces.Index())
            piece.AsSpan(0, Math.Min(PieceLength, Count - index * PieceLength)).CopyTo(all.AsSpan(index * PieceLength));
        return all;
    }
}
