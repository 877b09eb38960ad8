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

    /// <param name="structure">The structure.</param>
    /// <param name="stream">Receives the text.</param>
    /// <param name="folder">The folder that the paths of materials are to start from; null for full paths.</param>
    public static void Write(Structure structure, Stream stream, string? folder)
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

        string keys = string.Concat(head.Select(key => $"  \"{key.Key}\": {OneLine(key.Value!)},\n"));
        string layers = string.Join(",\n", structure.Layers.Select(layer => $"    {OneLine(Describe(layer, folder))}"));
        stream.Write(Encoding.UTF8.GetBytes($"{{\n{keys}  \"layers\": [\n{layers}\n  ]\n}}\n"));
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
