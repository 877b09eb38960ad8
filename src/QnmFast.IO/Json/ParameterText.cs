using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A parameter's range as it was typed, with the values along it if steps were given.</summary>
internal sealed record TypedSteps(string Name, double First, double Last, int? Steps)
{
    public ParameterRange Range => new(Name, Math.Min(First, Last), Math.Max(First, Last));

    /// <summary>With 15 digits, so that 0:1:11 has 0.3 and not its neighbour.</summary>
    public double[] Values =>
    [
        .. Enumerable.Range(0, Steps!.Value)
            .Select(i => ParameterText.Tidy(double.Lerp(First, Last, i / Math.Max(Steps.Value - 1.0, 1))))
            .Select(value => Math.Clamp(value, Math.Min(First, Last), Math.Max(First, Last))),
    ];
}

/// <summary>Reads settings and ranges of parameters, whose lengths may have units.</summary>
/// <param name="mayBeLength">Whether a parameter may be a length. It throws if there is none of that name.</param>
/// <param name="metres">The unit of length, if there is one.</param>
internal sealed class ParameterText(Func<string, bool> mayBeLength, double? metres)
{
    private const int MostSteps = 1_000_000;

    public static ParameterText Of(Structure structure)
    {
        bool MayBeLength(string name) => structure.ParameterTable.Matching(UserText.OneLine(name))[0].MayBeLength;
        return new(MayBeLength, structure.Options.LengthUnit);
    }

    /// <summary>Decimal ratios are not exact in binary, so 1um would miss 1000 nm by a rounding.</summary>
    public static double Tidy(double value) => double.Parse(Invariant($"{value:g15}"), CultureInfo.InvariantCulture);

    public (string Name, double Value) Setting(string setting) =>
        setting.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, string text]
            ? (name, Value(name, text))
            : throw new ArgumentException($"A setting is NAME=VALUE, not {UserText.Quote(setting)}.");

    /// <summary>NAME=FROM:TO, and then :STEPS if they are needed.</summary>
    public TypedSteps Range(string text, bool needsSteps)
    {
        string[] parts = text.Split(['=', ':'], StringSplitOptions.TrimEntries);
        string form = needsSteps ? "NAME=FROM:TO:STEPS" : "NAME=FROM:TO";
        if (parts.Length != (needsSteps ? 4 : 3) || !text.Contains('=', StringComparison.Ordinal))
            throw new ArgumentException($"--vary takes {form}, not {UserText.Quote(text)}.");
        string name = parts[0];
        var range = new TypedSteps(name, Value(name, parts[1]), Value(name, parts[2]), Steps: null);
        if (range.First == range.Last)
            throw new ArgumentException($"{name} has equal ends; give it one value with --set.");
        if (!needsSteps)
            return range;
        return IsCount(parts[3], 2, MostSteps, out int steps)
            ? range with { Steps = steps }
            : throw new ArgumentException($"{name} takes from 2 to {MostSteps} steps, not {UserText.Quote(parts[3])}.");
    }

    /// <summary>One place, or FROM:TO:POINTS.</summary>
    public TypedSteps Axis(string name, string text) => text.Split(':', StringSplitOptions.TrimEntries) switch
    {
        [var only] when Value(name, only) is var place => new(name, place, place, 1),
        [var from, var to, var count] when IsCount(count, 1, int.MaxValue, out int points) =>
            new(name, Value(name, from), Value(name, to), points),
        _ => throw new ArgumentException($"{name} takes one place, or FROM:TO:POINTS, not {UserText.Quote(text)}."),
    };

    private static bool IsCount(string text, int least, int most, out int count)
    {
        bool isWhole = NumberText.TryParseReal(text, out double value) && double.IsInteger(value);
        count = (int)value;
        return isWhole && value >= least && value <= most;
    }

    private double Value(string name, string text)
    {
        bool isLength = mayBeLength(name);
        if (NumberText.TryParseReal(text, out double number))
            return number;
        if (!isLength || LengthUnit.ParseSigned(text) is not { } length || !text.Any(char.IsAsciiDigit))
        {
            string kind = isLength ? "a finite number or a length" : "a finite number";
            throw new ArgumentException($"{name} takes {kind}, not {UserText.Quote(text)}.");
        }

        return Tidy(length / metres
            ?? throw new ArgumentException($"{name}: {text} cannot be converted, since the structure states no unit."));
    }
}
