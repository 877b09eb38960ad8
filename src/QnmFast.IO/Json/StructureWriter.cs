using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>From a <see cref="Structure"/> to JSON, a layer to a line.</summary>
internal static class StructureWriter
{
    private static readonly JsonSerializerOptions Plain =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <param name="structure">The structure.</param>
    /// <param name="stream">Receives the text.</param>
    /// <param name="folder">The folder that the paths of materials are to start from; null for full paths.</param>
    /// <param name="source">The file of a structure with the same materials, whose words for them are kept.</param>
    public static void Write(Structure structure, Stream stream, string? folder, TextFile? source = null)
    {
        StructureOptions options = structure.Options;
        var head = new JsonObject();
        if (options.LengthUnit is { } metres)
            head["unit"] = LengthUnit.Format(metres);
        head["angle"] = options.Angle;
        if (options.Azimuth != 0)
            head["azimuth"] = options.Azimuth;
        head["polarization"] = options.Polarization == Polarization.Both ? "both" : $"{options.Polarization}";
        if (options.Period is { } period)
            head["period"] = options.PeriodY is { } alongY ? new JsonArray(period, alongY) : period;
        head["ambient"] = new JsonArray(Medium(structure.Front, folder), Medium(structure.Back, folder));

        JsonArray described = [.. structure.Layers.Select(layer => Describe(layer, folder))];
        if (source is not null)
        {
            JsonNode given = JsonNode.Parse(string.Join('\n', source.Lines), documentOptions: Lenient)!;
            KeepIndices(head["ambient"]!.AsArray(), given["ambient"]);
            KeepIndices(described, given["layers"]);
        }

        string keys = string.Concat(head.Select(key => $"  \"{key.Key}\": {OneLine(key.Value!)},\n"));
        string layers = string.Join(",\n", described.Select(layer => $"    {OneLine(layer!)}"));
        stream.Write(Encoding.UTF8.GetBytes($"{{\n{keys}  \"layers\": [\n{layers}\n  ]\n}}\n"));
    }

    /// <summary>A constant is held as its permittivity. If it was given by other keys, it gets them back.</summary>
    private static void KeepIndices(JsonArray written, JsonNode? given)
    {
        for (int i = 0; i < written.Count; i++)
        {
            if ((given is JsonArray list ? list[i] : given) is not JsonObject words)
                continue;
            JsonObject keys = written[i] as JsonObject ?? new JsonObject { ["epsilon"] = 0 };
            if (words.ContainsKey("material") || !MaterialJson.Keys.Any(words.ContainsKey) || !keys.Remove("epsilon"))
                continue;
            foreach (string key in MaterialJson.Keys.Where(words.ContainsKey))
                keys[key] = words[key]!.DeepClone();
            if (keys.Parent is null)
                written[i] = keys;
        }
    }

    private static JsonNode Medium(Material material, string? folder) =>
        material.FixedEpsilon is { Imaginary: 0, Real: double epsilon }
            ? epsilon
            : MaterialJson.Write(material, [], folder);

    private static JsonObject Describe(Layer layer, string? folder)
    {
        if (layer.IsSheet)
        {
            string kind = layer.Sheet == SheetKind.Patches ? "patches" : "apertures";
            return new JsonObject { ["sheet"] = kind, ["shapes"] = ShapeJson.Write(layer.Shapes, folder) };
        }

        var json = new JsonObject { ["thickness"] = layer.Thickness };
        if (!layer.IsSegmented)
        {
            MaterialJson.Write(layer.Segments[0].Material, json, folder);
            if (layer.Shapes.Count > 0)
                json["shapes"] = ShapeJson.Write(layer.Shapes, folder);
            return json;
        }

        JsonObject Of(Segment segment) =>
            MaterialJson.Write(segment.Material, new JsonObject { ["width"] = segment.Width }, folder);
        json["segments"] = new JsonArray([.. layer.Segments.Select(Of)]);
        return json;
    }

    private static string OneLine(JsonNode node) => node switch
    {
        JsonObject keys => $"{{{string.Join(", ", keys.Select(key => $"\"{key.Key}\": {OneLine(key.Value!)}"))}}}",
        JsonArray items => $"[{string.Join(", ", items.Select(item => OneLine(item!)))}]",
        _ => node.ToJsonString(Plain),
    };
}
