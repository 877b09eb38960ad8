namespace QnmFast.Studies;

/// <summary>
/// How one parameter varies over a study: through listed values, or at random around its nominal value.
/// </summary>
public sealed class Variation
{
    private readonly double spread;
    private readonly bool isNormal;

    private Variation(StudyParameter parameter, double[] values, double spread, bool isNormal)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        if (!(spread >= 0 && double.IsFinite(spread) && Array.TrueForAll(values, double.IsFinite)))
            throw new ArgumentException($"{parameter.Name}: values must be finite, and a tolerance not negative.");
        Parameter = parameter;
        Values = Array.AsReadOnly(values);
        this.spread = spread;
        this.isNormal = isNormal;
    }

    /// <summary>What varies.</summary>
    public StudyParameter Parameter { get; }

    /// <summary>The values of a grid; empty for a random variation.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>A random variation's standard deviation, or the reach of a uniform one.</summary>
    public double Spread => spread;

    /// <summary>Each of some values in turn.</summary>
    public static Variation Grid(StudyParameter parameter, params ReadOnlySpan<double> values) => values.IsEmpty
        ? throw new ArgumentException("A grid needs at least one value.", nameof(values))
        : new Variation(parameter, [.. values], spread: 0, isNormal: false);

    /// <summary>A normal distribution about the nominal value, with a standard deviation.</summary>
    public static Variation Normal(StudyParameter parameter, double sigma) => new(parameter, [], sigma, isNormal: true);

    /// <summary>A uniform distribution, up to a distance from the nominal value.</summary>
    public static Variation Uniform(StudyParameter parameter, double within) =>
        new(parameter, [], within, isNormal: false);

    internal double Draw(long seed, long design, int column) =>
        Parameter.Nominal + spread * Deviate(isNormal, seed, design, column);

    /// <summary>
    /// A draw that depends on nothing but its three indices, so that designs may be run in any order.
    /// </summary>
    internal static double Deviate(bool isNormal, long seed, long design, int column)
    {
        ulong first = Mix(Mix(Mix((ulong)seed) + (ulong)design) + (ulong)column);
        double u = UnitInterval(first);
        return isNormal ? Math.Sqrt(-2 * Math.Log(u)) * double.CosPi(2 * UnitInterval(Mix(first))) : 2 * u - 1;
    }

    private static double UnitInterval(ulong bits) => ((bits >> 12) + 0.5) / (1UL << 52);

    /// <summary>
    /// One step of SplitMix64 (Steele, Lea and Flood). Stored results depend on it, so it must not change.
    /// </summary>
    private static ulong Mix(ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return state ^ (state >> 31);
    }
}
