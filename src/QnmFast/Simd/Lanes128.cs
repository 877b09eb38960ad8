using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace QnmFast.Simd;

/// <summary>Two doubles: NEON, or SSE.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = value;

    public static int Count => 2;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(Inline)] public static Lanes128 Of(double value) => new(Vector128.Create(value));
    [MethodImpl(Inline)] public static Lanes128 Load(double* source) => new(Vector128.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes128 value, double* destination) => value.v.Store(destination);
    [MethodImpl(Inline)] public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lanes128 operator -(Lanes128 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.v));
    [MethodImpl(Inline)] public static Lanes128 Round(Lanes128 a) => new(Vector128.Round(a.v));
    [MethodImpl(Inline)] public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.v, b.v));
    [MethodImpl(Inline)] public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static double Sum(Lanes128 a) => Vector128.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lanes128 SwapPairs(Lanes128 a) => new(Vector128.Shuffle(a.v, Vector128.Create(1, 0)));

    [MethodImpl(Inline)]
    public static Lanes128 MulAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes128 MulAdd(Lanes128 a, double* b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, Vector128.Create(*b), c.v));

    [MethodImpl(Inline)]
    public static Lanes128 NegMulAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplySubtract(c.v, a.v, b.v)
            : Vector128.MultiplyAddEstimate(-a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes128> Gather(Complex* source, nint stride)
    {
        Vector128<double> first = Vector128.Load((double*)source), second = Vector128.Load((double*)(source + stride));
        return new(new(Lows(first, second)), new(Highs(first, second)));
    }

    [MethodImpl(Inline)]
    public static void Scatter(Lanes128 re, Lanes128 im, Complex* destination, nint stride)
    {
        Lows(re.v, im.v).Store((double*)destination);
        Highs(re.v, im.v).Store((double*)(destination + stride));
    }

    [MethodImpl(Inline)]
    private static Vector128<double> Lows(Vector128<double> a, Vector128<double> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b) : Sse2.UnpackLow(a, b);

    [MethodImpl(Inline)]
    private static Vector128<double> Highs(Vector128<double> a, Vector128<double> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b) : Sse2.UnpackHigh(a, b);
}
