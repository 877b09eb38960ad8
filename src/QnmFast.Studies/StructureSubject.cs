using QnmFast.Structures;

namespace QnmFast.Studies;

/// <summary>A structure under study, solved directly.</summary>
internal sealed class StructureSubject : StudySubject
{
    private readonly Structure nominal;
    private readonly FrequencyBand band;
    private readonly SolverOptions options;
    private readonly DirectSolver planned;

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
    }

    public override int Ports => planned.Ports;

    public override string Method => string.Join(
        ' ',
        [
            $"Designs are solved directly{planned.InHarmonics}, so none is tuned.",
            .. Diagnostic.Of(planned.Notes).Select(note => note.In(Axis).Message),
        ]);

    public override int BlockLength =>
        planned.Harmonics > 1 ? 1 : Math.Clamp(200_000 / Grid.Length / (nominal.Layers.Count + 1), 1, 64);

    public Structure Nominal => nominal;

    public SolverOptions Options => options;

    /// <summary>The seconds that one frequency takes, very roughly, by the figures of the benchmarks.</summary>
    public double SolveTime => planned.Harmonics > 1 ? 3e-4 : 2e-7 * (nominal.Layers.Count + 1);

    private protected override ScatteringSolver SolverOf(double[] design, StudyParameter[] varied)
    {
        // A number at its nominal value is left alone, unless a formula or a period could take it away from there.
        bool mayFollow = nominal.Definition?.Named.Count > 0 || Array.Exists(varied, each => each.Name == "period");
        IEnumerable<StudyParameter> set = varied.Where(each => mayFollow || design[each.Slot] != each.Nominal);
        Structure structure = nominal.With(set.Select(each => (each.Name, design[each.Slot])));

        // A design may cross the critical angle, and keeps the nominal structure's ports.
        var solver = new DirectSolver(structure, band, () => Discretize(structure));
        return (frequencies, s) =>
        {
            solver.Sweep(frequencies, s, Ports, run: null);
            if (Diagnostic.Of(solver.SolveWarnings) is [var doubt, ..])
                throw doubt.AsFailure();
        };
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
        return own.Warnings is [var doubt, ..] ? throw doubt.AsFailure() : own;
    }
}
