using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace QnmFast.IO;

/// <summary>JSON that fits a screen.</summary>
internal static class JsonText
{
    private static readonly JsonSerializerOptions Plain =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>A line for each key, and for each object in a key's list.</summary>
    public static string Rows(JsonObject json)
    {
        static string Value(JsonNode? node) => node is JsonArray and [JsonObject, ..] items
            ? $"[\n    {string.Join(",\n    ", items.Select(OneLine))}\n  ]"
            : OneLine(node);
        return $"{{\n  {string.Join(",\n  ", json.Select(key => $"{Quoted(key.Key)}: {Value(key.Value)}"))}\n}}";
    }

    public static string OneLine(JsonNode? node) => node switch
    {
        null => "null",
        JsonObject keys => $"{{{string.Join(", ", keys.Select(key => $"{Quoted(key.Key)}: {OneLine(key.Value)}"))}}}",
        JsonArray items => $"[{string.Join(", ", items.Select(OneLine))}]",
        _ => node.ToJsonString(Plain),
    };

    private static string Quoted(string key) => OneLine(JsonValue.Create(key));
}
