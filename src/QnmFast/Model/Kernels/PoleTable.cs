global using PoleShape = QnmFast.PoleShape<double>;
global using TermWeights = QnmFast.TermWeights<double>;

namespace QnmFast;

/// <summary>
/// A term's denominator: h = 1/(z + i·Width), with z = f − Frequency, or f² − Frequency² + Decay² when folded.
/// </summary>
internal struct PoleShape<T>
{
    public T Frequency, SquaredDecay, Width, SquaredWidth;
}

/// <summary>What a term adds to an entry, per unit of its two real basis functions U and V.</summary>
internal struct TermWeights<T>
{
    public T RealU, RealV, ImaginaryU, ImaginaryV;
}

/// <summary>
/// The sum Σ R/(f − w) as a real matrix product: weights times basis functions that every entry shares.
/// </summary>
/// <remarks>
/// A lone pole w = Ω − iγ gives R·h with h = 1/(f − w). A pole and its mirror fold into one term with h = 1/(f² − w²):
/// <code>
///   R/(f − w) − conj R/(f + conj w) = Re(2Rw·h) + i·f·Im(2R·h).
/// </code>
/// Either way h = 1/(z + is) = U − is·V, with V = 1/(z² + s²) and U = z·V.
/// That is one division and four fused multiply-adds an entry.
/// </remarks>
internal sealed class PoleTable(int capacity, int entries)
{
    public bool Folded { get; private set; }

    public int Count { get; private set; }

    public PoleShape[] Shapes { get; } = new PoleShape[capacity];

    /// <summary>Term n of an entry at <c>[entry.Source * Count + n]</c>.</summary>
    public TermWeights[] Weights { get; } = new TermWeights[checked(capacity * entries)];

    public void Reset(int count, bool folded) => (Count, Folded) = (count, folded);

    [MethodImpl(Inline)]
    public void SetPole(int term, Complex pole) =>
        Unsafe.As<PoleShape, PoleShape<Lanes1>>(ref Shapes[term]) = Folding.Shape(Lanes1.Of(pole), Folded);

    /// <summary>The residue comes times its <see cref="Folding.Multiplicity"/>.</summary>
    [MethodImpl(Inline)]
    public void SetResidue(int term, int source, Complex pole, Complex residue) =>
        Unsafe.As<TermWeights, TermWeights<Lanes1>>(ref Weights[source * Count + term]) =
            Folding.Weights(Lanes1.Of(pole), Lanes1.Of(Shapes[term].Width), Lanes1.Of(residue), Folded);
}
