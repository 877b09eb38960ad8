namespace QnmFast;

/// <summary>
/// The entry of S for a wave into port <paramref name="Input"/> and out of <paramref name="Output"/>; S₂₁ is (1, 0).
/// </summary>
/// <param name="Output">The row of S, from zero.</param>
/// <param name="Input">The column of S, from zero.</param>
public readonly record struct PortPair(int Output, int Input)
{
    internal void Check(int ports)
    {
        if ((uint)Output >= ports || (uint)Input >= ports)
            throw new ArgumentException(
                Invariant($"There is no entry ({Output}, {Input}) among {ports} ports, counted from zero."));
    }
}
