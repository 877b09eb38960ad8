using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A structure's file, which is read again whenever a number that its formulas rest on is set.</summary>
internal sealed record StructureJson(TextFile File, JsonInput Root, MaterialJson Materials) : StructureDefinition
{
    /// <param name="file">The structure's text.</param>
    /// <param name="open">Opens a material's file by its path.</param>
    public static Structure Read(TextFile file, Func<string, TextFile> open)
    {
        JsonInput root = JsonInput.Parse(file).WithKeys(
            "unit", "parameters", "angle", "azimuth", "polarization", "period", "lattice", "ambient", "layers");
        var materials = new MaterialJson(name => open(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name)));
        return new StructureJson(file, root, materials).Read(new Dictionary<string, double>());
    }

    public override Structure Build(IReadOnlyDictionary<string, double> values)
    {
        try
        {
            return Read(values);
        }
        catch (InputException error)
        {
            // The file was sound when it was first read, so the values are at fault.
            throw new ArgumentException(error.Message, error);
        }
    }

    private Structure Read(IReadOnlyDictionary<string, double> values)
    {
        var scope = new FormulaScope(Root.Optional("parameters"), values);
        Structure structure = ReadStructure(Root.In(scope), Materials);
        string[] unused = [.. scope.Unused];

        // A last segment has no width of its own to set.
        static bool IsFree(StructureParameter place) => !place.Name.EndsWith(".width", StringComparison.Ordinal);
        return structure.DefinedBy(this with
        {
            Named = scope.Named,
            Placed = [.. scope.Placed.Where(IsFree)],
            Notes = unused.Length == 0
                ? []
                : Diagnostic.Note(Remark.LeftOut, $"In {File.Path}, no formula holds {UserText.Few(unused)}."),
        });
    }

    private static Structure ReadStructure(JsonInput root, MaterialJson materials)
    {
        var options = new StructureOptions
        {
            LengthUnit = root.Optional("unit") is { } unit ? ReadUnit(unit) : null,
            Angle = root.Optional("angle")?.Real() ?? 0,
            Azimuth = root.Optional("azimuth")?.Real() ?? 0,
        };
        if (root.Optional("period") is { } period)
            options = WithPeriod(options, period);
        if (root.Optional("lattice") is { } lattice)
            options = options with { Lattice = ReadLattice(lattice), Polarization = Polarization.Both };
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
            $"{UserText.Quote(unit.Text())} is not one of {LengthUnit.Listing}, or a length such as \"15mm\".");

    private static Polarization ReadPolarization(JsonInput name) =>
        name.Choice("TE", "TM", "x", "y", "both", "circular") switch
        {
            "TE" or "y" => Polarization.TE,
            "TM" or "x" => Polarization.TM,
            "both" => Polarization.Both,
            _ => Polarization.Circular,
        };

    private static ((double, double), (double, double)) ReadLattice(JsonInput lattice) =>
        lattice.List() is [var first, var second]
            ? (ShapeJson.Pair(first), ShapeJson.Pair(second))
            : throw lattice.Error("two vectors, [[x, y], [x, y]], are needed here.");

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
        Material MediumOf(JsonInput side) =>
            side.IsObject ? materials.Read(side.WithKeys(MaterialJson.Keys))
            : side.IsList ? throw side.Error("the outer media must be isotropic.")
            : Material.FromEpsilon(side.Number());
        Material[] media = [.. sides.Select(MediumOf)];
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
        layer.WithKeys(["thickness", .. MaterialJson.Keys, "segments", "shapes", "sheet", "incoherent"]);
        if (layer.Optional("thickness") is null && layer.Optional("shapes") is not null)
            throw layer.Error("shapes need a layer's \"thickness\", or a \"sheet\" of patches or apertures.");
        double thickness = layer["thickness"].Real();
        JsonInput? segments = layer.Optional("segments");
        if (MaterialJson.IsIn(layer) == segments is not null)
            throw layer.Error("a layer has either \"segments\", or one of \"epsilon\", \"index\" and \"material\".");
        if (layer.Optional("incoherent") is { } incoherent && incoherent.Flag())
        {
            return (segments ?? layer.Optional("shapes")) is null
                ? layer.Build(() => Layer.Incoherent(thickness, materials.Read(layer)))
                : throw incoherent.Error("only a uniform layer can be incoherent.");
        }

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
