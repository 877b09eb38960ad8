namespace QnmFast.IO;

/// <summary>Units of length, as people spell them.</summary>
internal static class LengthUnit
{
    private static readonly (string Name, double Metres, string[] Spellings)[] Known =
    [
        ("nm", 1e-9, ["nanometer", "nanometre"]),
        ("um", 1e-6, ["µm", "μm", "micron", "micrometer", "micrometre"]),
        ("mm", 1e-3, ["millimeter", "millimetre"]),
        ("cm", 1e-2, []),
        ("m", 1, ["meter", "metre"]),
        ("Å", 1e-10, ["\u212B", "A", "angstrom"]),
        ("mil", 25.4e-6, []),
        ("in", 25.4e-3, ["inch"]),
    ];

    public static string Listing => string.Join(", ", Known.Select(unit => unit.Name));

    /// <summary>The usual spelling; null if it is no unit of length.</summary>
    public static string? Canonical(string? unit)
    {
        // A lone letter keeps its case: "a" is a lattice constant, and "M" a prefix.
        StringComparison comparison = unit?.Length > 1 ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        string? singular = unit?.Length > 4 ? unit.TrimEnd('s', 'S') : unit;
        bool IsSpelt(string name) => name.Equals(singular, comparison);
        return Array.Find(Known, known => IsSpelt(known.Name) || Array.Exists(known.Spellings, IsSpelt)).Name;
    }

    public static double? InMetres(string? unit) =>
        Canonical(unit) is { } name ? Array.Find(Known, known => known.Name == name).Metres : null;

    /// <summary>In metres, a unit's name or a length such as 15mm; null for anything else.</summary>
    public static double? Parse(string text) => ParseSigned(text) is > 0 and double length ? length : null;

    /// <summary>The same for a position, which may be zero or negative.</summary>
    public static double? ParseSigned(string text)
    {
        int digits = Math.Max(text.AsSpan().LastIndexOfAnyInRange('0', '9'), text.LastIndexOf('.')) + 1;
        if (digits == 0)
            return InMetres(text.Trim());
        bool isNumber = NumberText.TryParseReal(text.AsSpan(0, digits), out double number);
        return isNumber ? number * InMetres(text[digits..].Trim()) : null;
    }

    /// <summary>A unit of so many metres, by its name or else as a length.</summary>
    public static string Format(double metres) => Named(metres) ?? Invariant($"{metres}m");

    /// <summary>The name of a unit of so many metres, if it has one.</summary>
    public static string? Named(double metres) => Array.Find(Known, known => known.Metres == metres).Name;
}
