namespace QnmFast.Simd;

/// <summary>Work that can run at any width: C# has no generic lambdas, so this carries a kernel's arguments.</summary>
internal interface ILaneJob
{
    void Run<T>()
        where T : unmanaged, ILanes<T>;
}

/// <summary>What every lane type shares: dispatch, alignment, single-lane access and the complex exponential.</summary>
internal static unsafe class Lanes
{
    /// <summary>The most lanes of any width, and so the spare doubles that <see cref="Align"/> needs.</summary>
    public const int MaxCount = 8;

    public static void Run<TJob>(VectorWidth width, ref TJob job)
        where TJob : struct, ILaneJob, allows ref struct
    {
        // Asking the hardware first lets an ahead-of-time build drop the widths that it cannot run.
        if (Hardware.Has512 && width == VectorWidth.Bits512)
            job.Run<Lanes512>();
        else if (Hardware.Has256 && width == VectorWidth.Bits256)
            job.Run<Lanes256>();
        else if (Hardware.Has128 && width == VectorWidth.Bits128)
            job.Run<Lanes128>();
        else
            job.Run<Lanes1>();
    }

    /// <summary>The next cache-line boundary.</summary>
    [MethodImpl(Inline)]
    public static double* Align(double* address) => (double*)(((nuint)address + 63) & ~(nuint)63);

    [MethodImpl(Inline)]
    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    [MethodImpl(Inline)]
    public static Complex Get<T>(ComplexLanes<T>* lanes, int lane)
        where T : unmanaged, ILanes<T> => new(((double*)lanes)[lane], ((double*)lanes)[T.Count + lane]);

    [MethodImpl(Inline)]
    public static void Set<T>(ComplexLanes<T>* lanes, int lane, Complex value)
        where T : unmanaged, ILanes<T>
    {
        ((double*)lanes)[lane] = value.Real;
        ((double*)lanes)[T.Count + lane] = value.Imaginary;
    }

    /// <summary>
    /// exp(2πi·turns). Whole turns drop out exactly; a quarter of what is left is at most π/4, where the Taylor series
    /// through x¹⁶ is exact to rounding; two squarings undo the quartering.
    /// </summary>
    [MethodImpl(Hot)]
    public static ComplexLanes<T> Phasor<T>(T turns)
        where T : unmanaged, ILanes<T>
    {
        T x = (turns - T.Round(turns)) * T.Of(Math.PI / 2), square = x * x;
        T cos = T.Of(1.0 / 20922789888000), sin = T.Of(1.0 / 355687428096000);
        ReadOnlySpan<double> inverseFactorials =
        [
            1.0 / 1307674368000, 1.0 / 87178291200, 1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800,
            1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
        ];
        for (int k = 0; k < inverseFactorials.Length - 1; k += 2)
        {
            sin = T.NegMulAdd(sin, square, T.Of(inverseFactorials[k]));
            cos = T.NegMulAdd(cos, square, T.Of(inverseFactorials[k + 1]));
        }

        var quarter = new ComplexLanes<T>(cos, sin * x);
        var half = quarter * quarter;
        return half * half;
    }
}
