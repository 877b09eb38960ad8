using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace QnmFast;

/// <summary>The register width that a kernel runs at, in bits.</summary>
public enum VectorWidth
{
    /// <summary>The widest that this processor runs well.</summary>
    Auto = 0,

    /// <summary>One double at a time.</summary>
    Scalar = 64,

    /// <summary>NEON or SSE.</summary>
    Bits128 = 128,

    /// <summary>AVX2 with FMA.</summary>
    Bits256 = 256,

    /// <summary>AVX-512.</summary>
    Bits512 = 512,
}

/// <summary>What the kernels run on.</summary>
public static class Hardware
{
    /// <summary>The width that the kernels take unless told otherwise.</summary>
    public static VectorWidth Width =>
        Has512 && Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Has256 ? VectorWidth.Bits256
        : Has128 ? VectorWidth.Bits128
        : VectorWidth.Scalar;

    /// <summary>The instruction set behind <see cref="Width"/>: AVX-512, AVX2, NEON, SSE or scalar.</summary>
    public static string InstructionSet => Width switch
    {
        VectorWidth.Bits512 => "AVX-512",
        VectorWidth.Bits256 => "AVX2",
        VectorWidth.Bits128 => AdvSimd.Arm64.IsSupported ? "NEON" : "SSE",
        _ => "scalar",
    };

    internal static bool Has512 => Avx512F.IsSupported;

    internal static bool Has256 => Avx2.IsSupported && Fma.IsSupported;

    internal static bool Has128 => Sse2.IsSupported || AdvSimd.Arm64.IsSupported;

    internal static bool HasFma => Fma.IsSupported || AdvSimd.Arm64.IsSupported;

    /// <summary>Whether this processor can run the kernels at a width.</summary>
    public static bool Supports(VectorWidth width) => width switch
    {
        VectorWidth.Bits512 => Has512,
        VectorWidth.Bits256 => Has256,
        VectorWidth.Bits128 => Has128,
        _ => width is VectorWidth.Auto or VectorWidth.Scalar,
    };

    internal static VectorWidth Resolve(VectorWidth width) =>
        width == VectorWidth.Auto ? Width
        : Supports(width) ? width
        : throw new ArgumentException($"This processor cannot run {width}; its widest is {Width}.", nameof(width));

    /// <summary>
    /// Asks for cache lines that will be needed soon. The address need not be valid. .NET has no such call for ARM64.
    /// </summary>
    [MethodImpl(Inline)]
    internal static unsafe void Prefetch(byte* address, int lines)
    {
        for (byte* end = address + 64 * lines; Sse.IsSupported && address < end; address += 256)
        {
            Sse.Prefetch0(address);
            Sse.Prefetch0(address + 64);
            Sse.Prefetch0(address + 128);
            Sse.Prefetch0(address + 192);
        }
    }

    /// <summary>Asks for 64 bytes that may straddle two lines, and leaves them out of the first cache.</summary>
    [MethodImpl(Inline)]
    internal static unsafe void PrefetchSpan(byte* address)
    {
        if (!Sse.IsSupported)
            return;
        Sse.Prefetch1(address);
        Sse.Prefetch1(address + 63);
    }
}
