namespace QnmFast.Simd;

/// <summary>Work that can run at any width: C# has no generic lambdas, so this carries a kernel's arguments.</summary>
internal interface ILaneJob
{
    void Run<T>()
        where T : unmanaged, ILanes<T>;
}

/// <summary>What every lane type shares: dispatch, alignment, single-lane access and exact products.</summary>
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

    /// <summary>The largest lane.</summary>
    [MethodImpl(Hot)]
    public static double Largest<T>(T lanes)
        where T : unmanaged, ILanes<T> =>
        System.Numerics.Tensors.TensorPrimitives.Max(new ReadOnlySpan<double>(&lanes, T.Count));

    /// <summary>a² − <paramref name="square"/>, exactly, where that is a² rounded.</summary>
    [MethodImpl(Inline)]
    public static T SquareError<T>(T a, T square)
        where T : unmanaged, ILanes<T>
    {
        if (Hardware.HasFma)
            return T.MulAdd(a, a, -square);

        // Dekker's product: halves of 26 bits multiply without rounding.
        T spread = a * T.Of((1 << 27) + 1), high = spread - (spread - a), low = a - high;
        return high * high - square + (high + high) * low + low * low;
    }
}
