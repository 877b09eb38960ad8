using QnmFast.IO;
using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.Native;

/// <summary>The inverse design of qnmfast.h, which documents each function.</summary>
internal static unsafe class DesignExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_design")]
    public static int OfStructure(
        nint structure, DesignSettings* options, SolverSettings* solving, int threads, nint* design) =>
        Create(design, () =>
        {
            Structure start = Target<Structure>(structure, "structure");
            SolverOptions solver = SizedOrDefault(solving, "solving").ForSolver();
            DesignSettings settings = Sized(options, "options");
            InverseDesign Search(DesignTarget target, DesignOptions asked, RunOptions run) =>
                InverseDesign.OfStructure(start, target, settings.Bounds(), solver, asked, run);
            return settings.Run(threads, job => new TargetReader(start, job), Search);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_design")]
    public static int OfFamily(nint family, DesignSettings* options, int threads, nint* design) => Create(design, () =>
    {
        FamilyFile saved = Target<FamilyFile>(family, "family");
        DesignSettings settings = Sized(options, "options");
        double[] nominal = settings.Start(saved.Nominal.Count) is [_, ..] given ? given : [.. saved.Nominal];
        InverseDesign Search(DesignTarget target, DesignOptions asked, RunOptions run) =>
            InverseDesign.OfFamily(saved.Family, target, settings.Bounds(), nominal, asked, run);
        return settings.Run(threads, job => new TargetReader(saved.Unit, saved.Family.Ports, job), Search);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_design_from_solver")]
    public static int OfSolver(
        delegate* unmanaged<void*, double*, long, Complex*, int> solver,
        void* context,
        DesignSettings* options,
        int threads,
        nint* design) =>
        Create(design, () =>
        {
            DesignSettings settings = Sized(options, "options");
            FamilySolver solve = FamilyExports.Wrapped(solver, context, settings.Count);
            double[] start = settings.Start(settings.Count);
            string? unit = OptionalText(settings.Unit);
            InverseDesign Search(DesignTarget target, DesignOptions asked, RunOptions run) =>
                InverseDesign.FromSolver(solve, settings.Ports, target, settings.Bounds(), start, asked, run);
            return settings.Run(threads, job => new TargetReader(unit, settings.Ports, job), Search);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_design_get")]
    public static int Get(nint design, DesignView* view) => Guard(() =>
    {
        DesignHandle held = Target<DesignHandle>(design, "design");
        InverseDesign found = held.Found;
        Sized(view, "view") = new DesignView
        {
            Size = sizeof(DesignView),
            IsReached = found.IsReached ? 1 : 0,
            Count = found.Values.Count,
            Measures = found.Figures.Count,
            Values = Address(held.Values),
            Figures = Address(held.Figures),
            Names = Address(held.Names),
            Notes = Address(held.Notes),
            Yield = found.Yield,
            Solves = found.Solves,
        };
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_design_structure")]
    public static int StructureOf(nint design, nint* structure) => Create(structure, () =>
        Target<DesignHandle>(design, "design").Found.Structure
            ?? throw new ArgumentException("This design is of no structure."));
}

/// <summary>What a qnmfast_design handle holds: the result, and pinned copies of what C sees of it.</summary>
internal sealed class DesignHandle(InverseDesign found)
{
    public InverseDesign Found => found;

    public double[] Values { get; } = Pinned<double>([.. found.Values]);

    public double[] Figures { get; } = Pinned<double>([.. found.Figures]);

    public byte[] Names { get; } = Pinned(string.Join('\n', found.Parameters.Select(range => range.Name)));

    public required byte[] Notes { get; init; }
}

/// <summary>qnmfast_design_view.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct DesignView
{
    public int Size, IsReached, Count, Measures;
    public double* Values, Figures;
    public byte* Names, Notes;
    public double Yield;
    public long Solves;
}

/// <summary>qnmfast_design_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct DesignSettings
{
    public int Size, Count;
    public byte* Names;
    public double* Ranges;
    public nint Modes;
    public byte* Path, Measures;
    public double* Frequencies, Power;
    public long Points;
    public int Output, Input;
    public double BandFrom, BandTo, Within, Difference;
    public long MaxSolves;
    public int Starts, Seed, IsRobust, Ports;
    public byte* Unit;
    public double* First;

    public readonly ParameterRange[] Bounds() => FamilySettings.Parameters(Count, Names, Ranges);

    public readonly double[] Start(int length) => First == null ? [] : [.. Array(First, length, "options.start")];

    /// <summary>Reads the target, searches, and keeps the warnings as this thread's last.</summary>
    public readonly DesignHandle Run(
        int threads,
        Func<Job, TargetReader> readerFor,
        Func<DesignTarget, DesignOptions, RunOptions, InverseDesign> search)
    {
        var job = new Job { Run = Threads(threads) ?? new RunOptions { Threads = 1 } };
        TargetReader reader = readerFor(job);
        DesignTarget target = TargetFrom(reader);
        var usual = new DesignOptions();
        var options = new DesignOptions
        {
            Within = Within == 0 ? usual.Within : Within,
            Difference = Difference == 0 ? usual.Difference : Difference,
            MaxSolves = MaxSolves == 0 ? null : MaxSolves,
            Starts = Starts == 0 ? usual.Starts : Math.Max(Starts, 0),
            Seed = Seed,
            Tolerances = IsRobust == 0 ? [] : reader.ReadTolerances(),
        };
        InverseDesign found = search(target, options, job.Run);
        job.Report(found.Notes);
        job.Report(found.Warnings);
        ILookup<Severity, Diagnostic> said = job.Diagnostics.ToLookup(each => each.Severity);
        Keep([.. said[Severity.Warning]]);
        return new(found) { Notes = Pinned(string.Join('\n', said[Severity.Note].Select(note => note.Message))) };
    }

    private readonly DesignTarget TargetFrom(TargetReader reader)
    {
        FrequencyBand? band = (BandFrom, BandTo) == (0, 0) ? null : new(BandFrom, BandTo);
        return (Modes, OptionalText(Path), OptionalText(Measures), Points) switch
        {
            (not 0, null, null, 0) => reader.Of(Target<ModesHandle>(Modes, "options.modes").Table, band),
            (0, { } path, null, 0) => reader.Read(path, new DeviceOptions(), band),
            (0, null, { } json, 0) when band is null => reader.Parse(json),
            (0, null, null, not 0) when band is null => DesignTarget.OfPower(
                Array(Frequencies, Points, "options.frequencies"),
                [new PortPair(Output, Input)],
                Array(Power, Points, "options.power")),
            _ => throw new ArgumentException("Give one target. Only modes and a path may have a band."),
        };
    }
}
