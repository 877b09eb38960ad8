namespace QnmFast.Structures;

/// <summary>One term B·λ²/(λ² − C) of Sellmeier's formula for ε.</summary>
/// <param name="B">Its strength.</param>
/// <param name="C">The square of its wavelength, in µm², as glass catalogues give it.</param>
public readonly record struct SellmeierTerm(double B, double C);

/// <summary>
/// One term fp²/(f₀² − f² − i·γ·f) of a Drude–Lorentz model of ε, with ordinary frequencies in hertz.
/// </summary>
/// <param name="Plasma">fp. For a resonance that adds Δε at low frequencies, it is f₀·√Δε.</param>
/// <param name="Resonance">f₀; zero for free electrons.</param>
/// <param name="Damping">γ, the full width.</param>
public readonly record struct Oscillator(double Plasma, double Resonance, double Damping);

/// <summary>
/// A relative permittivity, which may depend on the wavelength. A positive imaginary part absorbs. Immutable.
/// </summary>
public abstract class Material
{
    internal const double SpeedOfLight = 299_792_458;

    /// <summary>The impedance of free space, in ohms.</summary>
    internal const double FreeSpace = 376.730313412;

    /// <summary>
    /// Room for the rounding of a unit's conversion, and for the sliver of a band around one frequency.
    /// </summary>
    private const double RangeSlack = 1e-6;

    private protected Material()
    {
    }

    /// <summary>The names that <see cref="Named"/> knows.</summary>
    public static IReadOnlyList<string> Names => BuiltInMaterials.Names;

    /// <summary>What messages call it: a built-in name, a file, or the kind of model.</summary>
    public string Name { get; internal init; } = "the material";

    /// <summary>Where a built-in material's coefficients were published; otherwise null.</summary>
    public string? Source { get; internal init; }

    /// <summary>The shortest wavelength in vacuum at which it holds, in metres.</summary>
    public double ShortestWavelength { get; internal init; }

    /// <summary>The longest.</summary>
    public double LongestWavelength { get; internal init; } = double.PositiveInfinity;

    /// <summary>The file that it was read from, if any.</summary>
    internal string? Path { get; init; }

    /// <summary>What its reader had to assume, if anything.</summary>
    internal string? Note { get; init; }

    /// <summary>The permittivity, if it is the same at every wavelength.</summary>
    internal virtual Complex? FixedEpsilon => null;

    internal virtual bool HasGain => false;

    /// <summary>Under this wavelength it runs through measured points, and is only as smooth as they are.</summary>
    internal virtual double TabulatedUpTo => 0;

    /// <summary>The materials of a tensor's axes; otherwise itself.</summary>
    internal virtual IEnumerable<Material> Principal => [this];

    /// <summary>A permittivity that is the same at every wavelength.</summary>
    public static Material FromEpsilon(Complex epsilon) => new ConstantMaterial(epsilon);

    /// <summary>A refractive index n + ik that is the same at every wavelength.</summary>
    public static Material FromIndex(Complex index) => index.Real >= 0
        ? new ConstantMaterial(index * index)
        : throw new ArgumentException("The real part of an index cannot be negative.", nameof(index));

    /// <summary>A built-in material, in any case of letters.</summary>
    /// <exception cref="ArgumentException">The name is unknown; the message lists those that are known.</exception>
    public static Material Named(string name) => BuiltInMaterials.Find(name)
        ?? throw new ArgumentException(
            $"No material is called \"{name}\"; those built in are {string.Join(", ", Names)}.", nameof(name));

    /// <summary>ε = <paramref name="constant"/> + Σ B·λ²/(λ² − C).</summary>
    public static Material Sellmeier(IEnumerable<SellmeierTerm> terms, double constant = 1) =>
        new OscillatorMaterial(constant, [.. terms], []);

    /// <summary>ε = <paramref name="constant"/> + Σ fp²/(f₀² − f² − i·γ·f).</summary>
    public static Material DrudeLorentz(IEnumerable<Oscillator> terms, double constant = 1) =>
        new OscillatorMaterial(constant, [], [.. terms]);

    /// <summary>A smooth curve through measured indices. It holds between the first wavelength and the last.</summary>
    /// <param name="wavelengths">At least two wavelengths in vacuum, in metres, in any order.</param>
    /// <param name="indices">n + ik at each.</param>
    public static Material Tabulated(ReadOnlySpan<double> wavelengths, ReadOnlySpan<Complex> indices) =>
        new TabulatedMaterial([.. wavelengths], [.. indices]);

    /// <summary>A diagonal tensor, with the permittivity of one material along each of x, y and z.</summary>
    public static Material Anisotropic(Material x, Material y, Material z) => new AnisotropicMaterial([x, y, z]);

    /// <summary>The same material with more loss: ε + i·Re ε·tan δ + i·σ/(ω·ε₀).</summary>
    /// <param name="lossTangent">tan δ.</param>
    /// <param name="conductivity">σ, in siemens per metre.</param>
    public Material WithLoss(double lossTangent = 0, double conductivity = 0) =>
        Map(material => new LossyMaterial(material, lossTangent, conductivity));

    /// <summary>The permittivity at a wavelength in vacuum, in metres.</summary>
    /// <exception cref="ArgumentException">The wavelength lies outside the material's range.</exception>
    public Complex Epsilon(double wavelength) => Holds(wavelength)
        ? Evaluate(wavelength)
        : throw new ArgumentException(
            Invariant($"{RangeInWords()}, and {wavelength * 1e6:g6} µm lies outside that."), nameof(wavelength));

    /// <summary>The refractive index n + ik at a wavelength in vacuum, in metres.</summary>
    /// <exception cref="ArgumentException">The wavelength lies outside the material's range.</exception>
    public Complex Index(double wavelength) => Complex.Sqrt(Epsilon(wavelength));

    internal bool Holds(double wavelength) =>
        wavelength >= ShortestWavelength * (1 - RangeSlack) && wavelength <= LongestWavelength * (1 + RangeSlack);

    internal string RangeInWords() =>
        Invariant($"{Name} holds from {ShortestWavelength * 1e6:g6} to {LongestWavelength * 1e6:g6} µm");

    /// <summary>What a field along x, y or z meets.</summary>
    internal virtual Material Along(int axis) => this;

    /// <summary>A replacement of it, or of each axis of a tensor.</summary>
    internal virtual Material Map(Func<Material, Material> replace) => replace(this);

    internal virtual bool IsSame(Material other) => other == this || FixedEpsilon - other.FixedEpsilon == 0;

    /// <summary>The same real part, and no loss or gain.</summary>
    internal Material Lossless() =>
        FixedEpsilon is { } epsilon ? new ConstantMaterial(epsilon.Real) : new LosslessMaterial(this);

    internal static void CheckEpsilon(Complex epsilon)
    {
        if (!Complex.IsFinite(epsilon) || epsilon == 0)
            throw new ArgumentException("A permittivity must be finite, and not zero.");
    }

    /// <summary>The permittivity, with no check of the range.</summary>
    internal abstract Complex Evaluate(double wavelength);
}
