using System.Text.RegularExpressions;

namespace QnmFast.IO;

internal enum Part
{
    Whole,
    Real,
    Imaginary,
}

/// <summary>
/// A column's heading taken apart: <c>Re{d1} (V)</c>, <c>D1 real [V]</c> and <c>d1_re</c> all name one part of d1.
/// </summary>
internal sealed partial record Heading(string Text, string Name, Part Part, string? Unit)
{
    public static Heading Parse(string text)
    {
        // A spreadsheet takes the mark of a commented header into its first cell.
        text = text.Trim().Trim('"', '\'').Trim();
        string name = text = text is ['%' or '#', ' ', ..] ? text[2..].TrimStart() : text;
        if (name.Length > 200)
            return new Heading(text, name, Part.Whole, null);
        string? unit = null;
        if (Wrapped().Match(name) is not { Success: true } && WithUnit().Match(name) is { Success: true } split)
            (name, unit) = (split.Groups["name"].Value, split.Groups["unit"].Value.Trim());
        Part part = Part.Whole;
        if (new[] { Wrapped(), Affixed() }.Select(form => form.Match(name)).FirstOrDefault(match => match.Success)
            is { } parted)
            (name, part) = (parted.Groups["name"].Value, parted.Groups["part"].Value[0] is 'r' or 'R'
                ? Part.Real : Part.Imaginary);
        return new Heading(text, Canonical(name), part, unit is "" ? null : unit);
    }

    /// <summary>Lower case, without blanks, hyphens and underscores.</summary>
    public static string Canonical(string name) =>
        string.Concat(name.Where(c => !char.IsWhiteSpace(c) && c is not ('_' or '-')).Select(char.ToLowerInvariant));

    [GeneratedRegex(
        @"^(?<name>.+?)\s*(\((?<unit>[^()]*)\)|\[(?<unit>[^\[\]]*[^\[\]\d][^\[\]]*)\]"
            + @"|(\s+in\s+|[\s_/]+)(?<unit>[kMGT]?Hz))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WithUnit();

    [GeneratedRegex(@"^(?<part>re|real|im|imag)\s*[({\[](?<name>[^(){}]+)[)}\]]$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Wrapped();

    [GeneratedRegex(
        @"^((?<name>.+?)([\s_.-]+|(?<=\d))(?<part>re|real|im|imag)|(?<part>re|real|im|imag)[\s_.-]+(?<name>.+))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Affixed();
}
