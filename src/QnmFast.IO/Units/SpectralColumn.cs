using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// A column of wavelengths or photon energies, such as <c>wavelength (nm)</c>, <c>lambda_um</c> or <c>Energy [eV]</c>.
/// </summary>
/// <param name="IsWavelength">False for energies.</param>
/// <param name="Unit">The unit, if the heading has one.</param>
internal sealed partial record SpectralColumn(bool IsWavelength, string? Unit)
{
    /// <summary>Null for any other heading.</summary>
    public static SpectralColumn? Of(Heading heading)
    {
        Match match = Name().Match(heading.Name);
        string? unit = heading.Unit ?? (match.Groups["unit"].Success ? match.Groups["unit"].Value : null);
        if (!match.Success || heading.Part != Part.Whole)
            return null;
        if (match.Groups["wavelength"].Success)
            return new SpectralColumn(IsWavelength: true, unit == "å" ? "Å" : unit);
        if (match.Groups["energy"].Success)
            return FrequencyUnit.IsEnergy(unit) ? new SpectralColumn(IsWavelength: false, unit) : null;

        // The unit alone may be the heading.
        return unit is "nm" or "um" or "µm" or "μm" or "ev"
            ? new SpectralColumn(IsWavelength: unit != "ev", unit)
            : null;
    }

    [GeneratedRegex(
        @"^((?<wavelength>(vacuum|resonance)?wavelengths?|lambda0?|λ|wl|wvl)|(?<energy>(photon)?energy|e))?(in|/|,)?"
        + "(?<unit>nm|um|µm|μm|mm|m|microns?|å|angstroms?|ev)?$")]
    private static partial Regex Name();
}
