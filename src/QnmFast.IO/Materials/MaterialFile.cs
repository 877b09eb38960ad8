using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A material's optical constants from a file.</summary>
public static class MaterialFile
{
    /// <summary>A table of k under this is too faint for its kinks to show in S.</summary>
    private const double FaintExtinction = 1e-4;

    /// <summary>
    /// Reads refractiveindex.info's YAML (<c>.yml</c> or <c>.yaml</c>), or else columns of wavelength, n and k.
    /// </summary>
    /// <exception cref="InputException">The file is unreadable, wrong or ambiguous.</exception>
    public static Material Read(string path) => Read(TextFile.Open(path));

    internal static Material Read(TextFile file)
    {
        bool isYaml = Path.GetExtension(file.Path).ToUpperInvariant() is ".YML" or ".YAML";
        IndexCurves curves = isYaml ? IndexYaml.Read(file) : IndexTable.Read(file);
        IndexCurve n = curves.N ?? throw file.Error(0, "there is no refractive index n in it.");
        double shortest = Math.Max(n.Shortest, curves.K?.Shortest ?? 0);
        double longest = Math.Min(n.Longest, curves.K?.Longest ?? double.PositiveInfinity);
        if (!(shortest < longest))
            throw file.Error(0, "its n and its k have no wavelengths in common.");
        return new IndexMaterial(n, curves.K)
        {
            Name = Path.GetFileName(file.Path),
            Path = file.Path,
            Note = curves.Note,
            ShortestWavelength = shortest,
            LongestWavelength = longest,
        };
    }

    private sealed class IndexMaterial(IndexCurve n, IndexCurve? k) : Material
    {
        internal override bool HasGain => k?.Table?.GoesNegative == true;

        internal override double TabulatedUpTo =>
            n.Table is not null || k?.Table?.Largest > FaintExtinction ? double.PositiveInfinity : 0;

        internal override Complex Evaluate(double wavelength)
        {
            Complex index = n.At(wavelength) + Complex.ImaginaryOne * (k?.At(wavelength) ?? 0);
            return index * index;
        }
    }
}

/// <summary>
/// n or k over a range of wavelengths, in metres. A formula's n is imaginary where its n² is negative.
/// </summary>
internal sealed record IndexCurve(
    Func<double, Complex> At,
    double Shortest,
    double Longest,
    MeasuredCurve? Table = null)
{
    /// <summary>A curve through a table's rows; a complaint about them is put at the given line.</summary>
    public static IndexCurve Through(
        IEnumerable<double> wavelengths,
        IEnumerable<double> values,
        TextFile file,
        int line)
    {
        try
        {
            var table = new MeasuredCurve([.. wavelengths], [.. values]);
            return new IndexCurve(wavelength => table.At(wavelength), table.Shortest, table.Longest, table);
        }
        catch (ArgumentException error)
        {
            throw file.Error(line, error.Message);
        }
    }
}

/// <summary>What a file holds, and what its reader had to assume.</summary>
internal sealed record IndexCurves(IndexCurve? N, IndexCurve? K, string? Note = null);
