using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QnmFast.Simd;

/// <summary>Eight doubles: AVX-512.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public static int Count => 8;

    public static bool HasManyRegisters => true;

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
    [MethodImpl(Inline)] public static Lanes512 SwapPairs(Lanes512 a) => new(Avx512F.Permute2x64(a.v, 0b01010101));

    [MethodImpl(Inline)]
    public static Lanes512 MulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lanes512 MulAdd(Lanes512 a, double* b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, Vector512.Create(*b), c.v));

    [MethodImpl(Inline)]
    public static Lanes512 NegMulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Avx512F.FusedMultiplyAddNegated(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static ComplexLanes<Lanes512> Gather(Complex* source, nint stride)
    {
        var even =
            Vector512.Create(Lanes256.LoadTwo(source, 2 * stride), Lanes256.LoadTwo(source + 4 * stride, 2 * stride));
        source += stride;
        var odd =
            Vector512.Create(Lanes256.LoadTwo(source, 2 * stride), Lanes256.LoadTwo(source + 4 * stride, 2 * stride));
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
        ComplexLanes<Lanes512> a,
        ComplexLanes<Lanes512> b,
        ComplexLanes<Lanes512> c,
        ComplexLanes<Lanes512> d,
        Complex* destination,
        nint stride)
    {
        const byte LowHalves = 0b01_00_01_00, HighHalves = 0b11_10_11_10;
        Vector512<double> aEven = Avx512F.UnpackLow(a.Re.v, a.Im.v), aOdd = Avx512F.UnpackHigh(a.Re.v, a.Im.v);
        Vector512<double> bEven = Avx512F.UnpackLow(b.Re.v, b.Im.v), bOdd = Avx512F.UnpackHigh(b.Re.v, b.Im.v);
        Vector512<double> cEven = Avx512F.UnpackLow(c.Re.v, c.Im.v), cOdd = Avx512F.UnpackHigh(c.Re.v, c.Im.v);
        Vector512<double> dEven = Avx512F.UnpackLow(d.Re.v, d.Im.v), dOdd = Avx512F.UnpackHigh(d.Re.v, d.Im.v);
        StoreFourMatrices(
            Avx512F.Shuffle4x128(aEven, bEven, LowHalves), Avx512F.Shuffle4x128(cEven, dEven, LowHalves),
            Avx512F.Shuffle4x128(aOdd, bOdd, LowHalves), Avx512F.Shuffle4x128(cOdd, dOdd, LowHalves),
            destination, stride);
        StoreFourMatrices(
            Avx512F.Shuffle4x128(aEven, bEven, HighHalves), Avx512F.Shuffle4x128(cEven, dEven, HighHalves),
            Avx512F.Shuffle4x128(aOdd, bOdd, HighHalves), Avx512F.Shuffle4x128(cOdd, dOdd, HighHalves),
            destination + 4 * stride, stride);
    }

    /// <summary>
    /// Each argument holds two entries, each at two points: the first and third, or the second and fourth.
    /// </summary>
    [MethodImpl(Inline)]
    private static void StoreFourMatrices(
        Vector512<double> abEven,
        Vector512<double> cdEven,
        Vector512<double> abOdd,
        Vector512<double> cdOdd,
        Complex* destination,
        nint stride)
    {
        const byte Earlier = 0b10_00_10_00, Later = 0b11_01_11_01;
        Avx512F.Shuffle4x128(abEven, cdEven, Earlier).Store((double*)destination);
        Avx512F.Shuffle4x128(abOdd, cdOdd, Earlier).Store((double*)(destination + stride));
        Avx512F.Shuffle4x128(abEven, cdEven, Later).Store((double*)(destination + 2 * stride));
        Avx512F.Shuffle4x128(abOdd, cdOdd, Later).Store((double*)(destination + 3 * stride));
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
