namespace QnmFast.Structures;

/// <summary>A structure's materials over its frequencies, which are in c/length.</summary>
internal static class Dispersion
{
    /// <summary>The step of a central difference, near the cube root of the rounding.</summary>
    private const double SlopeStep = 1e-5;

    /// <summary>How many frequencies of a band are looked at. Materials change slowly.</summary>
    private const int Probes = 65;

    /// <summary>The frequencies at which every material holds.</summary>
    public static FrequencyBand Range(Structure structure) => Range(structure, [.. structure.Media]);

    /// <summary>The frequencies at which some of its materials hold.</summary>
    public static FrequencyBand Range(Structure structure, params Material[] materials)
    {
        double unit = structure.Options.LengthUnit ?? 1;
        return new FrequencyBand(
            materials.Max(material => unit / material.LongestWavelength),
            materials.Min(material => unit / material.ShortestWavelength));
    }

    /// <summary>
    /// ε at a frequency near the real axis. Tables are known only on it, so ε leaves it along its tangent.
    /// </summary>
    public static Complex Epsilon(Structure structure, Material material, Complex frequency)
    {
        if (material.FixedEpsilon is { } constant)
            return constant;
        double unit = structure.Options.LengthUnit!.Value;
        double f = Math.Abs(frequency.Real);
        Complex epsilon = Checked(structure, material, unit, f);
        if (frequency.Imaginary == 0)
            return epsilon;

        double step = SlopeStep * f;
        Complex slope = (material.Evaluate(unit / (f + step)) - material.Evaluate(unit / (f - step))) / (2 * step);
        return epsilon + new Complex(0, frequency.Imaginary) * slope;
    }

    /// <summary>ε at each of some real frequencies.</summary>
    public static void Epsilons(
        Structure structure, Material material, ReadOnlySpan<double> frequencies, Span<Complex> epsilons)
    {
        if (material.FixedEpsilon is { } constant)
        {
            epsilons.Fill(constant);
            return;
        }

        double unit = structure.Options.LengthUnit!.Value;
        for (int i = 0; i < frequencies.Length; i++)
            epsilons[i] = Checked(structure, material, unit, Math.Abs(frequencies[i]));
    }

    /// <summary>
    /// The structure at frequencies across a band, both ends first; or just once, if nothing in it changes.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A material does not hold throughout, or an outer medium cannot be one.
    /// </exception>
    public static Structure[] Across(Structure structure, FrequencyBand band)
    {
        if (!structure.IsDispersive)
            return [structure];
        double[] frequencies = [band.From, band.To, .. FrequencyGrid.Uniform(band.From, band.To, Probes)[1..^1]];
        Structure[] fixedAt = Array.ConvertAll(frequencies, frequency => structure.At(frequency));
        foreach (Structure each in fixedAt)
            StructureChecks.CheckOuterMedia(each.Front.FixedEpsilon!.Value, each.BackEpsilon);
        return fixedAt;
    }

    private static Complex Checked(Structure structure, Material material, double unit, double frequency)
    {
        double wavelength = unit / frequency;
        Complex epsilon = material.Evaluate(wavelength);
        return material.Holds(wavelength) && Complex.IsFinite(epsilon)
            ? epsilon
            : throw OutOfRange(structure, material, frequency);
    }

    private static ArgumentException OutOfRange(Structure structure, Material material, double frequency)
    {
        string place = structure.Materials.FirstOrDefault(part => part.Material == material).Place ?? "ambient[0]";
        double wavelength = structure.Options.LengthUnit!.Value / frequency;
        string bare = Invariant($"{wavelength * 1e6:g6} µm");
        Phrase needed = frequency == 0
            ? (Phrase)$"zero frequency; give the band a start"
            : Phrase.Of(axis => axis is null ? bare : SpectralAxis.Say(axis, frequency, 6), frequency);
        if (material.Holds(wavelength))
            return ErrorText.Refusal($"{place}: {material.Name} has no finite permittivity at {needed}.");
        FrequencyBand range = Range(structure, material);
        var inUsersUnit =
            Phrase.Of(axis => axis is null or { Unit: "um" } ? "" : $" ({SpectralAxis.Say(axis, range)})");
        return ErrorText.Refusal($"{place}: {material.RangeInWords()}{inUsersUnit}, and is needed at {needed}.");
    }
}
