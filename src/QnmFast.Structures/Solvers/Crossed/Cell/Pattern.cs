namespace QnmFast.Structures;

/// <summary>A short piece of a shape's outline.</summary>
internal readonly record struct EdgePiece(Planar Point, Planar Normal, double Length)
{
    private const double Beside = 1e-8;

    /// <summary>
    /// A point just to each side. They are moved along the edge too, off any edge that crosses it here.
    /// </summary>
    public Planar[] Sides =>
        [Point + Beside * (3.7 * Normal.Left + Normal), Point + Beside * (3.7 * Normal.Left - Normal)];
}

/// <summary>A stretch of one material along a line.</summary>
internal readonly record struct Run(double From, double To, int Material);

/// <summary>Which material lies where in a layer. Lengths are in units of the longer period.</summary>
internal sealed class Pattern
{
    /// <summary>Places that are closer than this are the same.</summary>
    public const double Rounding = 1e-9;

    private const double EdgesPerPeriod = 200;

    /// <summary>Anything but the vacuum that a sheet has for its background.</summary>
    private static readonly Material Marker = Material.FromEpsilon(2);

    private readonly int[] materialOfShape;
    private readonly (Planar Middle, Planar Reach)[] boxes;
    private readonly Lazy<EdgePiece[]> boundary;

    public Pattern(Material background, IEnumerable<CellShape> shapes, Planar period)
    {
        Shapes = [.. shapes];
        Period = period;
        boxes = Array.ConvertAll(Shapes, shape => (shape.Middle, shape.Reach));
        List<Material> materials = [background];
        int IndexOf(Material material)
        {
            int known = materials.FindIndex(other =>
                other == material || (other.FixedEpsilon is { } epsilon && epsilon == material.FixedEpsilon));
            if (known < 0)
                materials.Add(material);
            return known < 0 ? materials.Count - 1 : known;
        }

        materialOfShape = Array.ConvertAll(Shapes, shape => IndexOf(shape.Material!));
        Materials = [.. materials];
        boundary = new(() => [.. Shapes.SelectMany(Outline).Where(edge => At(edge.Sides[0]) != At(edge.Sides[1]))]);
    }

    public CellShape[] Shapes { get; }

    public Planar Period { get; }

    /// <summary>The distinct materials, the background first.</summary>
    public Material[] Materials { get; }

    public bool IsUniform => Materials.Length == 1;

    /// <summary>Whether every edge runs along x or y.</summary>
    public bool IsAligned => Array.TrueForAll(Shapes, shape => shape.IsAligned);

    /// <summary>The pieces of outline that part two materials.</summary>
    public EdgePiece[] Boundary => boundary.Value;

    /// <summary>The pattern of any kind of layer. A sheet's shapes are its material 1.</summary>
    public static Pattern Of(Layer layer, Planar period)
    {
        Material background = layer.Segments[0].Material;
        if (layer.IsSheet)
            return new Pattern(background, layer.Shapes.Select(shape => shape with { Material = Marker }), period);
        if (!layer.IsSegmented)
            return new Pattern(background, layer.Shapes, period);

        List<CellShape> strips = [];
        double left = 0;
        foreach (Segment segment in layer.Segments.Where(segment => segment.Width > 0))
        {
            var strip = CellShape.Rectangle(segment.Width, period.Y, segment.Material);
            strips.Add(strip with { Center = (left + segment.Width / 2, 0) });
            left += segment.Width;
        }

        return new Pattern(background, strips, period);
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

    public Pattern SeenFrom(Planar origin) => new(Materials[0], Shapes.Select(shape => shape.SeenFrom(origin)), Period);

    /// <summary>The index of the material at a point.</summary>
    public int At(Planar point)
    {
        double perPeriod = 1 / Period.X;
        for (int i = Shapes.Length - 1; i >= 0; i--)
        {
            // Most of many shapes are ruled out by x alone.
            (Planar middle, Planar reach) = boxes[i];
            double periods = (point.X - middle.X) * perPeriod;
            if (Math.Abs(periods - Math.Round(periods)) > reach.X * perPeriod + Rounding)
                continue;
            Planar offset = point - middle;
            foreach (Planar shift in offset.LatticeWithin(reach, Period))
            {
                if (Shapes[i].Holds(offset - shift))
                    return materialOfShape[i];
            }
        }

        return 0;
    }

    /// <summary>Whether a flip about a point takes both sides of every edge to the same material.</summary>
    public bool IsSymmetric(Flip flip, Planar center) =>
        Boundary.SelectMany(edge => edge.Sides).All(point => At(point) == At(center + flip.Of(point - center)));

    /// <summary>Where, along an axis and over one period, a shape has a corner or turns back.</summary>
    public double[] Levels(int axis)
    {
        IEnumerable<double> Of(CellShape shape) => shape.IsCircle
            ? [shape.Middle[axis] - shape.Width / 2, shape.Middle[axis] + shape.Width / 2]
            : shape.Corners().Select(corner => (shape.Middle + corner)[axis]);
        return AroundPeriod(Shapes.SelectMany(Of), Period[axis]);
    }

    /// <summary>The materials over one period of the line at height y.</summary>
    public Run[] Row(double y) => Runs(AroundPeriod(Shapes.SelectMany(shape => Crossings(shape, y)), Period.X), 0, y);

    /// <summary>The materials between cuts on a line along an axis, at a place on the other axis.</summary>
    public Run[] Runs(double[] cuts, int axis, double across)
    {
        int Between(double from, double to) =>
            At(axis == 0 ? new Planar((from + to) / 2, across) : new Planar(across, (from + to) / 2));
        return [.. cuts.Zip(cuts[1..], (from, to) => new Run(from, to, Between(from, to)))];
    }

    private static IEnumerable<EdgePiece> Outline(CellShape shape)
    {
        // In periods: a diameter that the harmonics cannot resolve, and the circumference that all others are cut as.
        const double SmallCircle = 0.05, UsualCircumference = 2;

        // The pieces come in fours, so that a square lattice's quarter turn takes them to each other.
        static int Pieces(double length) => 4 * (int)Math.Ceiling(Math.Max(length * EdgesPerPeriod, 16) / 4 - Rounding);

        if (shape.IsCircle)
        {
            double length = Math.PI * shape.Width;

            // A count that followed the radius would put steps in S, which a sweep of that radius would have to fit.
            int count = Pieces(shape.Width < SmallCircle ? 0 : UsualCircumference);
            return
                from i in Enumerable.Range(0, count)
                let normal = Planar.AtAngle(360 * (i + 0.5) / count)
                select new EdgePiece(shape.Middle + shape.Width / 2 * normal, normal, length / count);
        }

        Planar[] corners = shape.Corners();
        return
            from side in Enumerable.Range(0, 4)
            let start = shape.Middle + corners[side]
            let along = corners[(side + 1) % 4] - corners[side]
            let count = Pieces(along.Length)
            from i in Enumerable.Range(0, count)
            select new EdgePiece(
                start + (i + 0.5) / count * along, 1 / along.Length * along.Left, along.Length / count);
    }

    /// <summary>Where the line at height y meets the outline of a shape, or of its copies above and below.</summary>
    private IEnumerable<double> Crossings(CellShape shape, double y)
    {
        var level = new Planar(0, y - shape.Center.Y);
        foreach (Planar shift in level.LatticeWithin(shape.Reach with { X = 0 }, Period))
        {
            double height = level.Y - shift.Y;
            if (shape.IsCircle)
            {
                double half = Math.Sqrt(Math.Max(0, shape.Width * shape.Width / 4 - height * height));
                yield return shape.Center.X - half;
                yield return shape.Center.X + half;
                continue;
            }

            Planar[] corners = shape.Corners();
            foreach ((Planar a, Planar b) in corners.Zip([.. corners[1..], corners[0]]))
            {
                if (a.Y < height != b.Y < height)
                    yield return shape.Center.X + a.X + (height - a.Y) / (b.Y - a.Y) * (b.X - a.X);
            }
        }
    }
}
