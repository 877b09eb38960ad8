namespace QnmFast.Studies;

/// <summary>What an <see cref="InverseDesign"/> settles for, and what it may spend.</summary>
public sealed record DesignOptions
{
    /// <summary>
    /// The miss in |S|² at which a target counts as reached: the largest for modes, and the rms for a spectrum.
    /// </summary>
    public double Within { get; init; } = 0.01;

    /// <summary>The most frequencies to solve at; by default 10,000, and no limit for a stack or a family.</summary>
    public long? MaxSolves { get; init; }

    /// <summary>The most random starts to try after the given one.</summary>
    public int Starts { get; init; } = 16;

    /// <summary>Picks them.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The step of a difference, as a share of a parameter's range. Raise it for a solver with fewer than nine digits.
    /// </summary>
    public double Difference { get; init; } = 1e-5;

    /// <summary>If there are any, the design is then centred for yield against the limits of its measures.</summary>
    public IReadOnlyList<Tolerance> Tolerances { get; init; } = [];

    internal void Check()
    {
        if (Within is not (> 0 and < 1))
            throw new ArgumentException(Invariant($"The miss to settle for is {Within}; it must lie between 0 and 1."));
        if (Difference is not (>= 1e-9 and <= 0.01))
            throw new ArgumentException(Invariant($"The difference is {Difference}; it must be from 1e-9 to 0.01."));
        if (MaxSolves < 1 || Starts is < 0 or > 100_000)
            throw new ArgumentException("The limit on solves must be positive, and the starts from 0 to 100000.");
        if (Tolerances.CountBy(each => each.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"{repeated} has two tolerances.");
    }
}

/// <summary>How far a parameter strays from its designed value when the device is made.</summary>
public sealed class Tolerance
{
    private readonly double spread;
    private readonly bool isNormal, isRelative;

    private Tolerance(string name, double spread, bool isNormal, bool isRelative)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (!(spread > 0 && double.IsFinite(spread)))
            throw new ArgumentException($"{name}: a tolerance must be positive and finite.");
        (Name, this.spread, this.isNormal, this.isRelative) = (name, spread, isNormal, isRelative);
    }

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>A normal distribution with a standard deviation, which may be a share of the value.</summary>
    public static Tolerance Normal(string name, double sigma, bool relative = false) =>
        new(name, sigma, true, relative);

    /// <summary>A uniform distribution, up to a distance that may be a share of the value.</summary>
    public static Tolerance Uniform(string name, double within, bool relative = false) =>
        new(name, within, false, relative);

    internal Tolerance For(string name) => new(name, spread, isNormal, isRelative);

    internal double SpreadAt(double value) => isRelative ? spread * Math.Abs(value) : spread;

    /// <summary>A draw for a spread of 1.</summary>
    internal double Deviate(long seed, long design, int column) => Variation.Deviate(isNormal, seed, design, column);
}
