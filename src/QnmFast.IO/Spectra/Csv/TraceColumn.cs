using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>What a column holds of an entry of S.</summary>
internal enum Trace
{
    Whole,
    Real,
    Imaginary,
    Magnitude,
    Decibels,
    Power,
    Degrees,
    Radians,

    /// <summary>A phase in no stated unit.</summary>
    Phase,
}

/// <summary>A spectrum column's heading taken apart.</summary>
/// <param name="Heading">The heading.</param>
/// <param name="Output">The output port's number, or its name.</param>
/// <param name="Input">The input port's.</param>
/// <param name="Trace">What it holds.</param>
/// <remarks>
/// Ours are <c>s21_re</c>, <c>power21</c>, <c>db21</c> and <c>phase21</c>. Palace writes <c>|S[2][1]| (dB)</c>, HFSS
/// <c>ang_deg(S(2,1)) [deg]</c>, Keysight <c>S21(DB)</c>, and Rohde &amp; Schwarz <c>re:Trc1_S21</c>: an entry, and
/// words around it.
/// </remarks>
internal sealed partial record TraceColumn(Heading Heading, string Output, string Input, Trace Trace)
{
    /// <summary>Whether it is spelled as by RF tools, which use exp(+jωt).</summary>
    public bool IsFromRfTool { get; private init; }

    /// <summary>
    /// Whether it is a transmittance or reflectance, for a wave into port 1 of two, which cannot be much over 1.
    /// </summary>
    public bool IsFraction { get; private init; }

    /// <summary>Null for any other column, such as a temperature "T (K)" or a difference of two entries.</summary>
    public static TraceColumn? Of(Heading heading)
    {
        if (heading.Text.Length > 200)
            return null;
        Trace? level =
            heading.Unit?.ToUpperInvariant() switch
            {
                null or "%" or "1" or "-" => Trace.Power,
                "DB" => Trace.Decibels,
                _ => null,
            };
        if (heading.Part == Part.Whole && level is not null && FractionInto(heading.Name) is { } output)
            return new TraceColumn(heading, output, "1", level.Value) { IsFraction = true };

        if (heading.Part == Part.Whole && Quantity().Match(heading.Text) is { Success: true } ours)
        {
            Trace? named = ours.Groups["quantity"].Value.ToUpperInvariant() switch
            {
                "POWER" => level,
                "DB" => level is null ? null : Trace.Decibels,
                _ => heading.Unit is null or "rad" ? Trace.Radians : Classify(["phase", .. WordsOf(heading.Unit)]),
            };
            return named is null ? null : Named(heading, ours, named.Value);
        }

        // HFSS appends the design's variation to the expression.
        string text = heading.Text.Split("] - ")[0];
        if (EntryName().Matches(text) is not [Match entry])
            return null;
        bool isPlain = !entry.Groups["indexed"].Success && heading.Name is ['s', _, ..]
            && heading.Name[1..].All(char.IsAsciiDigit);
        if (isPlain && heading.Part != Part.Whole)
            return Named(heading, entry, heading.Part == Part.Real ? Trace.Real : Trace.Imaginary);
        string rest = text.Remove(entry.Index, entry.Length);
        Trace? trace = Classify(WordsOf(rest)) ?? (isPlain ? Trace.Whole : null);
        if (trace is null)
            return null;

        // Rohde & Schwarz's angles are in degrees.
        if (trace == Trace.Phase && rest.StartsWith("ang:", StringComparison.OrdinalIgnoreCase))
            trace = Trace.Degrees;
        bool isRf = entry.Groups["indexed"].Success || trace is Trace.Real or Trace.Imaginary or Trace.Degrees;
        return Named(heading, entry, trace.Value) with { IsFromRfTool = isRf };
    }

    private static TraceColumn Named(Heading heading, Match entry, Trace trace) =>
        new(heading, entry.Groups["p"].Value.Trim(), entry.Groups["q"].Value.Trim(), trace);

    private static string? FractionInto(string name) => name switch
    {
        "t" or "transmission" or "transmittance" => "2",
        "r" or "reflection" or "reflectance" => "1",
        _ => null,
    };

    private static HashSet<string> WordsOf(string text) =>
        [.. Word().Matches(TraceName().Replace(text, " ")).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Null unless the words say one thing, and all of them are known.</summary>
    private static Trace? Classify(HashSet<string> words)
    {
        bool Take(params string[] spellings) => words.RemoveWhere(spellings.Contains) > 0;

        Take("u", "1", "unitless");
        bool real = Take("re", "real"), imaginary = Take("im", "imag", "imaginary");
        bool decibels = Take("db", "db20", "log", "logmag"), squared = Take("^2", "²", "power");
        bool magnitude = Take("|", "mag", "magnitude", "abs", "lin", "linear", "linmag", "ma", "amplitude");
        bool degrees = Take("deg", "degree", "degrees", "°"), radians = Take("rad", "radians");
        bool phase = Take("phase", "arg", "ang", "cang", "angle", "unwrapped") || degrees || radians;
        if (squared)
            Take("%");
        return (words.Count, real, imaginary, decibels || squared || magnitude, phase) switch
        {
            (0, false, false, false, false) => Trace.Whole,
            (0, true, false, false, false) => Trace.Real,
            (0, false, true, false, false) => Trace.Imaginary,
            (0, false, false, true, false) when decibels => Trace.Decibels,
            (0, false, false, true, false) => squared ? Trace.Power : Trace.Magnitude,
            (0, false, false, false, true) when degrees == radians => Trace.Phase,
            (0, false, false, false, true) => degrees ? Trace.Degrees : Trace.Radians,
            _ => null,
        };
    }

    [GeneratedRegex(
        @"^(?<quantity>power|db|phase)[ _]?" + PortLabels.PairPattern + @"\s*([(\[].*)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Quantity();

    [GeneratedRegex(
        @"(?<![A-Za-z])[sS](_?" + PortLabels.PairPattern + @"(?![0-9])"
            + @"|(?<indexed>\[(?<p>[0-9]+)\]\[(?<q>[0-9]+)\]|t?\((?<p>[^(),]+),(?<q>[^(),]+)\)))")]
    private static partial Regex EntryName();

    [GeneratedRegex(@"(?<![A-Za-z])(Trc?|Mem|Ch)[0-9]+", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TraceName();

    [GeneratedRegex(@"[A-Za-z0-9]+|\^2|[^\s()\[\]{}_:.]")]
    private static partial Regex Word();
}
