namespace QnmFast.Structures;

/// <summary>
/// What makes a structure one that can be solved. Each complaint starts with its place, as a file names it.
/// </summary>
internal static class StructureChecks
{
    /// <summary>The most that one period may be of the other. More is likelier a wrong unit.</summary>
    private const double MostElongated = 100;

    public static void Check(Structure structure)
    {
        StructureOptions options = structure.Options;
        if (!(Math.Abs(options.Angle) < 90))
            throw new ArgumentException(Invariant($"angle: {options.Angle} is not between −90 and 90 degrees."));
        if (!IsPositive(options.Period) || !Enum.IsDefined(options.Polarization))
            throw new ArgumentException("period: it must be positive and finite, and the polarization a known one.");
        CheckSecondDirection(options);
        CheckLattice(structure);
        if (structure.Front is AnisotropicMaterial || structure.Back is AnisotropicMaterial)
            throw new ArgumentException("ambient: the outer media must be isotropic.");
        if (!IsPositive(options.LengthUnit))
            throw new ArgumentException("unit: it must be positive and finite.");
        if (options.LengthUnit is null && structure.IsDispersive)
        {
            (string place, Material material) = structure.Materials.First(part => part.Material.FixedEpsilon is null);
            throw new ArgumentException(
                $"{place}: {material.Name} depends on the wavelength, "
                + "so the structure must state its unit, as in \"unit\": \"nm\".");
        }

        CheckOuterMedia(structure.Front.FixedEpsilon ?? 1, structure.Back.FixedEpsilon ?? 1);
        foreach ((int index, Layer layer) in structure.Layers.Index())
        {
            if (layer.IsSegmented)
                CheckSegments(Invariant($"layers[{index}]"), layer, options);
            if (layer.IsSheet || layer.Shapes.Count > 0)
                ShapeChecks.CheckLayer(structure, index);
        }
    }

    /// <summary>An angle of incidence and a reflectance mean nothing in a medium that absorbs.</summary>
    public static void CheckOuterMedia(Complex front, Complex back)
    {
        if (!(front.Real > 0 && Complex.IsFinite(front) && Structure.IsTransparent(front)))
        {
            throw new ArgumentException(
                "ambient: the medium of port 1 must be transparent, "
                + Invariant($"with a positive and finite permittivity, not {front:g4}."));
        }

        if (!(Complex.IsFinite(back) && back != 0 && back.Imaginary >= 0))
            throw new ArgumentException(
                Invariant($"ambient: the far side's permittivity {back:g4} must be finite, not zero, and passive."));
    }

    private static bool IsPositive(double? length) => length is null or (> 0 and < double.PositiveInfinity);

    private static void CheckSecondDirection(StructureOptions options)
    {
        if (!double.IsFinite(options.Azimuth))
            throw new ArgumentException("azimuth: it must be finite.");
        if (options.PeriodY is not { } alongY)
            return;
        if (options.Period is not { } alongX || !IsPositive(alongY))
            throw new ArgumentException("period: both periods must be given, positive and finite.");
        if (Math.Max(alongX / alongY, alongY / alongX) > MostElongated)
            throw new ArgumentException(Invariant($"period: one may be at most {MostElongated} times the other."));
    }

    private static void CheckLattice(Structure structure)
    {
        StructureOptions options = structure.Options;
        if (options.Lattice is null)
            return;
        if (options.Period is not null)
            throw new ArgumentException("lattice: give either it or the period.");
        (Planar first, Planar second) = options.Vectors;
        double area = Math.Abs(first.Left.Dot(second));
        if (!(area > Roundoff.Typed * first.Length * second.Length && double.IsFinite(area)))
            throw new ArgumentException("lattice: it has no area; its vectors must be finite and not parallel.");
        (first, second) = Lattice.Reduced(first, second);
        if (second.Length > MostElongated * first.Length)
            throw new ArgumentException(Invariant($"lattice: its cell may be {MostElongated} times as long as wide."));
        if (structure.IsAnisotropic && structure.Lattice.Turn != 0)
            throw new ArgumentException("lattice: with an anisotropic material, one of its vectors must lie along x.");
    }

    private static void CheckSegments(string place, Layer layer, StructureOptions options)
    {
        if (options.Period is not { } period)
            throw new ArgumentException($"{place}: it has segments, so the structure needs a period.");
        double sum = layer.Segments.Sum(segment => segment.Width);
        if (Math.Abs(sum - period) > Roundoff.Typed * period)
            throw new ArgumentException(
                Invariant($"{place}: the widths add up to {sum:g12}, not to the period {period}."));
    }
}
