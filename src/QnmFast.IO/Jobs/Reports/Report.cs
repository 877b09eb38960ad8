using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>Findings in two forms: for a reader, and for a program.</summary>
public sealed class Report
{
    private Report(IEnumerable<string> lines, JsonNode json) => (Text, Json) = (string.Join('\n', lines), TextOf(json));

    /// <summary>The findings in lines of words.</summary>
    public string Text { get; }

    /// <summary>The same as JSON.</summary>
    public string Json { get; }

    /// <summary>What can be said of a structure without solving it.</summary>
    public static Report Describe(Structure structure)
    {
        var report = new StructureReport(structure);
        return new Report(report.Lines(), report.ToJson());
    }

    /// <summary>The unitarity, symmetry, passivity and conditioning of a device's model, and its modes.</summary>
    public static Report Check(Device device)
    {
        var report = new HealthReport(new ModelBuilder(device, mayStayUntuned: true).Build(), device.Job.Axis);
        return new Report(report.Lines(), report.ToJson());
    }

    internal static string TextOf(JsonNode json)
    {
        using var text = new MemoryStream();
        var layout = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };
        using (var writer = new Utf8JsonWriter(text, layout))
            json.WriteTo(writer);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    /// <summary>JSON has no NaN and no infinity.</summary>
    internal static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    internal static JsonArray List(IEnumerable<double> values) =>
        new([.. values.Select(value => JsonValue.Create(Finite(value + 0.0)))]);
}
