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
    public static void Interleave(
        ComplexLanes<Lanes512> a, ComplexLanes<Lanes512> b, ComplexLanes<Lanes512> c, ComplexLanes<Lanes512> d, Complex* destination)
    {
        StoreTransposed(
            Avx512F.UnpackLow(a.Re.v, a.Im.v), Avx512F.UnpackLow(b.Re.v, b.Im.v),
            Avx512F.UnpackLow(c.Re.v, c.Im.v), Avx512F.UnpackLow(d.Re.v, d.Im.v), (double*)destination);
        StoreTransposed(
            Avx512F.UnpackHigh(a.Re.v, a.Im.v), Avx512F.UnpackHigh(b.Re.v, b.Im.v),
            Avx512F.UnpackHigh(c.Re.v, c.Im.v), Avx512F.UnpackHigh(d.Re.v, d.Im.v), (double*)destination + 8);
    }

    /// <summary>Transposes four rows of four complex numbers, and stores the columns at every other matrix.</summary>
    [MethodImpl(Inline)]
    private static void StoreTransposed(
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d,
        double* destination)
    {
        const byte LowHalves = 0b01_00_01_00, HighHalves = 0b11_10_11_10, Evens = 0b10_00_10_00, Odds = 0b11_01_11_01;
        Vector512<double> abLow = Avx512F.Shuffle4x128(a, b, LowHalves), cdLow = Avx512F.Shuffle4x128(c, d, LowHalves);
        Vector512<double> abHigh = Avx512F.Shuffle4x128(a, b, HighHalves), cdHigh = Avx512F.Shuffle4x128(c, d, HighHalves);
        Avx512F.Shuffle4x128(abLow, cdLow, Evens).Store(destination);
        Avx512F.Shuffle4x128(abLow, cdLow, Odds).Store(destination + 16);
        Avx512F.Shuffle4x128(abHigh, cdHigh, Evens).Store(destination + 32);
        Avx512F.Shuffle4x128(abHigh, cdHigh, Odds).Store(destination + 48);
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
