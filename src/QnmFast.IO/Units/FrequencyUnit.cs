namespace QnmFast.IO;

/// <summary>Frequency units: hertz, photon energies, and c over a length. Anything else is only a label.</summary>
internal static class FrequencyUnit
{
    public const double SpeedOfLight = 299_792_458;

    /// <summary>The speed of light over a length that is not stated.</summary>
    public const string Natural = "c/a";

    private const double HertzPerElectronVolt = 2.417989242084918e14;

    private static readonly (string Name, double Hertz)[] Known =
        [
            ("Hz", 1),
            ("kHz", 1e3),
            ("MHz", 1e6),
            ("GHz", 1e9),
            ("THz", 1e12),
            ("PHz", 1e15),
            ("mHz", 1e-3),
            ("rad/s", 1 / Math.Tau),
        ];

    /// <summary>The usual spelling. Case is free, except that mHz is not MHz.</summary>
    public static string Canonical(string unit) =>
        unit == "mHz"
            ? unit
            : Array.Find(Known, known => known.Name.Equals(unit, StringComparison.OrdinalIgnoreCase)).Name ?? unit;

    /// <summary>Whether a unit is hertz with some prefix, or radians per second.</summary>
    public static bool IsHertz(string? unit) =>
        unit is not null && Array.Exists(Known, known => known.Name == Canonical(unit));

    public static bool IsEnergy(string? unit) => unit is "eV" or "ev" or "EV" or "meV";

    public static double? InHertz(string? unit) => unit switch
    {
        _ when IsHertz(unit) => Array.Find(Known, known => known.Name == Canonical(unit!)).Hertz,
        _ when IsEnergy(unit) => HertzPerElectronVolt * (unit == "meV" ? 1e-3 : 1),
        ['c', '/', .. var length] when length != "A" => SpeedOfLight / LengthUnit.Parse(length),
        _ => null,
    };

    /// <summary>
    /// Whether a place in the spectrum can be given in a unit: of frequency, of energy or of wavelength.
    /// </summary>
    public static bool IsSpectral(string? unit) => InHertz(unit) is not null || LengthUnit.Canonical(unit) is not null;

    /// <summary>
    /// What a number in one unit is multiplied by to be in another; null if the two cannot be compared.
    /// </summary>
    public static double? Factor(string? from, string? to) =>
        from is null || to is null || string.Equals(Canonical(from), Canonical(to), StringComparison.Ordinal)
            ? 1
            : InHertz(from) / InHertz(to);

    /// <summary>
    /// The unit for the poles of someone who counts in a given one. Poles are frequencies, so wavelengths and energies
    /// become terahertz, or gigahertz from millimetres up.
    /// </summary>
    public static string ForPoles(string unit)
    {
        if (LengthUnit.InMetres(unit) is { } metres)
            return metres > 1e-5 ? "GHz" : "THz";
        if (IsEnergy(unit))
            return "THz";
        return Canonical(unit) == "rad/s" ? "Hz" : Canonical(unit);
    }

    /// <summary>The axis of a spectral unit, over frequencies of which one is so many hertz.</summary>
    public static SpectralAxis Axis(string unit, double hertzPerUnit)
    {
        if (LengthUnit.Canonical(unit) is { } length)
            return new SpectralAxis(
                SpectralAxis.Wavelength, length, SpeedOfLight / hertzPerUnit / LengthUnit.InMetres(length)!.Value);
        double scale = hertzPerUnit / InHertz(unit)!.Value;
        return IsEnergy(unit)
            ? new SpectralAxis("energy", unit == "meV" ? unit : "eV", scale)
            : new("frequency", Canonical(unit), scale);
    }

    /// <summary>The axis of a spectral unit, over frequencies in <see cref="ForPoles"/>.</summary>
    public static SpectralAxis Axis(string unit) => Axis(unit, InHertz(ForPoles(unit))!.Value);
}
