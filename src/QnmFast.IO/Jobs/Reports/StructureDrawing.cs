using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>One view of a structure, as polygons to fill in order.</summary>
public sealed class StructureView
{
    private readonly List<(IReadOnlyList<(double X, double Y)>, int)> polygons = [];

    internal StructureView(string title, (string X, string Y) labels) => (Title, Labels) = (title, labels);

    /// <summary>What it shows.</summary>
    public string Title { get; }

    /// <summary>The labels of its axes.</summary>
    public (string X, string Y) Labels { get; }

    /// <summary>Its edges, in the structure's unit. A section's depth grows downward.</summary>
    public (double Left, double Right, double Bottom, double Top) Frame { get; internal init; }

    /// <summary>Each polygon, with its place in <see cref="StructureDrawing.Media"/>.</summary>
    public IReadOnlyList<(IReadOnlyList<(double X, double Y)> Corners, int Medium)> Polygons => polygons;

    /// <summary>From above, the size of the cell around the origin.</summary>
    public (double X, double Y)? Cell { get; internal init; }

    /// <summary>From above, the y of each section.</summary>
    public IReadOnlyList<double> Cuts { get; internal init; } = [];

    internal void Fill(IEnumerable<Planar> corners, int medium) =>
        polygons.Add(([.. corners.Select(corner => (corner.X, corner.Y))], medium));
}

/// <summary>A structure as the solver sees it: two periods of each patterned layer from above, and sections.</summary>
public sealed class StructureDrawing
{
    /// <summary>The name of the medium that is left clear.</summary>
    public const string Vacuum = "ε = 1";

    /// <summary>The name of a sheet's metal, if it has no loss.</summary>
    public const string Conductor = "perfect conductor";

    private const int MostTopViews = 30, MostSections = 2;

    /// <summary>The outer media take this share of the depth on each side, and a sheet this share of theirs.</summary>
    private const double Margin = 0.15, SheetBulge = 0.04;

    private readonly Structure structure;

    /// <summary>Patterns are measured in the longer period, and drawn in the structure's own unit.</summary>
    private readonly double size;
    private readonly Lattice period;
    private readonly Pattern[] patterns;
    private readonly List<string> media;
    private readonly string unit;

    /// <summary>Draws a structure.</summary>
    public StructureDrawing(Structure structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        this.structure = structure;
        size = Math.Max(structure.Lattice.X, structure.Lattice.Y);
        period = structure.Lattice.Scaled(1 / size);
        patterns = [.. structure.Layers.Select(layer => Pattern.Of(layer.Scaled(1 / size), period))];
        IEnumerable<Material> fillings = structure.Layers.SelectMany(layer => layer.Fillings);
        media = [.. fillings.Concat([structure.Front, structure.Back]).Select(NameOf).Distinct()];
        media.AddRange(structure.Layers.Where(layer => layer.IsSheet).Select(NameOfMetal).Distinct());

        // A lattice with no row along x is drawn in its own frame.
        unit = period.Turn == 0 ? "" : Invariant($", turned by {period.Turn:g4}°");
        unit += structure.Options.LengthUnit is { } metres ? $" ({LengthUnit.Format(metres)})" : "";

        // The lines through the most shapes' centres.
        double[] cuts =
        [
            .. structure.Layers.SelectMany(layer => layer.Shapes)
                .CountBy(shape => Math.IEEERemainder(shape.InFrame(period.Turn).Center.Y / size, period.Y))
                .OrderByDescending(count => count.Value)
                .Select(count => count.Key)
                .Take(MostSections)
                .DefaultIfEmpty(),
        ];
        IEnumerable<int> patterned = Enumerable.Range(0, patterns.Length).Where(i => !structure.Layers[i].IsUniform);
        Views = [.. patterned.Take(MostTopViews).Select(i => TopView(i, cuts)), .. cuts.Select(Section)];
    }

    /// <summary>The top views, and then the sections.</summary>
    public IReadOnlyList<StructureView> Views { get; }

    /// <summary>The names of the media. A polygon of the medium −1 is an opening in a sheet.</summary>
    public IReadOnlyList<string> Media => media;

    private static string NameOf(Material material) => material.FixedEpsilon switch
    {
        { Imaginary: 0, Real: double real } => Invariant($"ε = {real:g5}"),
        { Imaginary: < 0 } epsilon => Invariant($"ε = {epsilon.Real:g5}−{-epsilon.Imaginary:g3}i"),
        { } epsilon => Invariant($"ε = {epsilon.Real:g5}+{epsilon.Imaginary:g3}i"),
        null when material is AnisotropicMaterial => string.Join(", ", material.Principal.Select(NameOf)),
        null => UserText.OneLine(material.Name),
    };

    private static string NameOfMetal(Layer sheet) =>
        sheet.Conductivity is { } conductivity ? Invariant($"metal of {conductivity:g3} S/m")
        : sheet.Resistance > 0 ? Invariant($"film of {sheet.Resistance:g4} ohms per square")
        : Conductor;

    private static Planar[] Box(double left, double right, double bottom, double top) =>
        [new(left, bottom), new(right, bottom), new(right, top), new(left, top)];

    private int MediumOf(Material material) => media.IndexOf(NameOf(material));

    private int MediumOf(Layer layer, Material material, bool isShape) =>
        !layer.IsSheet ? MediumOf(material)
        : isShape == (layer.Sheet == SheetKind.Patches) ? media.IndexOf(NameOfMetal(layer))
        : -1;

    private StructureView TopView(int index, double[] cuts)
    {
        Layer layer = structure.Layers[index];
        Pattern pattern = patterns[index];
        string kind = layer.IsSheet ? $"{layer.Sheet}".ToLowerInvariant() : Invariant($"{layer.Thickness:g6} thick");
        var view = new StructureView($"layers[{index}]: {kind}", ($"x{unit}", $"y{unit}"))
        {
            Frame = (-size, size, -size, size),
            Cell = (structure.Lattice.X, structure.Lattice.Y),
            Cuts = [.. cuts.Select(y => size * y)],
        };
        view.Fill(Box(-2 * size, 2 * size, -2 * size, 2 * size), MediumOf(layer, pattern.Materials[0], false));
        foreach (CellShape shape in pattern.Shapes)
        {
            Planar[] outline = shape.Drawing();
            int medium = MediumOf(layer, shape.Material!, isShape: true);
            foreach (Planar shift in period.Within(shape.Middle, shape.Reach + new Planar(1.2, 1.2)))
                view.Fill(outline.Select(point => size * (point - shift)), medium);
        }

        return view;
    }

    /// <summary>Port 1 is at the top.</summary>
    private StructureView Section(double y)
    {
        double total = structure.Layers.Sum(layer => layer.Thickness);
        double margin = total > 0 ? Margin * total : size;
        string title = Invariant($"section at y = {size * y + 0.0:g6}");
        var view = new StructureView(title, ($"x{unit}", $"depth from port 1{unit}"))
        {
            Frame = (-size, size, total + margin, -margin),
        };
        view.Fill(Box(-size, size, -margin, 0), MediumOf(structure.Front));
        view.Fill(Box(-size, size, total, total + margin), MediumOf(structure.Back));

        // Sheets go last, over the layers on both their sides.
        foreach ((int i, Layer layer) in structure.Layers.Index().OrderBy(each => each.Item.IsSheet))
        {
            double depth = structure.Layers.Take(i).Sum(before => before.Thickness);
            double bulge = layer.IsSheet ? SheetBulge * margin : 0;
            foreach (Run run in patterns[i].Row(y))
            {
                int medium = MediumOf(layer, patterns[i].Materials[run.Material], isShape: run.Material > 0);
                if (layer.IsSheet ? medium < 0 : layer.Thickness == 0)
                    continue;
                foreach (Planar shift in period.Within(default, new Planar(1 + 2 * period.X, 0)))
                {
                    double left = size * (run.From + shift.X), right = size * (run.To + shift.X);
                    view.Fill(Box(left, right, depth - bulge, depth + layer.Thickness + bulge), medium);
                }
            }
        }

        return view;
    }
}
