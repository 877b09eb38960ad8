using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace QnmFast.IO;

/// <summary>A <see cref="QnmFast.Family"/> with what its file says about it.</summary>
public sealed partial class FamilyFile(Family family)
{
    private const int Version = 1;

    /// <summary>The family.</summary>
    public Family Family => family;

    /// <summary>The unit of its frequencies; null if none is known.</summary>
    public string? Unit { get; init; }

    /// <summary>Each parameter's value where a command sets none; by default the middle of its range.</summary>
    public IReadOnlyList<double> Nominal { get; init; } = [.. family.Parameters.Select(p => (p.From + p.To) / 2)];

    /// <summary>Reasons to doubt it, those of its solver included.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = family.Warnings;

    /// <summary>For a study's family, the fingerprint of that study.</summary>
    internal string? Inputs { get; init; }

    /// <summary>Reads a family.</summary>
    /// <exception cref="InputException">The file is unreadable or malformed; the message names the place.</exception>
    public static FamilyFile Read(string path) => Read(TextFile.Open(path));

    /// <summary>Its unit, band, ports, parameters, error and warnings, as the JSON that its file starts with.</summary>
    public string Describe() => JsonText.Rows(Head());

    /// <summary>Writes it as JSON, with numbers that read back exactly.</summary>
    public void Write(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        JsonObject json = Head();
        PatchJson.Write(family.Patches, json);
        byte[] text = Encoding.UTF8.GetBytes(JsonText.Rows(json) + "\n");
        if (text.Length > PatchJson.MostBytes)
            throw new ArgumentException("This family is too large for a file; narrow its ranges.");
        stream.Write(text);
    }

    /// <summary>The same to a <c>.json</c> file, which is replaced only when it is complete.</summary>
    public void Save(string path) => AtomicFile.Write(CheckName(path), Write);

    internal static string CheckName(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
        ? path
        : throw new ArgumentException($"{path}: a family is written as .json.");

    internal static bool Recognizes(TextFile file) => file.Lines.Exists(VersionKey().IsMatch);

    internal static FamilyFile Read(TextFile file)
    {
        JsonInput root = JsonInput.Parse(file, PatchJson.MostBytes);
        if (root["family"].Real() != Version)
            throw root["family"].Error($"this release reads version {Version} only; a later one wrote the file.");
        root.WithKeys(
            "family", "unit", "band", "ports", "parameters", "error", "solves", "warnings", "inputs",
            "cutoffs", "boxes");
        JsonInput[] ranges =
            [.. root["parameters"].List().Select(each => each.WithKeys("name", "from", "to", "nominal"))];
        static ParameterRange Range(JsonInput json) =>
            json.Build(() => new ParameterRange(json["name"].Text(), json["from"].Real(), json["to"].Real()));
        ParameterRange[] parameters = Array.ConvertAll(ranges, Range);
        FrequencyBand band = PatchJson.Side(root["band"]);
        var box = root.Build(() => Family.Check(parameters, band, new FamilyOptions()));
        int ports = (int)root["ports"].Whole(1, ModeSet.MaxPorts);
        double error = root["error"].Real();
        if (!(error > 0))
            throw root["error"].Error("it must be positive.");
        IReadOnlyList<string> warnings = Diagnostic.AsLines(root["warnings"].List().Select(Warning));
        var family = new Family(parameters, band, PatchJson.Read(root, box, ports), error)
        {
            Solves = (int)root["solves"].Whole(0, int.MaxValue),
            Warnings = warnings,
        };
        return new FamilyFile(family)
        {
            Unit = root["unit"].Text() is { Length: > 0 } unit ? unit : null,
            Nominal = [.. ranges.Select(each => each["nominal"].Real())],
            Inputs = root["inputs"].Text(),
        };
    }

    private static Diagnostic Warning(JsonInput json)
    {
        Dictionary<string, Doubt> doubts = Enum.GetValues<Doubt>().ToDictionary(Diagnostic.CodeOf);
        string code = json.WithKeys("code", "message")["code"].Text();
        return new(doubts.GetValueOrDefault(code, Doubt.AccuracyMissed), $"{json["message"].Text()}");
    }

    private JsonObject Head()
    {
        static JsonObject Said(Diagnostic warning) => new() { ["code"] = warning.Code, ["message"] = warning.Message };
        static JsonObject Range(ParameterRange range, double nominal) =>
            new() { ["name"] = range.Name, ["from"] = range.From, ["to"] = range.To, ["nominal"] = nominal };
        return new JsonObject
        {
            ["family"] = Version,
            ["unit"] = Unit ?? "",
            ["band"] = new JsonArray(family.Band.From, family.Band.To),
            ["ports"] = family.Ports,
            ["parameters"] = new JsonArray([.. family.Parameters.Zip(Nominal, Range)]),
            ["error"] = family.Error,
            ["solves"] = family.Solves,
            ["warnings"] = new JsonArray([.. Diagnostic.Of(Warnings).Select(Said)]),
            ["inputs"] = Inputs ?? "",
        };
    }

    [GeneratedRegex("""^[\s{]*"family"\s*:""")]
    private static partial Regex VersionKey();
}
