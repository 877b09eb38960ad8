using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A <see cref="Structure"/> as JSON.</summary>
public static class StructureFile
{
    /// <summary>
    /// Reads a structure, and the files of its materials, whose paths start from the structure's own folder.
    /// </summary>
    /// <exception cref="InputException">A file is unreadable or malformed; the message names the place.</exception>
    public static Structure Read(string path) => Read(TextFile.Open(path), TextFile.Open);

    /// <summary>Reads a structure from its text. The paths of its materials start from the current folder.</summary>
    /// <exception cref="InputException">The text or a file is malformed; the message names the place.</exception>
    public static Structure Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        var text = new TextFile("the structure");
        text.Lines.AddRange(json.ReplaceLineEndings("\n").Split('\n'));
        return Read(text, TextFile.Open);
    }

    /// <summary>A place in the spectrum such as <c>1550nm</c> or <c>2.4 GHz</c>, as a structure's frequency.</summary>
    /// <exception cref="ArgumentException">It is no such text, or the structure states no unit of length.</exception>
    public static double ParseFrequency(string text, Structure structure)
    {
        ArgumentNullException.ThrowIfNull(text);
        return SpectralValue.TryParse(text, out SpectralValue value)
            ? value.Frequency(FrequencyUnit.InHertz(UnitOf(structure)))
            : throw new ArgumentException($"{TextFile.Quote(text)} is not {SpectralValue.Examples}.");
    }

    /// <summary>
    /// Writes a structure, a layer to a line, with digits that read back exactly. Files of materials get their full
    /// paths.
    /// </summary>
    public static void Write(Structure structure, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(structure);
        ArgumentNullException.ThrowIfNull(stream);
        StructureWriter.Write(structure, stream, folder: null);
    }

    /// <summary>The label of a structure's frequencies: c over its unit of length.</summary>
    public static string UnitOf(Structure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        return structure.Options.LengthUnit is { } metres ? $"c/{LengthUnit.Format(metres)}" : FrequencyUnit.Natural;
    }

    /// <summary>The files that a structure's materials came from.</summary>
    internal static IEnumerable<string> FilesOf(Structure structure) =>
        structure.Media.Select(material => material.Path).OfType<string>().Distinct();

    /// <param name="file">The structure's text.</param>
    /// <param name="open">Opens a material's file by its path.</param>
    internal static Structure Read(TextFile file, Func<string, TextFile> open)
    {
        JsonInput root = JsonInput.Parse(file)
            .WithKeys("unit", "angle", "azimuth", "polarization", "period", "ambient", "layers");
        var materials = new MaterialJson(name => open(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name)));
        var options = new StructureOptions
        {
            LengthUnit = root.Optional("unit") is { } unit ? ReadUnit(unit) : null,
            Angle = root.Optional("angle")?.Real() ?? 0,
            Azimuth = root.Optional("azimuth")?.Real() ?? 0,
        };
        if (root.Optional("period") is { } period)
            options = WithPeriod(options, period);
        if (root.Optional("polarization") is { } polarization)
            options = options with { Polarization = ReadPolarization(polarization) };
        if (root.Optional("ambient") is { } ambient)
            options = WithAmbient(options, ambient, materials);
        Layer[] layers = [.. root["layers"].List().Select(layer => ReadLayer(layer, materials))];
        return root.Build(() => new Structure(layers, options));
    }

    /// <summary>A unit's name, or a length such as "15mm".</summary>
    private static double ReadUnit(JsonInput unit) => LengthUnit.Parse(unit.Text())
        ?? throw unit.Error(
            $"{TextFile.Quote(unit.Text())} is not one of {LengthUnit.Listing}, or a length such as \"15mm\".");

    private static Polarization ReadPolarization(JsonInput name) => name.Choice("TE", "TM", "x", "y", "both") switch
    {
        "TE" or "y" => Polarization.TE,
        "TM" or "x" => Polarization.TM,
        _ => Polarization.Both,
    };

    private static StructureOptions WithPeriod(StructureOptions options, JsonInput period)
    {
        if (!period.IsList)
            return options with { Period = period.Real() };
        (double x, double y) = ShapeJson.Pair(period);
        return options with { Period = x, PeriodY = y, Polarization = Polarization.Both };
    }

    private static StructureOptions WithAmbient(StructureOptions options, JsonInput ambient, MaterialJson materials)
    {
        JsonInput[] sides = ambient.IsList ? ambient.List() : [ambient, ambient];
        if (sides.Length != 2)
            throw ambient.Error("two permittivities or materials are needed here, for port 1 and port 2.");
        Material[] media =
            [
                .. sides.Select(
                    side => side.IsObject
                        ? materials.Read(side.WithKeys(MaterialJson.Keys))
                        : Material.FromEpsilon(side.Number())),
            ];
        options = media[0].FixedEpsilon is { Imaginary: 0, Real: double front }
            ? options with { FrontEpsilon = front }
            : options with { FrontMaterial = media[0] };
        return media[1].FixedEpsilon is { Imaginary: 0, Real: double back }
            ? options with { BackEpsilon = back }
            : options with { BackMaterial = media[1] };
    }

    private static Layer ReadLayer(JsonInput layer, MaterialJson materials)
    {
        if (layer.Optional("sheet") is not null)
            return ShapeJson.ReadSheet(layer);
        layer.WithKeys(["thickness", .. MaterialJson.Keys, "segments", "shapes", "sheet"]);
        if (layer.Optional("thickness") is null && layer.Optional("shapes") is not null)
            throw layer.Error("shapes need a layer's \"thickness\", or a \"sheet\" of patches or apertures.");
        double thickness = layer["thickness"].Real();
        JsonInput? segments = layer.Optional("segments");
        if (MaterialJson.IsIn(layer) == segments is not null)
            throw layer.Error("a layer has either \"segments\", or one of \"epsilon\", \"index\" and \"material\".");
        if (layer.Optional("shapes") is { } shapes)
        {
            if (segments is not null)
                throw shapes.Error("a layer has either segments or shapes.");
            CellShape[] inLayer = [.. shapes.List().Select(shape => ShapeJson.Read(shape, materials))];
            return layer.Build(() => new Layer(thickness, materials.Read(layer), inLayer));
        }

        if (segments is null)
            return layer.Build(() => new Layer(thickness, materials.Read(layer)));

        Segment ReadSegment(JsonInput segment) =>
            new(segment.WithKeys(["width", .. MaterialJson.Keys])["width"].Real(), materials.Read(segment));
        return layer.Build(() => new Layer(thickness, segments.List().Select(ReadSegment)));
    }
}
