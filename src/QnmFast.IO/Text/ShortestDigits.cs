using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace QnmFast.IO;

/// <summary>The shortest digits that read back to a double, laid out as the runtime does and much sooner.</summary>
/// <remarks>
/// The method is Giulietti's Schubfach (2020). The reals that round to a double form an interval. In a unit 10ᵏ that
/// makes its length between 1 and 10, it holds some integer, and at most one multiple of ten. That multiple is the
/// shortest decimal if it is there; otherwise the nearest integer is.
/// </remarks>
internal static class ShortestDigits
{
    /// <summary>The bytes that a number may overwrite, though it keeps at most 24.</summary>
    public const int Room = 40;

    /// <summary>Spectra have few numbers outside these sizes, which are left to the runtime.</summary>
    private const double Least = 1e-40, Most = 1e15;

    private const int FractionBits = 52, Bias = 1075, MostDigits = 17, MostPower = 57;
    private const ulong EightZeros = 0x3030_3030_3030_3030;

    /// <summary>The leading 128 bits of 10⁻¹, 10⁰, 10¹ and so on, rounded up.</summary>
    private static readonly (ulong High, ulong Low)[] Powers =
        [.. Enumerable.Range(-1, MostPower + 2).Select(LeadingBits)];

    /// <summary>Returns the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> text)
    {
        if (Math.Abs(value) is not (>= Least and < Most))
        {
            (value + 0.0).TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
            return length;
        }

        int sign = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        (ulong digits, int exponent) = Decimal(Math.Abs(value));
        int missing = digits < 10_000_000_000_000_000 ? 1 : 0;
        return sign + Lay(digits * (ulong)(1 + 9 * missing), exponent + MostDigits - missing, text[sign..]);
    }

    /// <summary>The value as 16 or 17 digits, times a power of ten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Exponent) Decimal(double value)
    {
        // log₁₀ 2 and log₁₀ (4/3), times 2²².
        const int LogOfTwo = 1_262_611, LogOfFourThirds = 524_031;
        ulong bits = BitConverter.DoubleToUInt64Bits(value), fraction = bits & ((1UL << FractionBits) - 1);
        int binary = (int)(bits >> FractionBits) - Bias;

        // Under a power of two the doubles lie twice as close, so its interval is three quarters as long.
        bool isLopsided = fraction == 0;
        int exponent = (binary * LogOfTwo - (isLopsided ? LogOfFourThirds : 0)) >> 22;
        (ulong High, ulong Low) power = Powers[1 - exponent];
        int shift = binary + BinaryExponent(-exponent) + 1;

        // All in quarters of the unit. Ties round to even, so only an even double owns its interval's ends.
        ulong quarters = 4 * (fraction | 1UL << FractionBits), isOdd = fraction & 1;
        ulong lowest = Scaled(power, (quarters - (isLopsided ? 1UL : 2)) << shift) + isOdd;
        ulong highest = Scaled(power, (quarters + 2) << shift) - isOdd;
        ulong middle = Scaled(power, quarters << shift);
        ulong tens = highest / 40 * 10;
        ulong nearest = (middle + 1 + (middle >> 2 & 1)) / 4;
        nearest += 4 * nearest < lowest ? 1UL : 0;
        return (4 * tens >= lowest ? tens : nearest, exponent);
    }

    /// <summary>The product's top 64 bits, made odd if more follow, which keeps comparisons exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scaled((ulong High, ulong Low) power, ulong value)
    {
        ulong carried = Math.BigMul(power.Low, value, out _), top = Math.BigMul(power.High, value, out ulong rest);
        rest += carried;
        return top + (rest < carried ? 1UL : 0) | (rest > 1 ? 1UL : 0);
    }

    /// <summary>Writes 17 digits without their last zeros, with so many of them before the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Lay(ulong digits, int point, Span<byte> text)
    {
        // The runtime writes 0.0001, but 1E-05.
        const int LeastPlainPoint = -3;
        (ulong head, ulong tail) = Math.DivRem(digits, 100_000_000);
        (ulong lead, ulong body) = Math.DivRem(head, 100_000_000);
        (ulong second, ulong third) = (Spread(body), Spread(tail));
        int zeroBits = third == 0 ? 64 + BitOperations.LeadingZeroCount(second) : BitOperations.LeadingZeroCount(third);
        int count = MostDigits - zeroBits / 8;
        bool isScientific = point < LeastPlainPoint;
        int whole = isScientific ? 1 : point, start = whole > 0 ? 1 : 2 - point;

        "0.000000"u8.CopyTo(text);
        text[start] = (byte)('0' + lead);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 1)..], second | EightZeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 9)..], third | EightZeros);
        if (whole <= 0)
            return start + count;
        for (int i = 0; i < whole; i++)
            text[i] = text[i + 1];
        text[whole] = (byte)'.';
        int length = count > whole ? count + 1 : whole;
        if (!isScientific)
            return length;
        (int tens, int ones) = Math.DivRem(1 - point, 10);
        "E-"u8.CopyTo(text[length..]);
        (text[length + 2], text[length + 3]) = ((byte)('0' + tens), (byte)('0' + ones));
        return length + 4;
    }

    /// <summary>Eight digits in a byte each, the first lowest. Each step halves all the groups at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        // For such small groups, times 10486 over 2²⁰ divides by 100, and times 103 over 2¹⁰ by 10.
        ulong fours = number / 10_000 | number % 10_000 << 32;
        ulong hundreds = fours * 10_486 >> 20 & 0x7F_0000_007F;
        ulong twos = hundreds | (fours - 100 * hundreds) << 16;
        ulong tens = twos * 103 >> 10 & 0x000F_000F_000F_000F;
        return tens | (twos - 10 * tens) << 8;
    }

    /// <summary>⌊log₂ 10ⁿ⌋.</summary>
    private static int BinaryExponent(int n) => n * 1_741_647 >> 19;

    private static (ulong High, ulong Low) LeadingBits(int n)
    {
        const int Spare = 128;
        BigInteger above = BigInteger.Pow(10, n + 1) << (127 - BinaryExponent(n) + Spare);
        BigInteger below = new BigInteger(10) << Spare, bits = (above + below - 1) / below;
        return ((ulong)(bits >> 64), (ulong)(bits & ulong.MaxValue));
    }
}
