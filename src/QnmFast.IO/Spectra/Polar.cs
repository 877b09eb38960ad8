namespace QnmFast.IO;

/// <summary>Complex numbers as instruments write them.</summary>
internal static class Polar
{
    /// <summary>Exact at multiples of a right angle.</summary>
    public static Complex InDegrees(double magnitude, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        return new Complex(cos, sin) * magnitude;
    }

    public static double FromDecibels(double level) => double.Exp10(level / 20);
}
