namespace QnmFast.Structures;

/// <summary>A strip of one material within a grating's period.</summary>
/// <param name="Width">Its width along the period.</param>
/// <param name="Epsilon">Its relative permittivity; a positive imaginary part absorbs. NaN if it depends on the wavelength.</param>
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

/// <summary>One layer of a <see cref="Structure"/>: uniform, or made of segments side by side.</summary>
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

    private Layer(double thickness, Segment[] segments, bool isSegmented)
    {
        if (!(thickness >= 0 && double.IsFinite(thickness)))
            throw new ArgumentException(Invariant($"The thickness is {thickness}; it must be finite and not negative."));
        if (segments.Length == 0)
            throw new ArgumentException("There are no segments.");
        for (int i = 0; i < segments.Length; i++)
        {
            double width = segments[i].Width;
            if (!(width >= 0 && double.IsFinite(width)))
                throw new ArgumentException(Invariant($"The width of segment {i} is {width}; it must be finite and not negative."));
            if (!segments[i].IsDispersive)
                CheckEpsilon(segments[i].Epsilon);
        }

        Thickness = thickness;
        Segments = Array.AsReadOnly(segments);
        IsSegmented = isSegmented;
        IsUniform = Array.TrueForAll(segments, segment => (segment with { Width = 0 }).Equals(segments[0] with { Width = 0 }));
    }

    /// <summary>The thickness, in the structure's unit of length.</summary>
    public double Thickness { get; }

    /// <summary>The segments in order; a uniform layer has one, whose width means nothing.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>Whether the layer was given as segments.</summary>
    public bool IsSegmented { get; }

    internal bool IsUniform { get; }

    internal IEnumerable<Material> Materials => Segments.Select(segment => segment.Material);

    /// <summary>The same materials at another thickness.</summary>
    public Layer WithThickness(double thickness) => new(thickness, [.. Segments], IsSegmented);

    internal static void CheckEpsilon(Complex epsilon)
    {
        if (!Complex.IsFinite(epsilon) || epsilon == 0)
            throw new ArgumentException(Invariant($"The permittivity {epsilon} must be finite, and not zero."));
    }

    internal Layer WithMaterials(Func<Material, Material> replace) =>
        new(Thickness, [.. Segments.Select(segment => new Segment(segment.Width, replace(segment.Material)))], IsSegmented);

    /// <summary>The layer with every length multiplied by a factor.</summary>
    internal Layer Scaled(double factor) =>
        new(Thickness * factor, [.. Segments.Select(segment => segment with { Width = segment.Width * factor })], IsSegmented);
}
