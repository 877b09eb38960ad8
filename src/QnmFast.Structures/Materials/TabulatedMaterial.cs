using MathNet.Numerics.Interpolation;

namespace QnmFast.Structures;

/// <summary>An index that is known at some wavelengths.</summary>
internal sealed class TabulatedMaterial : Material
{
    private readonly MeasuredCurve n, k;

    public TabulatedMaterial(double[] wavelengths, Complex[] indices)
    {
        if (wavelengths.Length != indices.Length)
            throw new ArgumentException("There must be one index for each wavelength.");
        Wavelengths = wavelengths;
        Indices = indices;
        n = new MeasuredCurve(wavelengths, [.. indices.Select(index => index.Real)]);
        k = new MeasuredCurve(wavelengths, [.. indices.Select(index => index.Imaginary)]);
        Name = "the table";
        ShortestWavelength = n.Shortest;
        LongestWavelength = n.Longest;
    }

    public double[] Wavelengths { get; }

    public Complex[] Indices { get; }

    internal override bool HasGain => k.GoesNegative;

    internal override bool IsTabulated => true;

    internal override Complex Evaluate(double wavelength)
    {
        var index = new Complex(n.At(wavelength), k.At(wavelength));
        return index * index;
    }
}

/// <summary>
/// n or k through measured points: a cubic spline in log λ, which has no kinks for a fit to take for lines.
/// </summary>
/// <remarks>
/// A spline overshoots, and a k under zero would amplify. So the spline goes through the roots of the values, and is
/// squared.
/// </remarks>
internal sealed class MeasuredCurve
{
    private readonly CubicSpline spline;

    public MeasuredCurve(double[] wavelengths, double[] values)
    {
        if (!wavelengths.All(wavelength => wavelength > 0 && double.IsFinite(wavelength))
            || !values.All(double.IsFinite))
            throw new ArgumentException("The wavelengths must be positive, and every number finite.");

        // Tables that were joined from several ranges repeat the wavelength where they meet.
        var points = wavelengths.Zip(values)
            .GroupBy(point => Math.Log(point.First), point => point.Second)
            .OrderBy(group => group.Key)
            .Select(group => (Place: group.Key, Value: group.Average()))
            .ToArray();
        if (points.Length < 2)
            throw new ArgumentException("A table needs at least two wavelengths; for one, give its index as a number.");

        Shortest = wavelengths.Min();
        Longest = wavelengths.Max();
        Largest = values.Max(Math.Abs);
        GoesNegative = values.Any(value => value < 0);
        double[] places = [.. points.Select(point => point.Place)];
        double[] heights = [.. points.Select(point => GoesNegative ? point.Value : Math.Sqrt(point.Value))];
        spline = CubicSpline.InterpolateNaturalSorted(places, heights);
    }

    public double Shortest { get; }

    public double Longest { get; }

    public double Largest { get; }

    public bool GoesNegative { get; }

    public double At(double wavelength)
    {
        double height = spline.Interpolate(Math.Log(wavelength));
        return GoesNegative ? height : height * height;
    }
}
