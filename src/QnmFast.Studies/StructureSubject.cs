using QnmFast.Structures;

namespace QnmFast.Studies;

/// <summary>A structure under study, solved directly.</summary>
internal sealed class StructureSubject : StudySubject
{
    private readonly Structure nominal;
    private readonly FrequencyBand band;
    private readonly SolverOptions options;
    private readonly DirectSolver planned;
    private readonly double[] nominalThicknesses;

    /// <summary>For each parameter, the layer whose thickness it is; or −1.</summary>
    private readonly int[] layerOfSlot;

    public StructureSubject(Structure structure, double[] grid, int? harmonics)
        : base(grid)
    {
        nominal = structure;
        band = new FrequencyBand(
            structure.IsDispersive || structure.IsCrossed ? grid.Min(Math.Abs) : 0, grid.Max(Math.Abs));
        options = new SolverOptions { Harmonics = harmonics };
        planned = new DirectSolver(structure, band, options, followsLines: false, run: null);
        Warnings = Diagnostic.AsLines([.. Diagnostic.Of(planned.Warnings), .. Fringes.Warnings(structure, grid)]);
        foreach (StructureParameter parameter in structure.Parameters)
            Declare(parameter.Name, parameter.Value, parameter.MayBeLength ? Dimension.Length : Dimension.None);
        nominalThicknesses = [.. structure.Layers.Select(layer => layer.Thickness)];
        var layers = Enumerable.Range(0, structure.Layers.Count).ToDictionary(i => Invariant($"layers[{i}].thickness"));
        layerOfSlot = [.. Parameters.Select(parameter => layers.GetValueOrDefault(parameter.Name, -1))];
    }

    public override int Ports => planned.Ports;

    public override string Method => string.Join(
        ' ',
        [
            $"Designs are solved directly{planned.InHarmonics}.",
            .. Diagnostic.Of(planned.Notes).Select(note => note.In(Axis).Message),
        ]);

    public override int BlockLength =>
        planned.Harmonics > 1 ? 1 : Math.Clamp(2_000_000 / Grid.Length / (nominal.Layers.Count + 1), 1, 64);

    public Structure Nominal => nominal;

    public SolverOptions Options => options;

    /// <summary>The seconds that one frequency takes, very roughly, by the figures of the benchmarks.</summary>
    public double SolveTime => planned.Harmonics > 1 ? 1e-4 : 5e-9 * (nominal.Layers.Count + 1);

    private protected override DesignSolver SolverOf(double[] design, StudyParameter[] varied)
    {
        DirectSolver? general = null;
        DirectSolver General() => general ??= Solver(design, varied);
        DirectSolver solver = Thicknesses(design, varied) is { } stack ? planned.WithThicknesses(stack) : General();

        // A design may cross the critical angle, and keeps the nominal structure's ports.
        void Sweep(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            solver.Sweep(frequencies, s, Ports, run: null);
            RefuseDoubts(solver);
        }

        double InOrder(double frequency, PortPair entry, (int, int) order)
        {
            if (General().OrdersLeftOut is { } doubt)
                throw doubt.AsFailure();
            double power = DesignSolver.PowerIn(General(), frequency, entry, order);
            RefuseDoubts(General());
            return power;
        }

        return new DesignSolver(Sweep, InOrder);
    }

    private static void RefuseDoubts(DirectSolver solver)
    {
        if (Diagnostic.Of(solver.SolveWarnings) is [var doubt, ..])
            throw doubt.AsFailure();
    }

    /// <summary>
    /// The layers' thicknesses, if a stack differs in nothing else. It then needs no structure of its own, which would
    /// take longer to build than to solve.
    /// </summary>
    private double[]? Thicknesses(double[] design, StudyParameter[] varied)
    {
        if (planned.Plan.Solver is not StackSweep)
            return null;
        double[] thicknesses = [.. nominalThicknesses];
        foreach (StudyParameter parameter in varied)
        {
            (int layer, double value) = (layerOfSlot[parameter.Slot], design[parameter.Slot]);
            if (layer < 0 || !(value > 0 && double.IsFinite(value)))
                return null;
            thicknesses[layer] = value;
        }

        return thicknesses;
    }

    private DirectSolver Solver(double[] design, StudyParameter[] varied)
    {
        // A number at its nominal value is left alone, unless a formula or a period could take it away from there.
        bool mayFollow = nominal.Definition?.Named.Count > 0 || Array.Exists(varied, each => each.Name == "period");
        IEnumerable<StudyParameter> set = varied.Where(each => mayFollow || design[each.Slot] != each.Nominal);
        Structure structure = nominal.With(set.Select(each => (each.Name, design[each.Slot])));
        var solver = new DirectSolver(structure, band, () => Discretize(structure));
        return solver.OrdersLeftOut is { } doubt && planned.OrdersLeftOut is null ? throw doubt.AsFailure() : solver;
    }

    /// <summary>
    /// Designs share the nominal discretization, so that they differ by no change of it. But a nominal structure with
    /// no contrast has none, and a design that gains a pattern then needs its own. So does one that has outgrown it.
    /// </summary>
    private Discretization Discretize(Structure design)
    {
        bool HasOutgrown() => options.Harmonics is null && Discretization.Fewest(design, band.To) > planned.Harmonics;
        if (planned.Harmonics > 1 && !HasOutgrown())
            return planned.Plan.For(design);
        var own = Discretization.Choose(design, band, options, followsLines: false, run: null);
        return own.Warnings is [var doubt, ..] ? throw doubt.AsFailure() : own;
    }
}
