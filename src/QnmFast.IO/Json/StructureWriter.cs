using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>From a <see cref="Structure"/> to JSON, a layer to a line.</summary>
internal static class StructureWriter
{
    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <param name="structure">The structure.</param>
    /// <param name="stream">Receives the text.</param>
    /// <param name="folder">The folder that the paths of materials are to start from; null for full paths.</param>
    /// <param name="asGiven">
    /// Whether to keep the words of the structure's file, as is always done for one with named parameters. Otherwise
    /// every constant is an "epsilon", which is the one key that programs look for.
    /// </param>
    public static void Write(Structure structure, Stream stream, string? folder, bool asGiven = false)
    {
        JsonObject json = Describe(structure, folder);
        if (structure.Definition is StructureJson source && (asGiven || source.Named.Count > 0))
            json = InWordsOf(source, json, folder);

        IEnumerable<KeyValuePair<string, JsonNode?>> head = json.Where(key => key.Key != "layers");
        string keys = string.Concat(head.Select(key => $"  \"{key.Key}\": {JsonText.OneLine(key.Value)},\n"));
        IEnumerable<string> rows = json["layers"]!.AsArray().Select(layer => $"    {JsonText.OneLine(layer)}");
        string layers = string.Join(",\n", rows);
        stream.Write(Encoding.UTF8.GetBytes($"{{\n{keys}  \"layers\": [\n{layers}\n  ]\n}}\n"));
    }

    /// <summary>Writes it in its user's words, with paths that suit a file of a given name.</summary>
    public static void WriteAsGiven(Structure structure, Stream stream, string? path) =>
        Write(structure, stream, path is null ? null : Path.GetDirectoryName(Path.GetFullPath(path)), asGiven: true);

    private static JsonObject Describe(Structure structure, string? folder)
    {
        StructureOptions options = structure.Options;
        var json = new JsonObject();
        if (options.LengthUnit is { } metres)
            json["unit"] = LengthUnit.Format(metres);
        json["angle"] = options.Angle;
        if (options.Azimuth != 0)
            json["azimuth"] = options.Azimuth;
        json["polarization"] = structure.PortsPerSide == 2
            ? $"{options.Polarization}".ToLowerInvariant()
            : $"{options.Polarization}";
        if (options.Period is { } period)
            json["period"] = options.PeriodY is { } alongY ? new JsonArray(period, alongY) : period;
        if (options.Lattice is var (first, second))
            json["lattice"] = new JsonArray(ShapeJson.Write(first), ShapeJson.Write(second));
        json["ambient"] = new JsonArray(Medium(structure.Front, folder), Medium(structure.Back, folder));
        json["layers"] = new JsonArray([.. structure.Layers.Select(layer => Describe(layer, folder))]);
        return json;
    }

    /// <summary>The file with the named values that were set, and with whatever else then differs from it.</summary>
    private static JsonObject InWordsOf(StructureJson source, JsonObject wanted, string? folder)
    {
        JsonObject given = JsonNode.Parse(string.Join('\n', source.File.Lines), documentOptions: Lenient)!.AsObject();
        Dictionary<string, double> named =
            source.Settings.Where(setting => source.Named.Any(each => each.Name == setting.Key)).ToDictionary();
        foreach ((string name, double value) in named)
            given["parameters"]![name] = value;
        if (given["ambient"] is { } both and not JsonArray)
            given["ambient"] = new JsonArray(both.DeepClone(), both.DeepClone());
        foreach (string key in wanted.Select(key => key.Key).Where(key => given[key] is null))
            given[key] = wanted[key]!.DeepClone();
        return (JsonObject)Merged(given, Describe(source.Build(named), folder), wanted)!;
    }

    /// <summary>What was given, but for each part in which what is wanted differs from what that means.</summary>
    private static JsonNode? Merged(JsonNode? given, JsonNode? meant, JsonNode? wanted)
    {
        switch (given, meant, wanted)
        {
            case (JsonArray items, JsonArray before, JsonArray after) when items.Count == after.Count:
                return new JsonArray([.. items.Select((item, i) => Merged(item, before[i], after[i]))]);
            case (JsonObject keys, JsonObject before, JsonObject after):
                return MergedKeys(keys, before, after);
            default:
                return (JsonNode.DeepEquals(meant, wanted) ? given : wanted)?.DeepClone();
        }
    }

    private static JsonObject MergedKeys(JsonObject given, JsonObject meant, JsonObject wanted)
    {
        var merged = (JsonObject)given.DeepClone();
        bool Differs(string key) => !JsonNode.DeepEquals(meant[key], wanted[key]);

        // A material's keys say one thing together. A file's path has to start from the new folder.
        bool isOtherMaterial = MaterialJson.Keys.Any(Differs);
        foreach (string key in meant.Concat(wanted).Select(key => key.Key).Union(MaterialJson.Keys))
        {
            bool isPath = key == "material" && given[key] is JsonValue && wanted[key] is not null;
            bool isReplaced = isPath || (isOtherMaterial && MaterialJson.Keys.Contains(key));
            JsonNode? value = isReplaced ? wanted[key]?.DeepClone() : Merged(given[key], meant[key], wanted[key]);
            if (value is null)
                merged.Remove(key);
            else
                merged[key] = value;
        }

        return isOtherMaterial && given["index"] is JsonValue ? WithIndex(merged) : merged;
    }

    /// <summary>A constant material that was given by its index stays so.</summary>
    private static JsonObject WithIndex(JsonObject owner)
    {
        if (owner["epsilon"] is not JsonValue value || !NumberText.TryParse(value.ToString(), out Complex epsilon))
            return owner;
        Complex index = Complex.Sqrt(epsilon);
        int place = owner.IndexOf("epsilon");
        owner.SetAt(place, "index", index.Imaginary == 0 ? index.Real : NumberText.Format(index));
        return owner;
    }

    private static JsonNode Medium(Material material, string? folder) =>
        material.FixedEpsilon is { Imaginary: 0, Real: double epsilon }
            ? epsilon
            : MaterialJson.Write(material, [], folder);

    private static JsonObject Describe(Layer layer, string? folder)
    {
        if (layer.IsSheet)
            return ShapeJson.WriteSheet(layer);

        var json = new JsonObject { ["thickness"] = layer.Thickness };
        if (!layer.IsSegmented)
        {
            MaterialJson.Write(layer.Segments[0].Material, json, folder);
            if (layer.IsIncoherent)
                json["incoherent"] = true;
            if (layer.Shapes.Count > 0)
                json["shapes"] = ShapeJson.Write(layer.Shapes, folder);
            return json;
        }

        JsonObject Of(Segment segment) =>
            MaterialJson.Write(segment.Material, new JsonObject { ["width"] = segment.Width }, folder);
        json["segments"] = new JsonArray([.. layer.Segments.Select(Of)]);
        return json;
    }
}
