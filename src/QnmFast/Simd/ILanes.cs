namespace QnmFast.Simd;

/// <summary>
/// A register of doubles. A kernel is generic over this type and reads as scalar algebra; the JIT compiles it once per
/// width. Only <see cref="Sum"/> and <see cref="SwapPairs"/> mix lanes; elsewhere a lane's result depends on no
/// neighbour and no position.
/// </summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>
    /// Whether there are 32 registers, and so room to work on two vectors at once where 16 would spill.
    /// </summary>
    static abstract bool HasManyRegisters { get; }

    static abstract T Of(double value);

    static abstract T Load(double* source);

    static abstract void Store(T value, double* destination);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    /// <summary>c + a·b, fused where the processor can.</summary>
    static abstract T MulAdd(T a, T b, T c);

    /// <summary>
    /// c + a·b for one b in all lanes. Loaded here, it joins the instruction, and the JIT accumulates in place.
    /// </summary>
    static abstract T MulAdd(T a, double* b, T c);

    /// <summary>c − a·b, fused where the processor can.</summary>
    static abstract T NegMulAdd(T a, T b, T c);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    /// <summary>The larger of two numbers; unspecified for NaN.</summary>
    static abstract T Max(T a, T b);

    /// <summary>The smaller of two numbers; unspecified for NaN.</summary>
    static abstract T Min(T a, T b);

    static abstract T Round(T a);

    static abstract double Sum(T a);

    /// <summary>Exchanges lanes 0 and 1, 2 and 3, and so on: the parts of interleaved complex numbers.</summary>
    static abstract T SwapPairs(T a);

    /// <summary>Reads lane i of both parts from <c>source[i · stride]</c>.</summary>
    static abstract ComplexLanes<T> Gather(Complex* source, nint stride);

    /// <summary>Writes lane i of both parts to <c>destination[i · stride]</c>.</summary>
    static abstract void Scatter(T re, T im, Complex* destination, nint stride);

    /// <summary>
    /// Writes a, b, c, d of lane i side by side at <c>destination[i · stride]</c>, in as few stores as possible. With
    /// the usual stride those are whole 2×2 matrices.
    /// </summary>
    [MethodImpl(Inline)]
    static virtual void Interleave(
        ComplexLanes<T> a,
        ComplexLanes<T> b,
        ComplexLanes<T> c,
        ComplexLanes<T> d,
        Complex* destination,
        nint stride = 4)
    {
        T.Scatter(a.Re, a.Im, destination, stride);
        T.Scatter(b.Re, b.Im, destination + 1, stride);
        T.Scatter(c.Re, c.Im, destination + 2, stride);
        T.Scatter(d.Re, d.Im, destination + 3, stride);
    }
}
