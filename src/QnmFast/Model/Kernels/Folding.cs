namespace QnmFast;

/// <summary>
/// From a pole and its residue to a term of a <see cref="PoleTable"/>: for one design, or for one in each lane.
/// </summary>
internal static class Folding
{
    /// <summary>The right vector of a mode's residue, made to agree with its mirror's.</summary>
    /// <remarks>
    /// A mirror's residue is −conj R. Rounding errors in the residues cancel each other in the sum, so they are made to
    /// obey that by averaging, which is averaging S(f) with conj S(−f); copying one onto the other would spoil it. A
    /// mode on the axis is its own mirror.
    /// </remarks>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Mean<T>(ComplexLanes<T> own, ComplexLanes<T> mirror)
        where T : unmanaged, ILanes<T> => (own - mirror.Conjugate()) * T.Of(0.5);

    /// <inheritdoc cref="Mean{T}"/>
    [MethodImpl(Inline)]
    public static Complex Mean(Complex own, Complex mirror) => Lanes1.Read(Mean(Lanes1.Of(own), Lanes1.Of(mirror)));

    /// <summary>The poles that a term stands for: two if it is folded, unless it lies on the axis.</summary>
    [MethodImpl(Inline)]
    public static double Multiplicity(bool folded, bool isOnAxis) => folded && !isOnAxis ? 2 : 1;

    [MethodImpl(Inline)]
    public static PoleShape<T> Shape<T>(ComplexLanes<T> pole, bool folded)
        where T : unmanaged, ILanes<T>
    {
        T decay = -pole.Im, width = folded ? (decay + decay) * pole.Re : decay;
        return new() { Frequency = pole.Re, SquaredDecay = decay * decay, Width = width, SquaredWidth = width * width };
    }

    /// <param name="pole">The pole.</param>
    /// <param name="width">That of its <see cref="Shape"/>.</param>
    /// <param name="residue">An entry of its residue, times its <see cref="Multiplicity"/>.</param>
    /// <param name="folded">Whether mirrors fold.</param>
    [MethodImpl(Inline)]
    public static TermWeights<T> Weights<T>(ComplexLanes<T> pole, T width, ComplexLanes<T> residue, bool folded)
        where T : unmanaged, ILanes<T>
    {
        ComplexLanes<T> real = folded ? residue * pole : residue;
        return new()
        {
            RealU = real.Re,
            RealV = width * real.Im,
            ImaginaryU = residue.Im,
            ImaginaryV = -width * residue.Re,
        };
    }
}
