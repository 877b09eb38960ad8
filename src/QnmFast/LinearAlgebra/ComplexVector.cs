using System.Runtime.InteropServices;

namespace QnmFast.LinearAlgebra;

/// <summary>Operations on the short vectors that hold one number per port.</summary>
internal static class ComplexVector
{
    /// <summary>A sum of squares within this factor of 1 has lost nothing to underflow or overflow.</summary>
    private const double SafeSquares = 1e280;

    [MethodImpl(Inline)]
    public static Complex Conjugate(this Complex z) => new(z.Real, -z.Imaginary);

    [MethodImpl(Inline)]
    public static double SquaredMagnitude(this Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    /// <summary>The product with a real number, without the operator's tests for infinities.</summary>
    [MethodImpl(Inline)]
    public static Complex Times(this Complex z, double factor) => new(z.Real * factor, z.Imaginary * factor);

    /// <summary>a†b.</summary>
    [MethodImpl(Inline)]
    public static Complex Dot(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        Complex sum = 0;
        for (int p = 0; p < a.Length; p++)
            sum += a[p].Conjugate() * b[p];
        return sum;
    }

    /// <summary>The Euclidean norm, free of overflow and underflow.</summary>
    public static double Norm(ReadOnlySpan<Complex> a)
    {
        var parts = MemoryMarshal.Cast<Complex, double>(a);
        double squares = 0;
        foreach (double part in parts)
            squares += part * part;
        if (squares is > 1 / SafeSquares and < SafeSquares)
            return Math.Sqrt(squares);

        double largest = 0, sum = 0;
        foreach (double part in parts)
            largest = Math.Max(largest, Math.Abs(part));
        if (largest == 0 || !double.IsFinite(largest))
            return largest;
        foreach (double part in parts)
            sum += part / largest * (part / largest);
        return largest * Math.Sqrt(sum);
    }

    public static Complex[] Unit(ReadOnlySpan<Complex> a)
    {
        Complex[] unit = a.ToArray();
        Normalize(unit);
        return unit;
    }

    public static void Normalize(Span<Complex> a)
    {
        double norm = Norm(a);
        foreach (ref Complex z in a)
            z /= norm;
    }

    public static void Scale(Span<Complex> a, Complex factor)
    {
        foreach (ref Complex z in a)
            z *= factor;
    }

    public static void Conjugate(Span<Complex> a)
    {
        foreach (ref Complex z in a)
            z = z.Conjugate();
    }

    /// <summary>target += factor·a.</summary>
    [MethodImpl(Inline)]
    public static void AddScaled(ReadOnlySpan<Complex> a, Complex factor, Span<Complex> target)
    {
        for (int p = 0; p < target.Length; p++)
            target[p] += factor * a[p];
    }

    /// <summary>Takes from <paramref name="a"/> its part along a unit vector.</summary>
    public static void Reject(ReadOnlySpan<Complex> unit, Span<Complex> a) => AddScaled(unit, -Dot(unit, a), a);

    /// <summary>The sine of the angle between two complex lines, accurate when it is tiny.</summary>
    public static double Sine(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        Span<Complex> unit = stackalloc Complex[a.Length], rest = stackalloc Complex[b.Length];
        a.CopyTo(unit);
        b.CopyTo(rest);
        Normalize(unit);
        Normalize(rest);
        Reject(unit, rest);
        return Math.Min(Norm(rest), 1);
    }

    public static int IndexOfLargest(ReadOnlySpan<Complex> a)
    {
        int largest = 0;
        for (int p = 1; p < a.Length; p++)
        {
            if (a[p].Magnitude > a[largest].Magnitude)
                largest = p;
        }

        return largest;
    }
}
