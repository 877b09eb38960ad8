namespace QnmFast.Simd;

/// <summary>One double: the fallback without intrinsics.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes1(double value) : ILanes<Lanes1>
{
    private readonly double v = value;

    public static int Count => 1;

    public static bool HasManyRegisters => false;

    [MethodImpl(Inline)] public static Lanes1 Of(double value) => new(value);
    [MethodImpl(Inline)] public static Lanes1 Load(double* source) => new(*source);
    [MethodImpl(Inline)] public static void Store(Lanes1 value, double* destination) => *destination = value.v;
    [MethodImpl(Inline)] public static Lanes1 operator +(Lanes1 a, Lanes1 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes1 operator -(Lanes1 a, Lanes1 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes1 operator *(Lanes1 a, Lanes1 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes1 operator /(Lanes1 a, Lanes1 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lanes1 operator -(Lanes1 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lanes1 Sqrt(Lanes1 a) => new(double.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes1 Abs(Lanes1 a) => new(double.Abs(a.v));
    [MethodImpl(Inline)] public static Lanes1 Round(Lanes1 a) => new(double.Round(a.v));
    [MethodImpl(Inline)] public static Lanes1 Max(Lanes1 a, Lanes1 b) => new(double.MaxNative(a.v, b.v));
    [MethodImpl(Inline)] public static Lanes1 Min(Lanes1 a, Lanes1 b) => new(double.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static double Sum(Lanes1 a) => a.v;

    public static Lanes1 SwapPairs(Lanes1 a) => throw new NotSupportedException("One lane holds no pair.");

    [MethodImpl(Inline)]
    public static Lanes1 MulAdd(Lanes1 a, Lanes1 b, Lanes1 c) =>
        new(double.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes1 MulAdd(Lanes1 a, double* b, Lanes1 c) =>
        new(double.MultiplyAddEstimate(a.v, *b, c.v));

    [MethodImpl(Inline)]
    public static Lanes1 NegMulAdd(Lanes1 a, Lanes1 b, Lanes1 c) =>
        new(double.MultiplyAddEstimate(-a.v, b.v, c.v));

    /// <summary>With <see cref="Read"/>, lets scalar code call what is written for lanes.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes1> Of(Complex value) => new(new(value.Real), new(value.Imaginary));

    [MethodImpl(Inline)]
    public static Complex Read(ComplexLanes<Lanes1> value) => new(value.Re.v, value.Im.v);

    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes1> Gather(Complex* source, nint stride) =>
        new(new(source->Real), new(source->Imaginary));

    [MethodImpl(Inline)]
    public static void Scatter(Lanes1 re, Lanes1 im, Complex* destination, nint stride) =>
        *destination = new(re.v, im.v);
}
