using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QnmFast.Simd;

/// <summary>Four doubles: AVX2 with FMA.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public static int Count => 4;

    public static bool HasManyRegisters => false;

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
    [MethodImpl(Inline)] public static Lanes256 SwapPairs(Lanes256 a) => new(Avx.Permute(a.v, 0b0101));

    [MethodImpl(Inline)]
    public static Lanes256 MulAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes256 MulAdd(Lanes256 a, double* b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, Vector256.Create(*b), c.v));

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
    public static void Interleave(
        ComplexLanes<Lanes256> a,
        ComplexLanes<Lanes256> b,
        ComplexLanes<Lanes256> c,
        ComplexLanes<Lanes256> d,
        Complex* destination,
        nint stride)
    {
        const byte LowHalves = 0x20, HighHalves = 0x31;
        Vector256<double> aEven = Avx.UnpackLow(a.Re.v, a.Im.v), bEven = Avx.UnpackLow(b.Re.v, b.Im.v);
        Vector256<double> cEven = Avx.UnpackLow(c.Re.v, c.Im.v), dEven = Avx.UnpackLow(d.Re.v, d.Im.v);
        Avx.Permute2x128(aEven, bEven, LowHalves).Store((double*)destination);
        Avx.Permute2x128(cEven, dEven, LowHalves).Store((double*)(destination + 2));
        Vector256<double> aOdd = Avx.UnpackHigh(a.Re.v, a.Im.v), bOdd = Avx.UnpackHigh(b.Re.v, b.Im.v);
        Vector256<double> cOdd = Avx.UnpackHigh(c.Re.v, c.Im.v), dOdd = Avx.UnpackHigh(d.Re.v, d.Im.v);
        Avx.Permute2x128(aOdd, bOdd, LowHalves).Store((double*)(destination + stride));
        Avx.Permute2x128(cOdd, dOdd, LowHalves).Store((double*)(destination + stride + 2));
        Avx.Permute2x128(aEven, bEven, HighHalves).Store((double*)(destination + 2 * stride));
        Avx.Permute2x128(cEven, dEven, HighHalves).Store((double*)(destination + 2 * stride + 2));
        Avx.Permute2x128(aOdd, bOdd, HighHalves).Store((double*)(destination + 3 * stride));
        Avx.Permute2x128(cOdd, dOdd, HighHalves).Store((double*)(destination + 3 * stride + 2));
    }

    [MethodImpl(Inline)]
    internal static Vector256<double> LoadTwo(Complex* source, nint stride) =>
        Vector256.Create(Vector128.Load((double*)source), Vector128.Load((double*)(source + stride)));
}
