namespace QnmFast.Structures;

/// <summary>
/// Published models of common materials at room temperature, with the ranges that refractiveindex.info gives them.
/// Birefringent crystals have their ordinary index.
/// </summary>
internal static class BuiltInMaterials
{
    private const double HertzPerElectronVolt = 2.417989242084918e14;

    private const string Rakic = "Rakić, Djurišić, Elazar and Majewski, Appl. Opt. 37, 5271 (1998)";

    private static readonly Material[] All =
    [
        Glass("SiO2", "Malitson, J. Opt. Soc. Am. 55, 1205 (1965)", (0.21, 6.7), 1,
            At(0.6961663, 0.0684043), At(0.4079426, 0.1162414), At(0.8974794, 9.896161)),
        Glass("Si3N4", "Luke et al., Opt. Lett. 40, 4823 (2015)", (0.31, 5.504), 1,
            At(3.0249, 0.1353406), At(40314, 1239.842)),
        new Silicon(),
        Glass("GaAs", "Skauli et al., J. Appl. Phys. 94, 6447 (2003)", (0.97, 17), 5.372514,
            At(5.466742, 0.4431307), At(0.02429960, 0.8746453), At(1.957522, 36.9166)),
        Glass("N-BK7", "SCHOTT's catalogue of 2017", (0.3, 2.5), 1,
            new(1.03961212, 0.00600069867), new(0.231792344, 0.0200179144), new(1.01046945, 103.560653)),
        Glass("MgF2", "Dodge, Appl. Opt. 23, 1980 (1984)", (0.2, 7), 1,
            At(0.48755108, 0.04338408), At(0.39875031, 0.09461442), At(2.3120353, 23.793604)),

        // Devore's 5.913 + 0.2441/(λ² − 0.0803), with 1/(λ² − C) = (λ²/(λ² − C) − 1)/C.
        Glass("TiO2", "Devore, J. Opt. Soc. Am. 41, 416 (1951), rutile", (0.43, 1.53), 5.913 - 0.2441 / 0.0803,
            new SellmeierTerm(0.2441 / 0.0803, 0.0803)),
        Glass("Al2O3", "Malitson and Dodge, J. Opt. Soc. Am. 62, 1405 (1972), sapphire", (0.2, 5), 1,
            At(1.4313493, 0.0726631), At(0.65054713, 0.1193242), At(5.3414021, 18.028251)),
        Glass("water", "Daimon and Masumura, Appl. Opt. 46, 3811 (2007), at 20 °C", (0.182, 1.129), 1,
            new(0.5684027565, 0.005101829712), new(0.1726177391, 0.01821153936), new(0.02086189578, 0.02620722293),
            new(0.1130748688, 10.69792721)),
        Metal("Ag", (0.1, 5), plasma: 9.01,
            (0.845, 0, 0.048), (0.065, 0.816, 3.886), (0.124, 4.481, 0.452), (0.011, 8.185, 0.065),
            (0.840, 9.083, 0.916),
            (5.646, 20.29, 2.419)),
        Metal("Au", (0.2, 5), plasma: 9.03,
            (0.760, 0, 0.053), (0.024, 0.415, 0.241), (0.010, 0.830, 0.345), (0.071, 2.969, 0.870),
            (0.601, 4.304, 2.494),
            (4.384, 13.32, 2.214)),
        Metal("Al", (0.005, 20), plasma: 14.98,
            (0.523, 0, 0.047), (0.227, 0.162, 0.333), (0.050, 1.544, 0.312), (0.166, 1.808, 1.351),
            (0.030, 3.473, 3.382)),
        new ConstantMaterial(1) { Name = "air", Source = "taken as vacuum" },
    ];

    private static readonly Dictionary<string, string> Aliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["silica"] = "SiO2",
        ["silicon"] = "Si",
        ["BK7"] = "N-BK7",
        ["sapphire"] = "Al2O3",
        ["H2O"] = "water",
        ["silver"] = "Ag",
        ["gold"] = "Au",
        ["aluminium"] = "Al",
        ["aluminum"] = "Al",
        ["vacuum"] = "air",
    };

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(material => material.Name)];

    public static Material? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string usual = Aliases.GetValueOrDefault(name, name);
        return Array.Find(All, material => material.Name.Equals(usual, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>A term by its own wavelength in µm, as most papers give it.</summary>
    internal static SellmeierTerm At(double strength, double wavelength) => new(strength, wavelength * wavelength);

    private static OscillatorMaterial Glass(
        string name,
        string source,
        (double From, double To) micrometres,
        double constant,
        params SellmeierTerm[] terms) =>
        new(constant, terms, [])
        {
            Name = name,
            Source = source,
            ShortestWavelength = micrometres.From * 1e-6,
            LongestWavelength = micrometres.To * 1e-6,
        };

    /// <summary>
    /// Rakić's Lorentz–Drude model, in electronvolts. Each term has its share of the squared plasma energy.
    /// </summary>
    private static OscillatorMaterial Metal(
        string name,
        (double From, double To) energies,
        double plasma,
        params (double Share, double Resonance, double Damping)[] terms)
    {
        IEnumerable<Oscillator> oscillators = terms.Select(term => new Oscillator(
            Math.Sqrt(term.Share) * plasma * HertzPerElectronVolt,
            term.Resonance * HertzPerElectronVolt,
            term.Damping * HertzPerElectronVolt));
        return new OscillatorMaterial(1, [], [.. oscillators])
        {
            Name = name,
            Source = Rakic,
            ShortestWavelength = Material.SpeedOfLight / (energies.To * HertzPerElectronVolt),
            LongestWavelength = Material.SpeedOfLight / (energies.From * HertzPerElectronVolt),
        };
    }
}
