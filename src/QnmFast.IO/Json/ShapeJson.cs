using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>The shapes of a patterned layer or a conducting sheet.</summary>
internal static class ShapeJson
{
    private static readonly string[] Keys = ["circle", "rectangle", "center", "rotation"];

    public static (double X, double Y) Pair(JsonInput list) =>
        list.List() is [var x, var y]
            ? (x.Real(), y.Real())
            : throw list.Error("two numbers, [x, y], are needed here.");

    public static CellShape Read(JsonInput shape, MaterialJson materials) =>
        Read(shape, materials.Read(shape.WithKeys([.. Keys, .. MaterialJson.Keys])));

    public static Layer ReadSheet(JsonInput sheet)
    {
        bool isPatches = sheet.WithKeys("sheet", "shapes")["sheet"].Choice("patches", "apertures") == "patches";
        CellShape[] shapes = [.. sheet["shapes"].List().Select(shape => Read(shape.WithKeys(Keys), material: null))];
        return sheet.Build(() => isPatches ? Layer.Patches(shapes) : Layer.Apertures(shapes));
    }

    public static JsonArray Write(IEnumerable<CellShape> shapes, string? folder) =>
        new([.. shapes.Select(shape => Write(shape, folder))]);

    private static CellShape Read(JsonInput shape, Material? material)
    {
        CellShape centered = (shape.Optional("circle"), shape.Optional("rectangle")) switch
        {
            ({ } radius, null) => CellShape.Circle(radius.Real(), material!),
            (null, { } sides) => CellShape.Rectangle(Pair(sides).X, Pair(sides).Y, material),
            _ => throw shape.Error("a shape has either \"circle\": radius, or \"rectangle\": [x, y]."),
        };
        return centered with
        {
            Center = shape.Optional("center") is { } center ? Pair(center) : default,
            Rotation = shape.Optional("rotation")?.Real() ?? 0,
        };
    }

    private static JsonObject Write(CellShape shape, string? folder)
    {
        var json = new JsonObject();
        if (shape.IsCircle)
            json["circle"] = shape.Width / 2;
        else
            json["rectangle"] = new JsonArray(shape.Width, shape.Height);
        if (shape.Center != default)
            json["center"] = new JsonArray(shape.Center.X, shape.Center.Y);
        if (shape.Rotation != 0)
            json["rotation"] = shape.Rotation;
        return shape.Material is null ? json : MaterialJson.Write(shape.Material, json, folder);
    }
}
