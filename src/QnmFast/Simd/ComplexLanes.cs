namespace QnmFast.Simd;

/// <summary>One complex number per lane, with the real and the imaginary parts in separate registers.</summary>
[method: MethodImpl(Inline)]
internal struct ComplexLanes<T>(T re, T im)
    where T : unmanaged, ILanes<T>
{
    public T Re = re;
    public T Im = im;

    [MethodImpl(Inline)]
    public static ComplexLanes<T> Of(in Complex value) => new(T.Of(value.Real), T.Of(value.Imaginary));

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, T b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.NegMulAdd(a.Im, b.Im, a.Re * b.Re), T.MulAdd(a.Im, b.Re, a.Re * b.Im));

    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Conjugate() => new(Re, -Im);

    [MethodImpl(Inline)]
    public readonly T SquaredMagnitude() => T.MulAdd(Re, Re, Im * Im);

    /// <summary>this / b, by the textbook formula: |b|² must neither overflow nor underflow.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Over(ComplexLanes<T> b) =>
        b.ConjugateTimes(this) * (T.Of(1) / b.SquaredMagnitude());

    /// <summary>conj(this)·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> ConjugateTimes(ComplexLanes<T> b) =>
        new(T.MulAdd(Im, b.Im, Re * b.Re), T.NegMulAdd(Im, b.Re, Re * b.Im));

    /// <summary>this + a·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Plus(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.NegMulAdd(a.Im, b.Im, T.MulAdd(a.Re, b.Re, Re)), T.MulAdd(a.Im, b.Re, T.MulAdd(a.Re, b.Im, Im)));

    /// <summary>this − a·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> Minus(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.MulAdd(a.Im, b.Im, T.NegMulAdd(a.Re, b.Re, Re)), T.NegMulAdd(a.Im, b.Re, T.NegMulAdd(a.Re, b.Im, Im)));

    /// <summary>this + conj(a)·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> PlusConjugate(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.MulAdd(a.Im, b.Im, T.MulAdd(a.Re, b.Re, Re)), T.NegMulAdd(a.Im, b.Re, T.MulAdd(a.Re, b.Im, Im)));

    /// <summary>this − conj(a)·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes<T> MinusConjugate(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.NegMulAdd(a.Im, b.Im, T.NegMulAdd(a.Re, b.Re, Re)), T.MulAdd(a.Im, b.Re, T.NegMulAdd(a.Re, b.Im, Im)));

    [MethodImpl(Inline)]
    public readonly Complex Sum() => new(T.Sum(Re), T.Sum(Im));
}
