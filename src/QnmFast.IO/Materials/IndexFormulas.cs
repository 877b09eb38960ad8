namespace QnmFast.IO;

/// <summary>
/// The nine dispersion formulas of refractiveindex.info. Wavelengths are in µm, and missing coefficients are zero.
/// </summary>
internal static class IndexFormulas
{
    public const int Count = 9;

    /// <summary>Whether a formula has a place for so many coefficients. The first six are sums of any length.</summary>
    public static bool Takes(int formula, int coefficients) => coefficients >= 1 && formula switch
    {
        7 or 9 => coefficients <= 6,
        8 => coefficients <= 4,
        _ => true,
    };

    public static Complex Index(int formula, double[] coefficients, double wavelength)
    {
        double square = wavelength * wavelength;
        double C(int number) => coefficients.ElementAtOrDefault(number - 1);

        // A term of no strength is left out, since its other coefficients may make 0/0.
        double Term(int number, double factor) => C(number) == 0 ? 0 : C(number) * factor;
        double Pairs(int first, Func<double, double> factor)
        {
            double sum = 0;
            for (int number = first; number <= coefficients.Length; number += 2)
                sum += Term(number, factor(C(number + 1)));
            return sum;
        }

        double Powers(int first) => Pairs(first, power => Math.Pow(wavelength, power));
        double Pole(int first) =>
            Term(first, Math.Pow(wavelength, C(first + 1)) / (square - Math.Pow(C(first + 2), C(first + 3))));
        double herzberger = 1 / (square - 0.028);
        double offset = wavelength - C(5);
        return formula switch
        {
            1 => Complex.Sqrt(1 + C(1) + Pairs(2, pole => square / (square - pole * pole))),
            2 => Complex.Sqrt(1 + C(1) + Pairs(2, pole => square / (square - pole))),
            3 => Complex.Sqrt(C(1) + Powers(2)),
            4 => Complex.Sqrt(C(1) + Pole(2) + Pole(6) + Powers(10)),
            5 => C(1) + Powers(2),
            6 => 1 + C(1) + Pairs(2, pole => 1 / (pole - 1 / square)),
            7 => C(1) + herzberger * (C(2) + herzberger * C(3)) + square * (C(4) + square * (C(5) + square * C(6))),
            8 => FromRefractivity(C(1) + Term(2, square / (square - C(3))) + C(4) * square),
            _ => Complex.Sqrt(C(1) + Term(2, 1 / (square - C(3))) + Term(4, offset / (offset * offset + C(6)))),
        };
    }

    /// <summary>The n with (n² − 1)/(n² + 2) = r.</summary>
    private static Complex FromRefractivity(double r) => Complex.Sqrt((1 + 2 * r) / (1 - r));
}
