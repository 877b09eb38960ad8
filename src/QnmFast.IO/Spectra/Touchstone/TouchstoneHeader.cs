using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A Touchstone file's option line and keywords. The version comes from the content, not the name.</summary>
internal sealed partial class TouchstoneHeader(TextFile file)
{
    private static readonly string[] Supported =
    [
        "version", "numberofports", "twoportdataorder", "numberoffrequencies", "numberofnoisefrequencies", "reference",
        "matrixformat",
        "networkdata", "noisedata", "begininformation", "endinformation", "end",
    ];

    private readonly Dictionary<string, (int Line, string Value)> keywords = [];
    private string? optionLine;
    private bool hasLayout;

    /// <summary>Null until the option line is read.</summary>
    public OptionLine? Options { get; private set; }

    public bool IsVersion2 => keywords.ContainsKey("version");

    /// <summary>False if the references are the default of 50 Ω.</summary>
    public bool StatesReferences => keywords.ContainsKey("reference") || Options!.References.Length > 0;

    public List<Diagnostic> Notes { get; } = [];

    /// <summary>The last keyword, to which a line of numbers belongs.</summary>
    public string Section { get; private set; } = "";

    public int Ports => (IsVersion2 ? Count("numberofports", "[Number of Ports]") : PortsInName(file.Path)) switch
    {
        null =>
            throw file.Error(
                0, "a version 1 Touchstone file tells its number of ports only by its name; name it .s1p, .s2p, …."),
        >= 1 and <= ModeSet.MaxPorts and int ports => ports,
        _ => throw file.Error(0, Invariant($"the number of ports must be from 1 to {ModeSet.MaxPorts}.")),
    };

    public int? Frequencies => IsVersion2 ? Count("numberoffrequencies", "[Number of Frequencies]") : null;

    public static int? PortsInName(string path) =>
        Extension().Match(Path.GetExtension(path)) is { Success: true } match
            ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
            : null;

    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Only a file's first option line counts.</summary>
    public void ReadOptions(int line, string text)
    {
        optionLine ??= text;
        Options ??= OptionLine.Parse(file, line, text);
        if (text != optionLine && Notes.Count == 0)
            Notes.Add(
                Remark.LeftOut,
                $"{file.Path}, line {line}: a second option line is ignored, as the format says.");
    }

    public void ReadKeyword(int line, string text)
    {
        string[] parts = text[1..].Split(']', 2);
        string name = Heading.Canonical(parts[0]);
        if (Section == "begininformation" && name != "endinformation")
            return;
        Section = name;
        if (parts.Length < 2 || (!IsVersion2 && name != "version") || !keywords.TryAdd(name, (line, parts[1].Trim())))
            throw file.Error(line, "a keyword is written [Name], once, after [Version].");
        if (name == "version" && !keywords[name].Value.StartsWith("2.", StringComparison.Ordinal))
            throw file.Error(line, "the [Version] is not 2.0 or 2.1.");
        if (hasLayout && name
            is not ("noisedata" or "numberofnoisefrequencies" or "begininformation" or "endinformation" or "end"))
            throw file.Error(line, "this keyword must come before the data.");
        if (!Supported.Contains(name))
            throw file.Error(
                line,
                $"the keyword {UserText.Quote(parts[0])} is not supported; export plain single-ended parameters.");
        if (name == "begininformation")
            Notes.Add(Remark.LeftOut, $"{file.Path}, line {line}: the block of information is left out.");
    }

    public void ContinueReference(int line, string text) =>
        keywords["reference"] = keywords["reference"].Value.Length < 10_000
        ? (line, $"{keywords["reference"].Value} {text}")
        : throw file.Error(line, "[Reference] does not end; is [Network Data] missing?");

    /// <summary>One for each port, in exp(+jωt).</summary>
    public Complex[] References()
    {
        if (keywords.TryGetValue("reference", out var given))
        {
            return Words(given.Value) is var words && words.Length == Ports
                ? [.. words.Select(word => OptionLine.Ohms(file, given.Line, word))]
                : throw file.Error(
                    given.Line,
                    "[Reference] needs one impedance per port, and [Network Data] must come before the data.");
        }

        return Options!.References switch
        {
            [] => [.. Enumerable.Repeat<Complex>(50, Ports)],
            [Complex common] => [.. Enumerable.Repeat(common, Ports)],
            var each when each.Length == Ports => each,
            var other =>
                throw file.Error(
                    0, Invariant($"the option line has {other.Length} reference impedances for {Ports} port(s).")),
        };
    }

    /// <summary>Where each pair of numbers goes in S, row by row: one place, or two for a triangle.</summary>
    public (int Slot, int Twin)[] Layout()
    {
        int ports = Ports;
        string shape = Choice("matrixformat", "[Matrix Format]", "full", "lower", "upper") ?? "full";
        bool byColumns = ports == 2 && shape == "full" && (!IsVersion2 || TwoPortOrder() == "2112");
        hasLayout = true;
        return
        [
            .. from p in Enumerable.Range(0, ports)
               from q in Enumerable.Range(0, ports)
               where shape == "full" || (shape == "lower" ? q <= p : q >= p)
               let slot = byColumns ? q * ports + p : p * ports + q
               select (slot, shape == "full" ? slot : q * ports + p),
        ];
    }

    [GeneratedRegex(@"\A\.[sSyYzZgGhH]([0-9]{1,6})[pP]\z")]
    private static partial Regex Extension();

    private string TwoPortOrder() => Choice("twoportdataorder", "[Two-Port Data Order]", "2112", "1221")
        ?? throw file.Error(
            0, "a version 2 two-port needs [Two-Port Data Order], or S21 and S12 cannot be told apart.");

    private int? Count(string name, string spelling) =>
        keywords.TryGetValue(name, out var given)
        && int.TryParse(given.Value, CultureInfo.InvariantCulture, out int count)
            ? count
            : throw file.Error(given.Line, $"a version 2 file needs {spelling} with a whole number, before its data.");

    private string? Choice(string name, string spelling, params string[] choices)
    {
        if (!keywords.TryGetValue(name, out var given))
            return null;
        string choice = Heading.Canonical(given.Value);
        return choices.Contains(choice)
            ? choice
            : throw file.Error(given.Line, $"{spelling} cannot be {UserText.Quote(given.Value)}.");
    }
}
