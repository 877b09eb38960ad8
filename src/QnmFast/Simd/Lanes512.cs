using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QnmFast.Simd;

/// <summary>Eight doubles: AVX-512.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public static int Count => 8;

    [MethodImpl(Inline)] public static Lanes512 Of(double value) => new(Vector512.Create(value));
    [MethodImpl(Inline)] public static Lanes512 Load(double* source) => new(Vector512.Load(source));
    [MethodImpl(Inline)] public static void Store(Lanes512 value, double* destination) => value.v.Store(destination);
    [MethodImpl(Inline)] public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lanes512 operator -(Lanes512 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));
    [MethodImpl(Inline)] public static Lanes512 Round(Lanes512 a) => new(Vector512.Round(a.v));
    [MethodImpl(Inline)] public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.v, b.v));
    [MethodImpl(Inline)] public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.v, b.v));
    [MethodImpl(Inline)] public static double Sum(Lanes512 a) => Vector512.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lanes512 MulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes512 NegMulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Avx512F.FusedMultiplyAddNegated(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes512> Gather(Complex* source, nint stride)
    {
        var even = Vector512.Create(Lanes256.LoadTwo(source, 2 * stride), Lanes256.LoadTwo(source + 4 * stride, 2 * stride));
        source += stride;
        var odd = Vector512.Create(Lanes256.LoadTwo(source, 2 * stride), Lanes256.LoadTwo(source + 4 * stride, 2 * stride));
        return new(new(Avx512F.UnpackLow(even, odd)), new(Avx512F.UnpackHigh(even, odd)));
    }

    [MethodImpl(Inline)]
    public static void Scatter(Lanes512 re, Lanes512 im, Complex* destination, nint stride)
    {
        StoreFour(Avx512F.UnpackLow(re.v, im.v), destination, 2 * stride);
        StoreFour(Avx512F.UnpackHigh(re.v, im.v), destination + stride, 2 * stride);
    }

    [MethodImpl(Inline)]
    private static void StoreFour(Vector512<double> numbers, Complex* destination, nint stride)
    {
        numbers.GetLower().GetLower().Store((double*)destination);
        Avx512F.ExtractVector128(numbers, 1).Store((double*)(destination + stride));
        Avx512F.ExtractVector128(numbers, 2).Store((double*)(destination + 2 * stride));
        Avx512F.ExtractVector128(numbers, 3).Store((double*)(destination + 3 * stride));
    }
}
