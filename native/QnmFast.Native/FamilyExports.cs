using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>The ways to a family in qnmfast.h, which documents each function.</summary>
internal static unsafe class FamilyExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_family")]
    public static int OfStructure(
        nint structure, FamilySettings* options, SolverSettings* solving, int threads, nint* family) =>
        Create(family, () =>
        {
            Structure device = Target<Structure>(structure, "structure");
            FamilySettings settings = Sized(options, "options");
            SolverOptions solver = SizedOrDefault(solving, "solving").ForSolver();
            ParameterRange[] ranges = settings.Parameters();
            var built =
                StructureFamily.Of(device, settings.Band, ranges, solver, settings.ToOptions(), Threads(threads));
            Warn(built.Warnings);
            return new FamilyFile(built.Family)
            {
                Unit = StructureFile.UnitOf(device),
                Nominal = [.. ranges.Select(range => device.Parameters.First(each => each.Name == range.Name).Value)],
                Warnings = built.Warnings,
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_from_solver")]
    public static int OfSolver(
        delegate* unmanaged<void*, double*, long, Complex*, int> solver,
        void* context,
        FamilySettings* options,
        int threads,
        nint* family) =>
        Create(family, () =>
        {
            FamilySettings settings = Sized(options, "options");
            FamilySolver solve = Wrapped(solver, context, settings.Count);
            FamilyOptions fitting = settings.ToOptions() with { Samples = settings.Samples() };
            ParameterRange[] ranges = settings.Parameters();
            return Announced(
                Family.FromSolver(solve, settings.Ports, settings.Band, ranges, fitting, Threads(threads)), settings);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_from_samples")]
    public static int OfSamples(FamilySettings* options, nint* family) => Create(family, () =>
    {
        FamilySettings given = Sized(options, "options");
        return Announced(
            Family.FromSamples(given.Samples(), given.Band, given.Parameters(), given.ToOptions(), Threads(1)), given);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_next")]
    public static int Next(FamilySettings* options, double* points, long length, long* count) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(count);
        FamilySettings given = Sized(options, "options");
        Span<double> room = Array(points, length, "points");
        ParameterRange[] ranges = given.Parameters();
        int width = ranges.Length + 1;
        double[] next =
            Family.NextPoints(given.Samples(), room.Length / width, given.Band, ranges, given.ToOptions(), Threads(1));
        next.CopyTo(room);
        *count = next.Length / width;
        Warn();
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_read")]
    public static int Read(byte* path, nint* family) => Create(family, () =>
    {
        var file = FamilyFile.Read(Text(path, "path"));
        Warn(file.Warnings);
        return file;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_family_write")]
    public static int Write(nint family, byte* path) =>
        Guard(() => Target<FamilyFile>(family, "family").Save(Text(path, "path")));

    /// <summary>A callback that gives up after a stop has been stopped, and has not failed.</summary>
    public static FamilySolver Wrapped(
        delegate* unmanaged<void*, double*, long, Complex*, int> solver, void* context, int parameters)
    {
        ArgumentNullException.ThrowIfNull(solver, nameof(solver));
        CancellationToken stop = Threads(1)?.Cancellation ?? default;
        return (points, s) =>
        {
            fixed (double* at = points)
            fixed (Complex* values = s)
            {
                int code = solver(context, at, points.Length / (parameters + 1), values);
                if (code == 0)
                    return;
                stop.ThrowIfCancellationRequested();
                throw new CallbackException(code);
            }
        };
    }

    private static FamilyFile Announced(Family family, FamilySettings settings)
    {
        Warn(family.Warnings);
        return new FamilyFile(family) { Unit = OptionalText(settings.Unit) };
    }
}

/// <summary>qnmfast_family_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct FamilySettings
{
    public int Size, Count;
    public byte* Names;
    public double* Ranges;
    public double BandFrom, BandTo, Accuracy;
    public int MaxSolves, Ports;
    public byte* Unit;
    public double* Points;
    public Complex* S;
    public long SampleCount;
    public delegate* unmanaged<void*, int, double*, double> Cutoff;
    public void* CutoffContext;
    public int Cutoffs;

    public readonly FrequencyBand Band => new(BandFrom, BandTo);

    public readonly ParameterRange[] Parameters() => Parameters(Count, Names, Ranges);

    public static ParameterRange[] Parameters(int count, byte* lines, double* ranges)
    {
        string[] names = Text(lines, "options.names").Split('\n');
        double[] ends = [.. Array(ranges, 2L * count, "options.ranges")];
        return names.Length == count
            ? [.. names.Select((name, k) => new ParameterRange(name, ends[2 * k], ends[2 * k + 1]))]
            : throw new ArgumentException($"options.names needs {count} line(s), and has {names.Length}.");
    }

    public readonly FamilySamples Samples()
    {
        var samples = new FamilySamples(Count, Ports);
        samples.Add(
            Array(Points, SampleCount * (Count + 1), "options.points"),
            Array(S, SampleCount * Ports * Ports, "options.s"));
        return samples;
    }

    public readonly FamilyOptions ToOptions()
    {
        if (Cutoffs < 0 || (Cutoffs > 0 && Cutoff == null))
            throw new ArgumentException("options.cutoffs needs a count that is not negative, and its function.");
        FamilySettings own = this;
        double At(int index, double[] parameters)
        {
            fixed (double* values = parameters)
                return own.Cutoff(own.CutoffContext, index, values);
        }

        var usual = new FamilyOptions();
        return new FamilyOptions
        {
            Accuracy = Accuracy == 0 ? usual.Accuracy : Accuracy,
            MaxSolves = MaxSolves == 0 ? usual.MaxSolves : MaxSolves,
            Cutoffs = [.. Enumerable.Range(0, Cutoffs).Select(index => (Func<double[], double>)(p => At(index, p)))],
        };
    }
}
