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

    internal override double TabulatedUpTo => double.PositiveInfinity;

    internal override Complex Evaluate(double wavelength)
    {
        (int, double) row = n.Locate(wavelength);
        var index = new Complex(n.At(row), k.At(row));
        return index * index;
    }
}
