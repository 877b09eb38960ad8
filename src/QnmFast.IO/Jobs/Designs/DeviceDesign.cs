using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>A curve of |S|² over a target's frequencies; NaN where it has no value.</summary>
public sealed class PowerCurve
{
    internal PowerCurve(string name, IEnumerable<double> power) => (Name, Power) = (name, [.. power]);

    /// <summary>What it shows.</summary>
    public string Name { get; }

    /// <summary>Its values.</summary>
    public IReadOnlyList<double> Power { get; }
}

/// <summary>An <see cref="InverseDesign"/> of a structure or a family in a file, to a target in another.</summary>
public sealed class DeviceDesign
{
    private readonly Device device;
    private readonly Structure? start;
    private readonly DeviceFamily? family;

    /// <summary>Searches, and tells the job what it found.</summary>
    /// <param name="device">The structure or the family. Its range is the part of the target that counts.</param>
    /// <param name="targetPath">A mode table, a spectrum, or a <c>.json</c> with a study's measures.</param>
    /// <param name="vary">Bounds such as <c>gap=1mm:8mm</c> or <c>layers[*].thickness=5:200</c>.</param>
    /// <param name="options">What to settle for and to spend.</param>
    /// <param name="isRobust">Whether to centre the design for the tolerances that the target lists.</param>
    public DeviceDesign(
        Device device, string targetPath, IReadOnlyList<string> vary, DesignOptions options, bool isRobust)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(options);
        this.device = device;
        Job job = device.Job;
        if (vary.Count == 0)
            throw new ArgumentException("Give a parameter and its bounds with --vary.");
        if (device.SavedFamily is null)
            start = device.ReadStructure();
        else
            family = new DeviceFamily(device, vary, needsSteps: false);
        Unit = start is null ? family!.File.Unit : StructureFile.UnitOf(start);
        TypedSteps Typed(string text) => ParameterText.Of(start!).Range(text, needsSteps: false);
        ParameterRange[] bounds = [.. (family?.Varied ?? vary.Select(Typed)).Select(each => each.Range)];

        TypedRange range = device.Options.Range;
        if (range.IsGiven && (range.From is null || range.To is null))
            throw new ArgumentException($"Give both {range.Names}, or neither.");
        TargetReader reader = start is null ? new(Unit, family!.Family.Ports, job) : new(start, job);
        DeviceOptions ofTarget = device.Options with { Settings = [] };
        Target = reader.Read(targetPath, ofTarget, range.Stated(Unit, job));
        options = isRobust ? options with { Tolerances = reader.ReadTolerances() } : options;
        if (start is not null && job.Axis is null)
            job.Report(BareNumbers.Warnings(start, Target.Band.To));

        Result = job.Stage("Designing", run => start is null
            ? InverseDesign.OfFamily(family!.Family, Target, bounds, family.Values, options, run)
            : InverseDesign.OfStructure(start, Target, bounds, device.Options.Solver, options, run));
        job.Report(Diagnostic.Join(Result.Notes, Result.Warnings));
    }

    /// <summary>The unit of the device's frequencies.</summary>
    public string? Unit { get; }

    /// <summary>The target, in that unit.</summary>
    public DesignTarget Target { get; }

    /// <summary>What the search found.</summary>
    public InverseDesign Result { get; }

    /// <summary>The entry that the curves show: the first that the target names.</summary>
    public PortPair Entry => Shown.Entries is [var first, ..] ? new(first.Row, first.Column) : default;

    /// <summary>The first measure that spans the grid, if any does.</summary>
    private Objective Shown => Target.Measures.Select(each => each.Objective).MaxBy(objective => objective.Points)!;

    /// <summary>Solves the start and then the result, and adds the target's curve or its mask's limits.</summary>
    public IReadOnlyList<PowerCurve> Curves()
    {
        IEnumerable<int> points = Enumerable.Range(0, Target.Frequencies.Count);
        static double Stated(double limit) => limit > 0 ? limit : double.NaN;
        PowerCurve[] wanted = Shown.Kind switch
        {
            ObjectiveKind.Power => [new("target", points.Select(i => Shown.Rows.TargetAt(0, i).Target.Real))],
            ObjectiveKind.Mask =>
            [
                new("at least", points.Select(i => Stated(Shown.Rows.LimitsAt(i).Least))),
                new("at most", points.Select(i => 1 / Stated(Shown.Rows.LimitsAt(i).InverseOfMost))),
            ],
            _ => [],
        };
        return
        [
            new("start", start is null ? Power(family!.Values) : Power(start)),
            new("result", Result.Structure is { } designed ? Power(designed) : Power(family!.At(Result.Values))),
            .. wanted.Where(curve => curve.Power.Any(double.IsFinite)),
        ];
    }

    /// <summary>Writes it in its user's words with the new values, and paths that suit a file of that name.</summary>
    public void Write(Stream stream, string? path)
    {
        if (Result.Structure is { } designed)
        {
            StructureWriter.WriteAsGiven(designed, stream, path);
            return;
        }

        FamilyFile saved = family!.File;
        double[] values = family.At(Result.Values);
        new FamilyFile(saved.Family) { Unit = saved.Unit, Nominal = values, Warnings = saved.Warnings }.Write(stream);
    }

    private IEnumerable<double> Power(double[] values) =>
        Power((f, s) => family!.Family.Sweep(values, f, s), family!.Family.Ports);

    private IEnumerable<double> Power(Structure structure)
    {
        SolverOptions solving = device.Options.Solver;
        RunOptions run = device.Job.Run with { Cancellation = default };
        if (structure is { IsCrossed: true, IsIncoherent: false } && Target.Band.Width > 0)
        {
            BandFit fit = BandModes.Find(structure, Target.Band, new BandOptions { Solver = solving }, run).Fit;
            return Power((f, s) => fit.Sweep(f, s), fit.Ports);
        }

        var solver = DirectSolver.ForBand(structure, Target.Band, solving, run);
        return Power((f, s) => solver.Sweep(f, s, solver.Ports, run), solver.Ports);
    }

    private IEnumerable<double> Power(ScatteringSolver sweep, int ports)
    {
        var s = new Complex[Target.Frequencies.Count * ports * ports];
        sweep([.. Target.Frequencies], s);
        int entry = Entry.Output * ports + Entry.Input;
        return s.Chunk(ports * ports).Select(matrix => Math.Pow(matrix[entry].Magnitude, 2));
    }
}
