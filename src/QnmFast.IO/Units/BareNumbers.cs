using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A number with no unit is a frequency in c/length, and people mean wavelengths by it.</summary>
internal static class BareNumbers
{
    /// <summary>
    /// Says so, if the frequency makes a structure thousands of wavelengths large and would be a likelier wavelength.
    /// </summary>
    public static Diagnostic[] Warnings(Structure structure, double frequency)
    {
        double size = structure.IsDispersive
            ? structure.Layers.Where(layer => !layer.IsIncoherent).Sum(layer => layer.Thickness)
            : structure.OpticalThickness;
        double wavelengths = frequency * Math.Max(size, structure.IsGrating ? structure.Lattice.X : 0);
        if (!(wavelengths > 1000 && frequency > 1))
            return [];
        string advice = structure.Options.LengthUnit is { } metres && LengthUnit.Named(metres) is { } unit
            ? Invariant($"write {frequency}{unit}")
            : Invariant($"state the structure's unit, as in \"unit\": \"nm\", and write {frequency}nm");
        return
        [
            new(
                Doubt.BareNumber,
                $"A bare number is a frequency in c/length, and {frequency} makes the structure "
                + $"{wavelengths:g2} wavelengths thick. It is probably a wavelength; if so, {advice}."),
        ];
    }
}
