using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>
/// A Touchstone file's option line and keywords, gathered line by line. The version comes from the content, not the name.
/// </summary>
internal sealed partial class TouchstoneHeader(TextFile file)
{
    private readonly Dictionary<string, (int Line, string Value)> keywords = [];
    private string? optionLine;
    private double resistance = 50;

    public string Unit { get; private set; } = "GHz";

    public TouchstoneFormat Format { get; private set; } = TouchstoneFormat.MA;

    public bool IsVersion2 => keywords.ContainsKey("version");

    public bool HasOptions => optionLine is not null;

    public List<string> Notes { get; } = [];

    /// <summary>The last keyword, to which a line of numbers belongs.</summary>
    public string Section { get; private set; } = "";

    public int Ports => (IsVersion2 ? Count("numberofports", "[Number of Ports]") : PortsInName(file.Path)) switch
    {
        null => throw file.Error(0, "a version 1 Touchstone file tells its number of ports only by its name; name it .s1p, .s2p, …."),
        >= 1 and <= ModeSet.MaxPorts and int ports => ports,
        _ => throw file.Error(0, Invariant($"the number of ports must be from 1 to {ModeSet.MaxPorts}.")),
    };

    public int? Frequencies => IsVersion2 ? Count("numberoffrequencies", "[Number of Frequencies]") : null;

    public static int? PortsInName(string path) =>
        Extension().Match(Path.GetExtension(path)) is { Success: true } match
            ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
            : null;

    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Fields come in any order and case. Only a file's first option line counts.</summary>
    public void ReadOptions(int line, string text)
    {
        if (optionLine is not null)
        {
            if (text != optionLine && Notes.Count == 0)
                Notes.Add(Invariant($"{file.Path}, line {line}: a second option line is ignored, as the format says."));
            return;
        }

        for (var words = new Queue<string>(Words((optionLine = text)[1..].ToUpperInvariant())); words.TryDequeue(out string? word);)
        {
            if (word is "HZ" or "KHZ" or "MHZ" or "GHZ")
                Unit = FrequencyUnit.Canonical(word);
            else if (word is "RI" or "MA" or "DB")
                Format = Enum.Parse<TouchstoneFormat>(word);
            else if (word is "Y" or "Z" or "G" or "H")
                throw file.Error(line, $"these are {word} parameters, and only S parameters are read. Export S instead.");
            else if (word == "R")
                resistance = Ohms(line, words.TryDequeue(out string? value) ? value : "");
            else if (word != "S")
                throw file.Error(line, $"{TextFile.Quote(word)} has no place in an option line such as \"# GHz S MA R 50\".");
        }
    }

    public void ReadKeyword(int line, string text)
    {
        string[] parts = text[1..].Split(']', 2);
        string name = Heading.Canonical(parts[0]);
        if (Section == "begininformation" && name != "endinformation")
            return;
        if (parts.Length < 2 || (!IsVersion2 && name != "version") || !keywords.TryAdd(Section = name, (line, parts[1].Trim())))
            throw file.Error(line, "a keyword is written [Name], once, after [Version].");
        if (name == "version" && !keywords[name].Value.StartsWith("2.", StringComparison.Ordinal))
            throw file.Error(line, "the [Version] is not 2.0 or 2.1.");
        if (
            name
            is not (
                "version"
                or "numberofports"
                or "twoportdataorder"
                or "numberoffrequencies"
                or "numberofnoisefrequencies"
                or "reference"
                or "matrixformat"
                or "networkdata"
                or "noisedata"
                or "begininformation"
                or "endinformation"
                or "end"))
        {
            throw file.Error(line, $"the keyword {TextFile.Quote(parts[0])} is not supported; export plain single-ended S parameters.");
        }
    }

    public void ContinueReference(int line, string text) => keywords["reference"] = keywords["reference"].Value.Length < 10_000
        ? (line, $"{keywords["reference"].Value} {text}")
        : throw file.Error(line, "[Reference] does not end; is [Network Data] missing?");

    public double[] References() => !keywords.TryGetValue("reference", out var given) ? [.. Enumerable.Repeat(resistance, Ports)]
        : Words(given.Value) is var words && words.Length == Ports ? [.. words.Select(word => Ohms(given.Line, word))]
        : throw file.Error(given.Line, "[Reference] needs one impedance per port, and [Network Data] must come before the data.");

    /// <summary>Where each pair of numbers goes in S, row by row: one place, or two for a triangle.</summary>
    public (int Slot, int Twin)[] Layout()
    {
        int ports = Ports;
        string shape = Choice("matrixformat", "[Matrix Format]", "full", "lower", "upper") ?? "full";
        bool byColumns =
            ports == 2
            && shape == "full"
            && (
                !IsVersion2
                || (
                    Choice("twoportdataorder", "[Two-Port Data Order]", "2112", "1221")
                    ?? throw file.Error(0, "a version 2 two-port needs [Two-Port Data Order], or S21 and S12 cannot be told apart.")) == "2112");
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

    private double Ohms(int line, string word) => NumberText.TryParseReal(word, out double ohms) && ohms > 0
        ? ohms
        : throw file.Error(line, $"the reference impedance {TextFile.Quote(word)} is not a positive real number.");

    private int? Count(string name, string spelling) =>
        keywords.TryGetValue(name, out var given) && int.TryParse(given.Value, CultureInfo.InvariantCulture, out int count)
            ? count
            : throw file.Error(given.Line, $"a version 2 file needs {spelling} with a whole number, before its data.");

    private string? Choice(string name, string spelling, params string[] choices) => !keywords.TryGetValue(name, out var given) ? null
        : choices.Contains(Heading.Canonical(given.Value)) ? Heading.Canonical(given.Value)
        : throw file.Error(given.Line, $"{spelling} cannot be {TextFile.Quote(given.Value)}.");
}
