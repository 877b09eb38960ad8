namespace QnmFast.Structures;

/// <summary>A stretch of one material along a line.</summary>
internal readonly record struct Run(double From, double To, int Material);

/// <summary>Which material lies where in a layer. Lengths are in units of the longer period.</summary>
internal sealed class Pattern
{
    /// <summary>Places that are closer than this are the same.</summary>
    public const double Rounding = 1e-9;

    /// <summary>Anything but the vacuum that a sheet has for its background.</summary>
    private static readonly Material Marker = Material.FromEpsilon(2);

    private readonly int[] materialOfShape;
    private readonly (Planar Middle, Planar Reach)[] boxes;
    private readonly Planar[] axes;
    private readonly Lazy<EdgePiece[]> boundary;

    public Pattern(Material background, IEnumerable<CellShape> shapes, Lattice lattice)
    {
        Shapes = [.. shapes];
        Lattice = lattice;
        axes = Array.ConvertAll(Shapes, shape => shape.Axis);
        boxes = Array.ConvertAll(Shapes, shape => (shape.Middle, shape.Reach));
        List<Material> materials = [background];
        int IndexOf(Material material)
        {
            int known = materials.FindIndex(material.IsSame);
            if (known < 0)
                materials.Add(material);
            return known < 0 ? materials.Count - 1 : known;
        }

        materialOfShape = Array.ConvertAll(Shapes, shape => IndexOf(shape.Material!));
        Materials = [.. materials];
        IsAligned = Array.TrueForAll(Shapes, shape => shape.IsAligned && !lattice.IsOblique);
        IsStriped = Array.TrueForAll(Shapes, shape => shape.Spans(1, lattice));
        bool Parts(EdgePiece edge) => At(edge.Sides[0]) != At(edge.Sides[1]);
        boundary = new(() => [.. Shapes.SelectMany(shape => shape.Outline()).Where(Parts)]);
    }

    public CellShape[] Shapes { get; }

    public Lattice Lattice { get; }

    /// <summary>The distinct materials, the background first.</summary>
    public Material[] Materials { get; }

    public bool IsUniform => Materials.Length == 1;

    /// <summary>Whether every edge runs along x or y, as the lattice does.</summary>
    public bool IsAligned { get; }

    /// <summary>Whether every edge runs along y.</summary>
    public bool IsStriped { get; }

    /// <summary>The pieces of outline that part two materials.</summary>
    public EdgePiece[] Boundary => boundary.Value;

    /// <summary>The pattern of any kind of layer. A sheet's shapes are its material 1.</summary>
    /// <remarks>It is described in the lattice's frame.</remarks>
    public static Pattern Of(Layer layer, Lattice lattice)
    {
        Material background = layer.Segments[0].Material;
        if (layer.IsSheet)
            return new Pattern(background, layer.Shapes.Select(shape => shape with { Material = Marker }), lattice);
        if (!layer.IsSegmented)
            return new Pattern(background, layer.Shapes.Select(shape => shape.InFrame(lattice.Turn)), lattice);

        Segment[] segments = [.. layer.Segments.Where(segment => segment.Width > 0)];
        List<CellShape> strips = [];
        double left = 0;
        foreach (Segment segment in segments)
        {
            var strip = CellShape.Rectangle(segment.Width, lattice.Y, segment.Material);
            strips.Add(strip with { Center = (left + segment.Width / 2, 0) });
            left += segment.Width;
        }

        return new Pattern(segments[0].Material, strips, lattice);
    }

    /// <summary>The values in order, without those that only rounding tells from the one before.</summary>
    public static double[] Distinct(IEnumerable<double> values)
    {
        List<double> kept = [];
        foreach (double value in values.Order())
        {
            if (kept.Count == 0 || value - kept[^1] > Rounding)
                kept.Add(value);
        }

        return [.. kept];
    }

    /// <summary>The same for places on a period, which are followed by the first one's copy in the next cell.</summary>
    public static double[] AroundPeriod(IEnumerable<double> places, double period)
    {
        double[] cuts = Distinct(places.Select(x => x - period * Math.Floor((x + Rounding) / period)).DefaultIfEmpty());
        return [.. cuts, cuts[0] + period];
    }

    public Pattern SeenFrom(Planar origin) =>
        new(Materials[0], Shapes.Select(shape => shape.SeenFrom(origin)), Lattice);

    /// <summary>For a sheet's outline, that of everything but its shapes.</summary>
    public Pattern Complement()
    {
        CellShape whole = CellShape.Rectangle(2 * Lattice.X, 2 * Lattice.Y, Marker);
        return new(Materials[0], [whole, .. Shapes.Select(shape => shape with { Material = Materials[0] })], Lattice);
    }

    /// <summary>The index of the material at a point.</summary>
    public int At(Planar point)
    {
        double perPeriod = 1 / Lattice.X;
        for (int i = Shapes.Length - 1; i >= 0; i--)
        {
            // Most of many shapes are ruled out by x alone.
            (Planar middle, Planar reach) = boxes[i];
            double periods = (point.X - middle.X) * perPeriod;
            if (!Lattice.IsOblique && Math.Abs(periods - Math.Round(periods)) > reach.X * perPeriod + Rounding)
                continue;
            foreach (Planar shift in Lattice.Within(point - middle, reach + new Planar(Rounding, Rounding)))
            {
                if (Shapes[i].Figure.Holds((point - shift - Shapes[i].Origin).InFrame(axes[i])))
                    return materialOfShape[i];
            }
        }

        return 0;
    }

    /// <summary>Whether a flip about a point takes both sides of every edge to the same material.</summary>
    public bool IsSymmetric(Flip flip, Planar center) => IsStriped
        ? flip.X == 1 || IsMirroredInX(center.X)
        : Boundary.SelectMany(edge => edge.Sides).All(point => At(point) == At(center + flip.Of(point - center)));

    /// <summary>Where, along an axis and over one period, a shape has a corner or turns back.</summary>
    public double[] Levels(int axis) => AroundPeriod(Shapes.SelectMany(shape => shape.Levels(axis)), Lattice[axis]);

    /// <summary>The materials over one period of the line at height y.</summary>
    public Run[] Row(double y) =>
        Runs(AroundPeriod(Shapes.SelectMany((_, shape) => Crossings(shape, y)), Lattice.X), 0, y);

    /// <summary>The materials between cuts on a line along an axis, at a place on the other axis.</summary>
    public Run[] Runs(double[] cuts, int axis, double across)
    {
        int Between(double from, double to) =>
            At(axis == 0 ? new Planar((from + to) / 2, across) : new Planar(across, (from + to) / 2));
        return [.. cuts.Zip(cuts[1..], (from, to) => new Run(from, to, Between(from, to)))];
    }

    /// <summary>Where the line at height y meets the outline of a shape, or of its copies above and below.</summary>
    private IEnumerable<double> Crossings(int shape, double y)
    {
        (Planar middle, Planar reach) = boxes[shape];
        double last = Math.Floor((y - middle.Y + reach.Y) / Lattice.Y);
        for (double row = Math.Ceiling((y - middle.Y - reach.Y) / Lattice.Y); row <= last; row++)
        {
            foreach (double x in Shapes[shape].Crossings(y - row * Lattice.Y))
                yield return x + row * Lattice.Shear * Lattice.X;
        }
    }

    /// <summary>Strips along y are the same on every line along x, so one line tells their symmetry.</summary>
    private bool IsMirroredInX(double center)
    {
        double[] levels = Levels(0);
        double[] cuts = AroundPeriod(levels.Concat(levels.Select(x => 2 * center - x)), Lattice.X);
        return Array.TrueForAll(
            Runs(cuts, 0, 0), run => run.Material == At(new Planar(2 * center - (run.From + run.To) / 2, 0)));
    }
}
