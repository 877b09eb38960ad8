using QnmFast.Structures;

namespace QnmFast.Studies;

/// <summary>
/// A structure under study, solved directly. A layer's last segment takes up whatever width the others leave.
/// </summary>
internal sealed class StructureSubject : StudySubject
{
    private readonly Structure nominal;
    private readonly double[] grid;
    private readonly FrequencyBand band;
    private readonly SolverOptions options;
    private readonly DirectSolver planned;
    private readonly List<Action<Draft, double>> setters = [];

    public StructureSubject(Structure structure, double[] grid, int? harmonics)
    {
        nominal = structure;
        this.grid = grid;
        band = new FrequencyBand(
            structure.IsDispersive || structure.IsCrossed ? grid.Min(Math.Abs) : 0, grid.Max(Math.Abs));
        options = new SolverOptions { Harmonics = harmonics };
        planned = new DirectSolver(structure, band, options, followsLines: false, run: null);
        string how = planned.Harmonics > 1 ? Invariant($" with {planned.Harmonics} harmonics") : "";
        Method = string.Join(' ', [$"Designs are solved directly{how}, so none is tuned.", .. planned.Notes]);
        Warnings = [.. planned.Warnings, .. planned.GridWarnings(grid)];

        Declare("angle", structure.Options.Angle, (draft, angle) =>
            draft.Options = draft.Options with { Angle = angle });
        if (structure.IsCrossed)
            Declare("azimuth", structure.Options.Azimuth, (draft, turn) =>
                draft.Options = draft.Options with { Azimuth = turn });
        foreach ((int i, Layer layer) in structure.Layers.Index())
            DeclareLayer(i, layer);
        DeclareMaterial("ambient[0]", structure.Front, (draft, medium) =>
            draft.Options = draft.Options with { FrontMaterial = medium });
        DeclareMaterial("ambient[1]", structure.Back, (draft, medium) =>
            draft.Options = draft.Options with { BackMaterial = medium });
    }

    public override int Ports => planned.Ports;

    public override string Method { get; }

    public override int BlockLength =>
        planned.Harmonics > 1 ? 1 : Math.Clamp(200_000 / grid.Length / (nominal.Layers.Count + 1), 1, 64);

    private protected override Complex[] Spectrum(double[] design)
    {
        var draft = new Draft(nominal);
        foreach (int slot in Changed(design))
            setters[slot](draft, design[slot]);
        Structure structure = draft.Build();

        // A design may cross the critical angle, and keeps the nominal structure's ports.
        var s = new Complex[Ports * Ports * grid.Length];
        var solver = new DirectSolver(structure, band, () => Discretize(structure));
        solver.Sweep(grid, s, Ports, run: null);
        return solver.SolveWarnings is [string doubt, ..] ? throw new NumericalException(doubt) : s;
    }

    /// <summary>
    /// Designs share the nominal discretization, so that they differ by no change of it. But a nominal structure with
    /// no contrast has none, and a design that gains a pattern then needs its own.
    /// </summary>
    private Discretization Discretize(Structure design)
    {
        if (planned.Harmonics > 1)
            return planned.Plan.For(design);
        var own = Discretization.Choose(design, band, options, followsLines: false, run: null);
        return own.Warnings is [string doubt, ..] ? throw new NumericalException(doubt) : own;
    }

    private void Declare(string name, double value, Action<Draft, double> set, Dimension dimension = Dimension.None)
    {
        Declare(name, value, dimension);
        setters.Add(set);
    }

    private void DeclareLength(string name, double value, Action<Draft, double> set) =>
        Declare(name, value, set, Dimension.Length);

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
        Action<Draft, T> Changing<T>(Func<CellShape, T, CellShape> change) =>
            (draft, value) => draft.Shapes[i][j] = change(draft.Shapes[i][j], value);
        void DeclareSize(string key, double value, Func<CellShape, double, CellShape> change) =>
            DeclareLength($"{name}.{key}", value, Changing(change));

        if (shape.IsCircle)
        {
            DeclareSize("circle", shape.Width / 2, (old, radius) =>
                old with { Width = 2 * radius, Height = 2 * radius });
        }
        else
        {
            DeclareSize("rectangle[0]", shape.Width, (old, width) => old with { Width = width });
            DeclareSize("rectangle[1]", shape.Height, (old, height) => old with { Height = height });
        }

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
        if (sheet.Shapes.Count == 0)
            return;
        double nominalTurn = sheet.Shapes[0].Rotation;
        Declare(Invariant($"layers[{i}].rotation"), nominalTurn, (draft, turn) => draft.Shapes[i] =
            Array.ConvertAll(draft.Shapes[i], shape => shape with { Rotation = shape.Rotation - nominalTurn + turn }));
    }

    /// <summary>The real part of a constant material's permittivity or index may vary; its loss stays.</summary>
    private void DeclareMaterial(string name, Material material, Action<Draft, Material> set)
    {
        if (material.FixedEpsilon is not { } epsilon)
            return;
        Complex index = Complex.Sqrt(epsilon);
        Declare($"{name}.epsilon", epsilon.Real, (draft, real) =>
            set(draft, Material.FromEpsilon(new Complex(real, epsilon.Imaginary))));
        Declare($"{name}.index", index.Real, (draft, real) =>
            set(draft, Material.FromIndex(new Complex(real, index.Imaginary))));
    }

    /// <summary>
    /// A structure's numbers while they are being changed, which need not make a valid structure until all are.
    /// </summary>
    private sealed class Draft(Structure nominal)
    {
        public StructureOptions Options { get; set; } = nominal.Options;

        public double[] Thicknesses { get; } = [.. nominal.Layers.Select(layer => layer.Thickness)];

        public Segment[][] Segments { get; } = [.. nominal.Layers.Select(layer => layer.Segments.ToArray())];

        public CellShape[][] Shapes { get; } = [.. nominal.Layers.Select(layer => layer.Shapes.ToArray())];

        public Structure Build() => new(nominal.Layers.Select(Rebuild), Options);

        private Layer Rebuild(Layer layer, int i)
        {
            if (!layer.IsSegmented)
                return layer.With(Thicknesses[i], Segments[i], Shapes[i]);
            double left = Segments[i][..^1].Aggregate(Options.Period!.Value, (rest, segment) => rest - segment.Width);
            return new Layer(Thicknesses[i], [.. Segments[i][..^1], Segments[i][^1] with { Width = left }]);
        }
    }
}
