using System.Text.Json.Nodes;
using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>The shapes of a patterned layer or a conducting sheet.</summary>
internal static class ShapeJson
{
    private static readonly string[] Figures = ["circle", "ellipse", "rectangle", "polygon"];
    private static readonly string[] Keys = [.. Figures, "center", "rotation"];

    public static (double X, double Y) Pair(JsonInput list) =>
        list.List() is [var x, var y]
            ? (x.Real(), y.Real())
            : throw list.Error("two numbers, [x, y], are needed here.");

    public static CellShape Read(JsonInput shape, MaterialJson materials) =>
        Read(shape, materials.Read(shape.WithKeys([.. Keys, .. MaterialJson.Keys])));

    public static Layer ReadSheet(JsonInput sheet)
    {
        sheet.WithKeys("sheet", "shapes", "resistance", "conductivity");
        bool isPatches = sheet["sheet"].Choice("patches", "apertures") == "patches";

        // A plane with no apertures is a whole film, and needs no list.
        JsonInput[] given = (isPatches ? sheet["shapes"] : sheet.Optional("shapes"))?.List() ?? [];
        CellShape[] shapes = [.. given.Select(shape => Read(shape.WithKeys(Keys), material: null))];
        Layer perfect = sheet.Build(() => isPatches ? Layer.Patches(shapes) : Layer.Apertures(shapes));
        return (sheet.Optional("resistance"), sheet.Optional("conductivity")) switch
        {
            (null, null) => perfect,
            ({ } ohms, null) => ohms.Build(() => perfect.WithResistance(ohms.Real())),
            (null, { } siemens) => siemens.Build(() => perfect.WithConductivity(siemens.Real())),
            _ => throw sheet.Error("give either a film's \"resistance\" or a metal's \"conductivity\"."),
        };
    }

    public static JsonObject WriteSheet(Layer sheet)
    {
        string kind = sheet.Sheet == SheetKind.Patches ? "patches" : "apertures";
        var json = new JsonObject { ["sheet"] = kind, ["shapes"] = Write(sheet.Shapes, folder: null) };
        if (sheet.Resistance > 0)
            json["resistance"] = sheet.Resistance;
        if (sheet.Conductivity is { } conductivity)
            json["conductivity"] = conductivity;
        return json;
    }

    public static JsonArray Write((double X, double Y) pair) => new(pair.X, pair.Y);

    public static JsonArray Write(IEnumerable<CellShape> shapes, string? folder) =>
        new([.. shapes.Select(shape => Write(shape, folder))]);

    private static CellShape Read(JsonInput shape, Material? material)
    {
        if (Array.FindAll(Figures, key => shape.Optional(key) is not null) is not [string figure])
        {
            throw shape.Error(
                "a shape has either \"circle\": radius, or \"rectangle\": [x, y], "
                + "or \"ellipse\": [rx, ry], or \"polygon\": [[x, y], …].");
        }

        JsonInput size = shape[figure];
        CellShape centered = figure switch
        {
            "circle" => CellShape.Circle(size.Real(), material!),
            "ellipse" => CellShape.Ellipse(Pair(size).X, Pair(size).Y, material!),
            "rectangle" => CellShape.Rectangle(Pair(size).X, Pair(size).Y, material),
            _ => CellShape.Polygon(size.List().Select(Pair), material!),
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
        else if (shape.IsEllipse)
            json["ellipse"] = new JsonArray(shape.Width / 2, shape.Height / 2);
        else if (shape.Corners.Count > 0)
            json["polygon"] = new JsonArray([.. shape.Corners.Select(Write)]);
        else
            json["rectangle"] = new JsonArray(shape.Width, shape.Height);
        if (shape.Center != default)
            json["center"] = Write(shape.Center);
        if (shape.Rotation != 0)
            json["rotation"] = shape.Rotation;
        return shape.Material is null ? json : MaterialJson.Write(shape.Material, json, folder);
    }
}
