using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>The structures and direct solvers of qnmfast.h, which documents each function.</summary>
internal static unsafe class StructureExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_read")]
    public static int Read(byte* path, nint* structure) =>
        Create(structure, () => Announced(StructureFile.Read(Text(path, "path"))));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_parse")]
    public static int Parse(byte* json, nint* structure) =>
        Create(structure, () => Announced(StructureFile.Parse(Text(json, "json"))));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_json")]
    public static int Json(nint structure, byte** json) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(json);
        using var text = new MemoryStream();
        StructureFile.Write(Target<Structure>(structure, "structure"), text);
        *json = Lend(System.Text.Encoding.UTF8.GetString(text.ToArray()));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_parameters")]
    public static int Parameters(nint structure, byte** text) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(text);
        IReadOnlyList<StructureParameter> all = Target<Structure>(structure, "structure").Parameters;
        *text = Lend(string.Join('\n', all.Select(parameter => Invariant($"{parameter.Name}={parameter.Value}"))));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_set")]
    public static int Set(nint structure, byte* settings, nint* changed) => Create(changed, () =>
    {
        string[] lines = Text(settings, "settings").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return StructureFile.Set(Target<Structure>(structure, "structure"), lines);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_frequency")]
    public static int Frequency(nint structure, byte* text, double* frequency) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(frequency);
        *frequency = StructureFile.ParseFrequency(Text(text, "text"), Target<Structure>(structure, "structure"));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_check_frequency")]
    public static int CheckFrequency(nint structure, double frequency) =>
        Guard(() => Warn(StructureFile.BareNumberWarnings(frequency, Target<Structure>(structure, "structure"))));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_reword")]
    public static int RewordWarnings(nint structure, byte* text) => Guard(() =>
    {
        SpectralAxis? axis = StructureFile.ParseAxis(Text(text, "text"), Target<Structure>(structure, "structure"));
        Reword(axis);
        RewordError(axis);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_modes")]
    public static int Modes(
        nint structure,
        double from,
        double to,
        SolverSettings* options,
        int threads,
        nint* modes) =>
        Create(modes, () =>
        {
            Structure device = Target<Structure>(structure, "structure");
            BandOptions settings = SizedOrDefault(options, "options").ForBand();
            FitResult fit = BandModes.Find(device, new FrequencyBand(from, to), settings, Threads(threads)).Result;
            return ModesHandle.Of(fit, ModeTable.Of(fit, StructureFile.UnitOf(device))[0]);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solver_create")]
    public static int CreateSolver(
        nint structure,
        double from,
        double to,
        SolverSettings* options,
        int threads,
        nint* solver) =>
        Create(solver, () =>
        {
            Structure device = Target<Structure>(structure, "structure");
            SolverOptions settings = SizedOrDefault(options, "options").ForSolver();
            var created = DirectSolver.ForBand(device, new FrequencyBand(from, to), settings, Threads(threads));
            Warn(created.Warnings);
            return created;
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solver_get")]
    public static int GetSolver(nint solver, int* ports, int* harmonics) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(ports);
        ArgumentNullException.ThrowIfNull(harmonics);
        DirectSolver target = Target<DirectSolver>(solver, "solver");
        *ports = target.Ports;
        *harmonics = target.Harmonics;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solver_sweep")]
    public static int Sweep(
        nint solver,
        double* frequencies,
        long points,
        Complex* s,
        long length,
        int threads) => Guard(() =>
    {
        DirectSolver target = Target<DirectSolver>(solver, "solver");
        Span<double> grid = Array(frequencies, points, "frequencies");
        target.Sweep(grid, Array(s, length, "s"), Threads(threads));
        Warn(target.GridWarnings(grid), target.SolveWarnings);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_solver_absorption")]
    public static int Absorption(
        nint solver,
        double* frequencies,
        long points,
        double* absorbed,
        long length,
        int threads) => Guard(() =>
    {
        DirectSolver target = Target<DirectSolver>(solver, "solver");
        Span<double> grid = Array(frequencies, points, "frequencies");
        target.Absorption(grid, Array(absorbed, length, "absorbed"), Threads(threads));
        Warn(target.GridWarnings(grid), target.SolveWarnings);
    });

    private static Structure Announced(Structure structure)
    {
        Warn(structure.Notes);
        return structure;
    }
}
