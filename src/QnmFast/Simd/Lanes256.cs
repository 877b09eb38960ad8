using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QnmFast.Simd;

/// <summary>Four doubles: AVX2 with FMA.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public static int Count => 4;

    [MethodImpl(Inline)] public static Lanes256 Of(double value) => new(Vector256.Create(value));
    [MethodImpl(Inline)] public static Lanes256 Load(double* source) => new(Vector256.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes256 value, double* destination) => value.v.Store(destination);
    [MethodImpl(Inline)] public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lanes256 operator -(Lanes256 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));
    [MethodImpl(Inline)] public static Lanes256 Round(Lanes256 a) => new(Vector256.Round(a.v));
    [MethodImpl(Inline)] public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.v, b.v));
    [MethodImpl(Inline)] public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static double Sum(Lanes256 a) => Vector256.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lanes256 MulAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes256 NegMulAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Fma.MultiplyAddNegated(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes256> Gather(Complex* source, nint stride)
    {
        Vector256<double> even = LoadTwo(source, 2 * stride), odd = LoadTwo(source + stride, 2 * stride);
        return new(new(Avx.UnpackLow(even, odd)), new(Avx.UnpackHigh(even, odd)));
    }

    [MethodImpl(Inline)]
    public static void Scatter(Lanes256 re, Lanes256 im, Complex* destination, nint stride)
    {
        Vector256<double> even = Avx.UnpackLow(re.v, im.v), odd = Avx.UnpackHigh(re.v, im.v);
        even.GetLower().Store((double*)destination);
        odd.GetLower().Store((double*)(destination + stride));
        even.GetUpper().Store((double*)(destination + 2 * stride));
        odd.GetUpper().Store((double*)(destination + 3 * stride));
    }

    [MethodImpl(Inline)]
    internal static Vector256<double> LoadTwo(Complex* source, nint stride) =>
        Vector256.Create(Vector128.Load((double*)source), Vector128.Load((double*)(source + stride)));
}
