using QnmFast.IO;
using QnmFast.Structures;

namespace QnmFast.Native;

/// <summary>The files of tables, structures, systems and studies in qnmfast.h, which documents each function.</summary>
internal static unsafe class FileExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_read_with")]
    public static int ReadModes(byte* path, ReadSettings* options, nint* modes) => Create(modes, () =>
        Announced(ModeTable.Read(Text(path, "path"), SizedOrDefault(options, "options").ToOptions())));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_read_fields")]
    public static int ReadFields(byte* path, nint* modes) =>
        Create(modes, () => Announced(FieldSamples.Read(Text(path, "path"))));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_write")]
    public static int WriteModes(nint modes, byte* path, byte* unit, double* references, long length) => Guard(() =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        if (length != 0 && length != table.Modes.Ports)
            throw new ArgumentException($"references needs {table.Modes.Ports} impedances, or none.");
        IReadOnlyList<double> ohms = length == 0 ? table.References : [.. Array(references, length, "references")];
        (table with { Unit = OptionalText(unit) ?? table.Unit, References = ohms }).Save(Text(path, "path"));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_structure_write")]
    public static int WriteStructure(nint structure, byte* path) =>
        Guard(() => StructureFile.Save(Target<Structure>(structure, "structure"), Text(path, "path")));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_state_space")]
    public static int StateSpace(nint model, byte* unit, byte** json) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(json);
        *json = Lend(InJob(1, job => Target<ScatteringModel>(model, "model").ToStateSpace(OptionalText(unit), job)));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_study_run")]
    public static int RunStudy(byte* path, byte* results, byte* shard, int threads, byte** summary) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(summary);
        (string study, string output) = (Text(path, "path"), Text(results, "results"));
        StudyResults? done = InJob(threads, job => StudyResults.Run(study, output, OptionalText(shard), job));
        *summary = Lend(done?.Summary ?? "");
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_study_merge")]
    public static int MergeStudy(byte* path, byte* results, byte** summary) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(summary);
        *summary = Lend(InJob(1, job => StudyResults.Merge(Text(path, "path"), Text(results, "results"), job)).Summary);
    });

    public static ModesHandle Announced(ModeTable table)
    {
        Warn(table.Notes, table.Warnings);
        return new ModesHandle(table);
    }
}

/// <summary>qnmfast_read_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ReadSettings
{
    private const string TraceKey = "trace";

    public int Size, Convention, DecimalMark;
    public byte* Unit, Columns, Select;

    public readonly TableOptions ToOptions() => new()
    {
        Convention = Convention switch
        {
            0 => null,
            1 => TimeConvention.Physics,
            2 => TimeConvention.Engineering,
            _ => throw new ArgumentException($"options.convention is {Convention}; it must be 0, 1 or 2."),
        },
        DecimalMark = DecimalMark switch
        {
            0 => null,
            '.' or ',' => (char)DecimalMark,
            _ => throw new ArgumentException("options.decimal_mark must be '.', ',' or 0."),
        },
        Unit = OptionalText(Unit),
        Columns = Pairs(Columns).Where(pair => pair.Key != TraceKey).ToDictionary(),
        TraceColumns = Pairs(Columns).GetValueOrDefault(TraceKey)?.Split(',') ?? [],
        Select = Pairs(Select),
    };

    private static Dictionary<string, string> Pairs(byte* text)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string line in OptionalText(text)?.Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            if (line.Split('=', 2) is not [{ Length: > 0 } key, { Length: > 0 } value] || !pairs.TryAdd(key, value))
                throw new ArgumentException($"A line is NAME=VALUE, each name once, not {UserText.Quote(line)}.");
        }

        return pairs;
    }
}
