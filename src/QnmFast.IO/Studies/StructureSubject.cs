using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A structure under study, solved directly. A layer's last segment takes up whatever width the others leave.</summary>
internal sealed class StructureSubject : Subject
{
    private readonly Structure nominal;
    private readonly double[] grid;
    private readonly FrequencyBand band;
    private readonly DirectSolver planned;
    private readonly List<Action<Draft, double>> setters = [];

    public StructureSubject(Structure structure, double[] grid, int? harmonics)
    {
        nominal = structure;
        this.grid = grid;
        band = new FrequencyBand(structure.IsDispersive ? grid.Min(Math.Abs) : 0, grid.Max(Math.Abs));
        planned = new DirectSolver(structure, band, new SolverOptions { Harmonics = harmonics }, followsLines: false, run: null);
        string how = planned.Harmonics > 1 ? Invariant($" with {planned.Harmonics} harmonics") : "";
        Method = string.Join(' ', [$"Designs are solved directly{how}, so none is tuned.", .. planned.Notes, .. planned.Warnings]);

        Declare("angle", structure.Options.Angle, (draft, angle) => draft.Options = draft.Options with { Angle = angle });
        foreach ((int i, Layer layer) in structure.Layers.Index())
            DeclareLayer(i, layer);
        DeclareMaterial("ambient[0]", structure.Front, (draft, medium) => draft.Options = draft.Options with { FrontMaterial = medium });
        DeclareMaterial("ambient[1]", structure.Back, (draft, medium) => draft.Options = draft.Options with { BackMaterial = medium });
    }

    public override int Ports => planned.Ports;

    public override string Method { get; }

    public override int BlockLength => planned.Harmonics > 1 ? 1 : Math.Clamp(200_000 / grid.Length / (nominal.Layers.Count + 1), 1, 64);

    protected override Complex[] Spectrum(double[] design)
    {
        var draft = new Draft(nominal);
        foreach (int slot in Changed(design))
            setters[slot](draft, design[slot]);
        Structure structure = draft.Build();

        // A design may cross the critical angle, and keeps the nominal structure's ports.
        var s = new Complex[Ports * Ports * grid.Length];
        new DirectSolver(structure, band, () => planned.Plan.For(structure)).Sweep(grid, s, Ports, run: null);
        return s;
    }

    private void Declare(string name, double value, Action<Draft, double> set, Dimension dimension = Dimension.None)
    {
        Declare(name, value, dimension);
        setters.Add(set);
    }

    private void DeclareLength(string name, double value, Action<Draft, double> set) => Declare(name, value, set, Dimension.Length);

    private void DeclareLayer(int i, Layer layer)
    {
        DeclareLength(Invariant($"layers[{i}].thickness"), layer.Thickness, (draft, thickness) => draft.Thicknesses[i] = thickness);
        foreach ((int j, Segment segment) in layer.Segments.Index())
        {
            string name = layer.IsSegmented ? Invariant($"layers[{i}].segments[{j}]") : Invariant($"layers[{i}]");
            DeclareMaterial(name, segment.Material, (draft, material) => draft.Segments[i][j] = new(draft.Segments[i][j].Width, material));
            if (j < layer.Segments.Count - 1)
                DeclareLength($"{name}.width", segment.Width, (draft, width) => draft.Segments[i][j] = new(width, draft.Segments[i][j].Material));
        }
    }

    /// <summary>The real part of a constant material's permittivity or index may vary; its loss stays.</summary>
    private void DeclareMaterial(string name, Material material, Action<Draft, Material> set)
    {
        if (material.FixedEpsilon is not { } epsilon)
            return;
        Complex index = Complex.Sqrt(epsilon);
        Declare($"{name}.epsilon", epsilon.Real, (draft, real) => set(draft, Material.FromEpsilon(new Complex(real, epsilon.Imaginary))));
        Declare($"{name}.index", index.Real, (draft, real) => set(draft, Material.FromIndex(new Complex(real, index.Imaginary))));
    }

    /// <summary>A structure's numbers while they are being changed, which need not make a valid structure until all are.</summary>
    private sealed class Draft(Structure nominal)
    {
        public StructureOptions Options { get; set; } = nominal.Options;

        public double[] Thicknesses { get; } = [.. nominal.Layers.Select(layer => layer.Thickness)];

        public Segment[][] Segments { get; } = [.. nominal.Layers.Select(layer => layer.Segments.ToArray())];

        public Structure Build() => new(nominal.Layers.Select(Rebuild), Options);

        private Layer Rebuild(Layer layer, int i)
        {
            if (!layer.IsSegmented)
                return new Layer(Thicknesses[i], Segments[i][0].Material);
            double left = Segments[i][..^1].Aggregate(Options.Period!.Value, (rest, segment) => rest - segment.Width);
            return new Layer(Thicknesses[i], [.. Segments[i][..^1], Segments[i][^1] with { Width = left }]);
        }
    }
}
