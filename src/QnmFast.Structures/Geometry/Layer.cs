namespace QnmFast.Structures;

/// <summary>A strip of one material within a grating's period.</summary>
/// <param name="Width">Its width along the period.</param>
/// <param name="Epsilon">
/// Its relative permittivity; a positive imaginary part absorbs. NaN for a tensor, or if it is dispersive.
/// </param>
public readonly record struct Segment(double Width, Complex Epsilon)
{
    private readonly Material? dispersive;

    /// <summary>A strip of any material.</summary>
    public Segment(double width, Material material)
        : this(width, (material ?? throw new ArgumentNullException(nameof(material))).FixedEpsilon ?? Complex.NaN) =>
        dispersive = material.FixedEpsilon is null ? material : null;

    /// <summary>What it is made of.</summary>
    public Material Material => IsDispersive ? dispersive! : Material.FromEpsilon(Epsilon);

    internal bool IsDispersive => dispersive is not null && Complex.IsNaN(Epsilon);
}

/// <summary>
/// One layer of a <see cref="Structure"/>: uniform, in segments, patterned with shapes, or a conducting sheet.
/// </summary>
public sealed class Layer
{
    /// <summary>A uniform layer. A positive imaginary part of the permittivity absorbs.</summary>
    public Layer(double thickness, Complex epsilon)
        : this(thickness, [new Segment(1, epsilon)], isSegmented: false)
    {
    }

    /// <summary>A uniform layer of any material.</summary>
    public Layer(double thickness, Material material)
        : this(thickness, [new Segment(1, material)], isSegmented: false)
    {
    }

    /// <summary>A layer of a grating; the widths must add up to the structure's period.</summary>
    public Layer(double thickness, IEnumerable<Segment> segments)
        : this(thickness, [.. segments], isSegmented: true)
    {
    }

    /// <summary>A layer with shapes in it, of which later ones cover earlier ones.</summary>
    public Layer(double thickness, Material background, IEnumerable<CellShape> shapes)
        : this(thickness, [new Segment(1, background)], isSegmented: false, [.. shapes])
    {
    }

    private Layer(
        double thickness,
        Segment[] segments,
        bool isSegmented,
        CellShape[]? shapes = null,
        SheetKind sheet = SheetKind.None,
        bool checksShapes = true)
    {
        if (!(thickness >= 0 && double.IsFinite(thickness)))
            throw new ArgumentException(
                Invariant($"The thickness is {thickness}; it must be finite and not negative."));
        if (segments.Length == 0)
            throw new ArgumentException("There are no segments.");
        for (int i = 0; i < segments.Length; i++)
        {
            double width = segments[i].Width;
            if (!(width >= 0 && double.IsFinite(width)))
                throw new ArgumentException(
                    Invariant($"The width of segment {i} is {width}; it must be finite and not negative."));
            if (!segments[i].IsDispersive)
                Material.CheckEpsilon(segments[i].Epsilon);
        }

        shapes ??= [];
        if (checksShapes)
            ShapeChecks.CheckShapes(shapes, sheet);
        Thickness = thickness;
        Shapes = Array.AsReadOnly(shapes);
        Sheet = sheet;
        Segments = Array.AsReadOnly(segments);
        IsSegmented = isSegmented;
        bool IsLikeFirst(Segment segment) => (segment with { Width = 0 }).Equals(segments[0] with { Width = 0 });
        IsUniform = shapes.Length == 0 && Array.TrueForAll(segments, IsLikeFirst);
    }

    /// <summary>The thickness, in the structure's unit of length.</summary>
    public double Thickness { get; }

    /// <summary>The segments in order; any other kind of layer has one, whose width means nothing.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>Whether the layer was given as segments.</summary>
    public bool IsSegmented { get; }

    /// <summary>The shapes of a patterned layer or a sheet.</summary>
    public IReadOnlyList<CellShape> Shapes { get; }

    /// <summary>Whether it is a conducting sheet, and of which kind.</summary>
    public SheetKind Sheet { get; }

    /// <summary>Whether it is so thick that the waves which go to and fro in it add in power.</summary>
    public bool IsIncoherent { get; private init; }

    /// <summary>A sheet's resistance in ohms per square; zero if it has none, or has a conductivity.</summary>
    public double Resistance => Impedance.Resistance;

    /// <summary>The conductivity of a sheet's metal in siemens per metre; null if it has none.</summary>
    public double? Conductivity => Impedance.Conductivity;

    internal SheetImpedance Impedance { get; private init; }

    internal bool IsUniform { get; }

    internal bool IsSheet => Sheet != SheetKind.None;

    /// <summary>Its materials as they were given.</summary>
    internal IEnumerable<Material> Fillings => Segments
        .Select(segment => segment.Material)
        .Concat(Shapes.Select(shape => shape.Material).OfType<Material>());

    /// <summary>Its materials, with those of a tensor's axes in its place.</summary>
    internal IEnumerable<Material> Materials => Fillings.SelectMany(material => material.Principal);

    /// <summary>A thick, uniform layer in which powers add, such as a substrate. It leaves S with no phase.</summary>
    public static Layer Incoherent(double thickness, Material material) => material is AnisotropicMaterial
        ? throw new ArgumentException("An incoherent layer must be isotropic.")
        : new(thickness, material) { IsIncoherent = true };

    /// <summary>A perfect conductor of no thickness, in the union of rectangles that share one rotation.</summary>
    public static Layer Patches(IEnumerable<CellShape> shapes) => OfSheet(SheetKind.Patches, shapes);

    /// <summary>
    /// A perfectly conducting plane with such a union cut from it. With no shapes it is a ground plane.
    /// </summary>
    public static Layer Apertures(IEnumerable<CellShape> shapes) => OfSheet(SheetKind.Apertures, shapes);

    /// <summary>The same materials at another thickness.</summary>
    public Layer WithThickness(double thickness) => IsSheet && thickness != 0
        ? throw new ArgumentException("A conducting sheet has no thickness.")
        : With(thickness, Segments, Shapes);

    /// <summary>The same sheet, of a film with a resistance in ohms per square.</summary>
    public Layer WithResistance(double resistance) => resistance >= 0 && double.IsFinite(resistance)
        ? WithImpedance(new SheetImpedance(resistance, null))
        : throw new ArgumentException(Invariant($"The resistance is {resistance}; it must be finite, not negative."));

    /// <summary>The same sheet, of a metal that is thicker than its skin, with a conductivity in S/m.</summary>
    public Layer WithConductivity(double conductivity) => conductivity > 0 && double.IsFinite(conductivity)
        ? WithImpedance(new SheetImpedance(0, conductivity))
        : throw new ArgumentException(Invariant($"The conductivity is {conductivity}, not positive and finite."));

    /// <summary>A layer of the same kind.</summary>
    internal Layer With(
        double thickness, IEnumerable<Segment> segments, IEnumerable<CellShape> shapes, bool checksShapes = true) =>
        new(thickness, [.. segments], IsSegmented, [.. shapes], Sheet, checksShapes)
        {
            IsIncoherent = IsIncoherent,
            Impedance = Impedance,
        };

    internal Layer WithImpedance(SheetImpedance impedance)
    {
        if (!IsSheet)
            throw new ArgumentException("Only a sheet has a resistance or a skin; give a layer's material its loss.");
        if (!impedance.IsPerfect && Sheet == SheetKind.Apertures && !Shapes.All(shape => shape.IsAligned))
            throw new ArgumentException("Apertures in a lossy sheet must have their sides along x and y.");
        return new(0, [.. Segments], IsSegmented, [.. Shapes], Sheet) { Impedance = impedance };
    }

    internal Layer WithMaterials(Func<Material, Material> replace) => IsSheet ? this : With(
        Thickness,
        Segments.Select(segment => new Segment(segment.Width, segment.Material.Map(replace))),
        Shapes.Select(shape => shape with { Material = shape.Material!.Map(replace) }),
        checksShapes: false);

    /// <summary>The layer with every length multiplied by a factor.</summary>
    internal Layer Scaled(double factor) => With(
        Thickness * factor,
        Segments.Select(segment => segment with { Width = segment.Width * factor }),
        Shapes.Select(shape => shape.Scaled(factor)),
        checksShapes: false);

    private static Layer OfSheet(SheetKind kind, IEnumerable<CellShape> shapes) =>
        new(0, [new Segment(1, 1)], isSegmented: false, [.. shapes], kind);
}
