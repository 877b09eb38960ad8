namespace QnmFast.IO;

/// <summary>Frequency units. Anything not known here is only a label.</summary>
internal static class FrequencyUnit
{
    private static readonly (string Name, double Hertz)[] Known =
        [("Hz", 1), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9), ("THz", 1e12), ("PHz", 1e15), ("mHz", 1e-3), ("rad/s", 1 / Math.Tau)];

    /// <summary>The usual spelling. Case is free, except that mHz is not MHz.</summary>
    public static string Canonical(string unit) =>
        unit == "mHz" ? unit : Array.Find(Known, known => known.Name.Equals(unit, StringComparison.OrdinalIgnoreCase)).Name ?? unit;

    public static double? InHertz(string? unit) =>
        unit is not null && Array.Find(Known, known => known.Name == Canonical(unit)) is { Name: not null } match ? match.Hertz : null;

    /// <summary>What a number in one unit is multiplied by to be in another; null if the two cannot be compared.</summary>
    public static double? Factor(string? from, string? to) =>
        from is null || to is null || string.Equals(Canonical(from), Canonical(to), StringComparison.Ordinal)
            ? 1
            : InHertz(from) / InHertz(to);
}
