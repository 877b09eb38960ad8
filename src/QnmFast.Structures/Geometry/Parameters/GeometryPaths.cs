namespace QnmFast.Structures;

/// <summary>Lists a structure's lengths, angles and constant materials under their paths in its file.</summary>
internal sealed class GeometryPaths
{
    private readonly List<StructureParameter> parameters = [];

    private GeometryPaths(Structure structure)
    {
        StructureOptions options = structure.Options;
        Declare("angle", options.Angle, (draft, angle) => draft.Options = draft.Options with { Angle = angle });
        if (structure.IsCrossed)
            Declare("azimuth", options.Azimuth, (draft, turn) => draft.Options = draft.Options with { Azimuth = turn });
        foreach ((int i, Layer layer) in structure.Layers.Index())
            DeclareLayer(i, layer);
        DeclareMaterial("ambient[0]", structure.Front, (draft, medium) =>
            draft.Options = draft.Options with { FrontMaterial = medium });
        DeclareMaterial("ambient[1]", structure.Back, (draft, medium) =>
            draft.Options = draft.Options with { BackMaterial = medium });
        DeclarePeriods(options);
    }

    public static List<StructureParameter> Of(Structure structure) => new GeometryPaths(structure).parameters;

    /// <summary>Of two periods, <c>period</c> is the first, and keeps the second in proportion.</summary>
    private void DeclarePeriods(StructureOptions options)
    {
        if (options.Lattice is not null)
            DeclareLattice(options);
        if (options.Period is not { } alongX)
            return;
        DeclareLength("period", alongX, (draft, period) =>
            draft.Options = draft.Options with { Period = period, PeriodY = options.PeriodY / alongX * period });
        if (options.PeriodY is not { } alongY)
            return;
        DeclareLength("period[0]", alongX, (draft, period) => draft.Options = draft.Options with { Period = period });
        DeclareLength("period[1]", alongY, (draft, period) => draft.Options = draft.Options with { PeriodY = period });
    }

    /// <summary><c>period</c> is the length of the first vector, and scales both.</summary>
    private void DeclareLattice(StructureOptions options)
    {
        static double[] Flat(StructureOptions from) =>
            [from.Vectors.First.X, from.Vectors.First.Y, from.Vectors.Second.X, from.Vectors.Second.Y];
        double length = options.Vectors.First.Length;
        DeclareLength("period", length, (draft, period) => draft.Options = draft.Options.Scaled(period / length));
        foreach ((int i, double nominal) in Flat(options).Index())
        {
            DeclareLength(Invariant($"lattice[{i / 2}][{i % 2}]"), nominal, (draft, value) =>
            {
                double[] all = Flat(draft.Options);
                all[i] = value;
                draft.Options = draft.Options with { Lattice = ((all[0], all[1]), (all[2], all[3])) };
            });
        }
    }

    private void Declare(string name, double value, Action<StructureDraft, double> set, bool isLength = false) =>
        parameters.Add(new StructureParameter(name, value, isLength) { Set = set });

    private void DeclareLength(string name, double value, Action<StructureDraft, double> set) =>
        Declare(name, value, set, isLength: true);

    private void DeclareLayer(int i, Layer layer)
    {
        foreach ((int j, CellShape shape) in layer.Shapes.Index())
            DeclareShape(i, j, shape);
        if (layer.IsSheet)
        {
            DeclareSheet(i, layer);
            return;
        }

        DeclareLength(Invariant($"layers[{i}].thickness"), layer.Thickness, (draft, thickness) =>
            draft.Thicknesses[i] = thickness);
        foreach ((int j, Segment segment) in layer.Segments.Index())
        {
            string name = layer.IsSegmented ? Invariant($"layers[{i}].segments[{j}]") : Invariant($"layers[{i}]");
            DeclareMaterial(name, segment.Material, (draft, material) =>
                draft.Segments[i][j] = new(draft.Segments[i][j].Width, material));
            if (j < layer.Segments.Count - 1)
                DeclareLength($"{name}.width", segment.Width, (draft, width) =>
                    draft.Segments[i][j] = new(width, draft.Segments[i][j].Material));
        }
    }

    private void DeclareShape(int i, int j, CellShape shape)
    {
        string name = Invariant($"layers[{i}].shapes[{j}]");
        Action<StructureDraft, T> Changing<T>(Func<CellShape, T, CellShape> change) =>
            (draft, value) => draft.Shapes[i][j] = change(draft.Shapes[i][j], value);
        void DeclareSize(string key, double value, Func<CellShape, double, CellShape> change) =>
            DeclareLength($"{name}.{key}", value, Changing(change));

        foreach (FigureLength length in shape.Figure.Lengths)
            DeclareSize(length.Key, length.Value, (old, value) => old with { Figure = length.Set(old.Figure, value) });
        DeclareSize("center[0]", shape.Center.X, (old, x) => old with { Center = (x, old.Center.Y) });
        DeclareSize("center[1]", shape.Center.Y, (old, y) => old with { Center = (old.Center.X, y) });
        if (shape.Material is not { } material)
            return;
        Declare($"{name}.rotation", shape.Rotation, Changing<double>((old, turn) => old with { Rotation = turn }));
        DeclareMaterial(name, material, Changing<Material>((old, other) => old with { Material = other }));
    }

    /// <summary>A sheet's rectangles share their rotation, so they turn together, each about its own centre.</summary>
    private void DeclareSheet(int i, Layer sheet)
    {
        if (sheet.Conductivity is { } conductivity)
            Declare(Invariant($"layers[{i}].conductivity"), conductivity, (draft, value) => draft.Losses[i] = value);
        else if (sheet.Resistance > 0)
            Declare(Invariant($"layers[{i}].resistance"), sheet.Resistance, (draft, value) => draft.Losses[i] = value);
        if (sheet.Shapes.Count == 0)
            return;
        double nominalTurn = sheet.Shapes[0].Rotation;
        Declare(Invariant($"layers[{i}].rotation"), nominalTurn, (draft, turn) => draft.Shapes[i] =
            Array.ConvertAll(draft.Shapes[i], shape => shape with { Rotation = shape.Rotation - nominalTurn + turn }));
    }

    /// <summary>The real part of a constant material's permittivity or index may vary; its loss stays.</summary>
    private void DeclareMaterial(string name, Material material, Action<StructureDraft, Material> set)
    {
        if (material.FixedEpsilon is not { } epsilon)
            return;
        Complex index = Complex.Sqrt(epsilon);
        Declare($"{name}.epsilon", epsilon.Real, (draft, real) =>
            set(draft, Material.FromEpsilon(new Complex(real, epsilon.Imaginary))));
        Declare($"{name}.index", index.Real, (draft, real) =>
            set(draft, Material.FromIndex(new Complex(real, index.Imaginary))));
    }
}
