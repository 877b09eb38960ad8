namespace QnmFast.Families;

/// <summary>Halton's points, mapped by a cosine so that they crowd toward the faces as Chebyshev's do.</summary>
internal sealed class Halton(Box box, int first = 1)
{
    private static readonly int[] Primes = [2, 3, 5, 7, 11, 13, 17, 19, 23];

    private int index = first;

    /// <summary>The digits of a number in a base, read backward behind the point.</summary>
    public static double RadicalInverse(int number, int radix)
    {
        double sum = 0;
        for (double place = 1.0 / radix; number > 0; number /= radix, place /= radix)
            sum += number % radix * place;
        return sum;
    }

    public double[] Next()
    {
        int own = index++;
        return [.. box.Sides.Select((_, k) => box.Value(k, double.CosPi(RadicalInverse(own, Primes[k]))))];
    }
}
