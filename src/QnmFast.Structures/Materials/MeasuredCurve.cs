using MathNet.Numerics.Interpolation;

namespace QnmFast.Structures;

/// <summary>n or k through measured rows. It has no kinks for a fit to take for lines, and never overshoots.</summary>
/// <remarks>
/// Each interval is a quintic in log λ with a value, a slope and a curvature at either end, so the curve has two
/// continuous derivatives. They start as a cubic spline's, and are cut back until the interval's Bézier points lie
/// between its two rows; the curve then does too. Where the spline already behaves, nothing is cut and it is the curve.
/// It runs through the roots of the values, in which an absorption edge is straighter.
/// </remarks>
internal sealed class MeasuredCurve
{
    /// <summary>A value this far under zero is the rounding of a zero in the program that wrote the table.</summary>
    private const double RoundedZero = 1e-12;

    private readonly double[] places;

    /// <summary>The six Bézier points of each interval.</summary>
    private readonly double[][] controls;

    public MeasuredCurve(double[] wavelengths, double[] values)
    {
        if (!wavelengths.All(wavelength => wavelength > 0 && double.IsFinite(wavelength))
            || !values.All(double.IsFinite))
            throw new ArgumentException("The wavelengths must be positive, and every number finite.");

        // Tables that were joined from several ranges repeat the wavelength where they meet.
        var rows = wavelengths.Zip(values)
            .GroupBy(row => Math.Log(row.First), row => row.Second)
            .OrderBy(group => group.Key)
            .Select(group => (Place: group.Key, Value: group.Average()))
            .ToArray();
        if (rows.Length < 2)
            throw new ArgumentException("A table needs at least two wavelengths; for one, give its index as a number.");

        Shortest = wavelengths.Min();
        Longest = wavelengths.Max();
        Largest = values.Max(Math.Abs);
        GoesNegative = values.Any(value => value < -RoundedZero);
        places = Array.ConvertAll(rows, row => row.Place);
        double[] heights = Array.ConvertAll(rows, row => GoesNegative ? row.Value : Math.Sqrt(Math.Max(row.Value, 0)));
        var spline = CubicSpline.InterpolateNaturalSorted(places, heights);
        Knot[] knots = [.. Enumerable.Range(0, rows.Length).Select(row => Limited(spline, heights, row))];
        static double[] Between(Knot from, Knot to) => [.. from.Toward(to), .. to.Toward(from).Reverse()];
        controls = [.. knots.Zip(knots[1..], Between)];
    }

    public double Shortest { get; }

    public double Longest { get; }

    public double Largest { get; }

    public bool GoesNegative { get; }

    /// <summary>Just outside the table, the nearest row's value.</summary>
    public double At(double wavelength) => At(Locate(wavelength));

    /// <summary>A wavelength's interval, and the way through it. Curves on the same rows share these.</summary>
    public (int Interval, double Share) Locate(double wavelength)
    {
        double place = Math.Log(wavelength);
        int interval = 0;
        for (int left = controls.Length; left > 1; left -= left / 2)
            interval += places[interval + left / 2] <= place ? left / 2 : 0;
        return (interval, Math.Clamp((place - places[interval]) / (places[interval + 1] - places[interval]), 0, 1));
    }

    public double At((int Interval, double Share) where)
    {
        // Bernstein's form, as a weighted mean. The clamp keeps its rounding within the two rows as well.
        double[] p = controls[where.Interval];
        double t = where.Share, u = 1 - t, tt = t * t, uu = u * u;
        double near = uu * u * (uu * p[0] + 5 * u * t * p[1] + 10 * tt * p[2]);
        double far = tt * t * (tt * p[5] + 5 * u * t * p[4] + 10 * uu * p[3]);
        double height = p[0] < p[5] ? Math.Clamp(near + far, p[0], p[5]) : Math.Clamp(near + far, p[5], p[0]);
        return GoesNegative ? height : height * height;
    }

    /// <summary>
    /// Toward a neighbour that is h away and Δ higher, the Bézier points rise by h·y′/5 and by 2h·y′/5 + h²·y″/20. Both
    /// must lie from 0 to Δ. A slope within 5/2 of each secant leaves y″ = 0 allowed, so the two sides never conflict.
    /// </summary>
    private Knot Limited(CubicSpline spline, double[] heights, int row)
    {
        static double Between(double value, double one, double other) =>
            Math.Clamp(value, Math.Min(one, other), Math.Max(one, other));

        (double Step, double Rise)[] sides =
        [
            .. from other in new[] { row - 1, row + 1 }
               where other >= 0 && other < places.Length
               select (places[other] - places[row], heights[other] - heights[row]),
        ];
        double slope = spline.Differentiate(places[row]);
        foreach ((double step, double rise) in sides)
            slope = Between(slope, 0, 2.5 * rise / step);

        double curvature = spline.Differentiate2(places[row]);
        foreach ((double step, double rise) in sides)
            curvature = Between(curvature, -8 * slope / step, (20 * rise / step - 8 * slope) / step);
        return new Knot(places[row], heights[row], slope, curvature);
    }

    private readonly record struct Knot(double Place, double Height, double Slope, double Curvature)
    {
        /// <summary>The three Bézier points that this end fixes, on the way to a neighbour.</summary>
        public IEnumerable<double> Toward(Knot other)
        {
            double step = other.Place - Place;
            return [Height, Height + step * Slope / 5, Height + 2 * step * Slope / 5 + step * step * Curvature / 20];
        }
    }
}
