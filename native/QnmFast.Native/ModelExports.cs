using System.Runtime.CompilerServices;
using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The library, modes and models of qnmfast.h, which documents each function.</summary>
internal static unsafe class ModelExports
{
    private static readonly byte[] VersionText = Pinned(typeof(ModeSet).Assembly.GetName().Version!.ToString(3));
    private static readonly byte[] InstructionSetText = Pinned(Hardware.InstructionSet);

    /// <summary>The table that each model was made from.</summary>
    private static readonly ConditionalWeakTable<ScatteringModel, ModeTable> Origins = [];

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_version")]
    public static byte* Version() => Address(VersionText);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_instruction_set")]
    public static byte* InstructionSet() => Address(InstructionSetText);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_last_error")]
    public static byte* Error() => LastError;

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_last_warning")]
    public static byte* Warning() => LastWarning;

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_last_warning_codes")]
    public static byte* WarningCodes() => LastCodes;

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_free")]
    public static void Free(nint handle)
    {
        if (handle != 0)
            GCHandle.FromIntPtr(handle).Free();
    }

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_stop_create")]
    public static int CreateStop(nint* stop) => Create(stop, () => new CancellationTokenSource());

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_stop_watch")]
    public static int WatchStop(nint stop) =>
        Guard(() => Watch(stop == 0 ? default : Target<CancellationTokenSource>(stop, "stop").Token));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_stop_request")]
    public static int RequestStop(nint stop) => Guard(() => Target<CancellationTokenSource>(stop, "stop").Cancel());

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_create")]
    public static int CreateModes(
        Complex* poles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        int ports,
        Options* options,
        nint* modes) =>
        Create(modes, () =>
            Handle(
                Array(poles, polesLength, "poles"),
                Array(couplings, couplingsLength, "couplings"),
                ports,
                Options.Read(options)));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_create_form")]
    public static int CreateModesWithForm(
        Complex* poles,
        long polesLength,
        Complex* couplings,
        long couplingsLength,
        int ports,
        Options* options,
        Form* form,
        nint* modes) =>
        Create(modes, () =>
        {
            ModeSetOptions all = Form.AddTo(Options.Read(options), form);
            return Handle(
                Array(poles, polesLength, "poles"), Array(couplings, couplingsLength, "couplings"), ports, all);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_read")]
    public static int ReadModes(byte* path, nint* modes) =>
        Create(modes, () => FileExports.Announced(ModeTable.Read(Text(path, "path"))));

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_get")]
    public static int GetModes(nint modes, ModesView* view) =>
        Guard(() => Sized(view, "view") = Target<ModesHandle>(modes, "modes").View);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_get_form")]
    public static int GetForm(nint modes, Form* form) =>
        Guard(() => Sized(form, "form") = Target<ModesHandle>(modes, "modes").Form);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_get_report")]
    public static int GetReport(nint modes, Report* report) =>
        Guard(() => Sized(report, "report") = Target<ModesHandle>(modes, "modes").Report);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_mark")]
    public static int Mark(nint modes, int reciprocal, byte* background, long length, nint* marked) =>
        Create(marked, () =>
        {
            ModeTable table = Target<ModesHandle>(modes, "modes").Table;
            ModeSet set = table.Modes;
            bool[] marks = [.. Array(background, length, "background").ToArray().Select(mark => mark != 0)];
            var changed = new ModeSet(set.Poles, set.Couplings, set.Ports, set.Options with { Background = marks });
            Warn();
            return new ModesHandle(table with { Modes = changed, IsReciprocal = reciprocal != 0 });
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_tune")]
    public static int Tune(
        nint modes,
        int method,
        nint* tuned,
        double* angles,
        long anglesLength) => Create(tuned, () =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        Span<double> turned = Array(angles, anglesLength, "angles");
        if (!turned.IsEmpty && turned.Length != table.Modes.Count)
            throw new ArgumentException(
                Invariant($"angles holds {turned.Length} values, but there are {table.Modes.Count} modes."));
        TuningResult result = Reciprocity.TuneWith(
            table.Modes, new() { Method = (TuningMethod)method, Run = Threads(1) });
        result.Angles.Take(turned.Length).ToArray().CopyTo(turned);
        Warn(result.Warnings);
        return new ModesHandle(table with { Modes = result.Modes, IsReciprocal = true });
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_create")]
    public static int CreateModel(nint modes, nint* model) => Create(model, () =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        var created = ScatteringModel.Create(table.Modes, new() { Run = Threads(1) });
        Origins.Add(created, table);
        Warn(created.Warnings);
        return created;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_sweep")]
    public static int Sweep(nint model, double* frequencies, long points, Complex* s, long length, int threads) =>
        Guard(() =>
        {
            ScatteringModel target = Target<ScatteringModel>(model, "model");
            Span<double> grid = Array(frequencies, points, "frequencies");
            target.Sweep(grid, Array(s, length, "s"), Threads(threads));
            WarnOutsideBand(target, grid);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_group_delay")]
    public static int Delays(
        nint model,
        double* frequencies,
        long points,
        double pulseWidth,
        double* delays,
        long length) =>
        Guard(() =>
        {
            ScatteringModel target = Target<ScatteringModel>(model, "model");
            Span<double> grid = Array(frequencies, points, "frequencies");
            if (pulseWidth == 0)
                GroupDelay.Sweep(target, grid, Array(delays, length, "delays"));
            else
                GroupDelay.OfPulse(target, grid, pulseWidth, Array(delays, length, "delays"));
            WarnOutsideBand(target, grid);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_spice")]
    public static int Spice(
        nint model,
        byte* name,
        double hertzPerUnit,
        double* references,
        long length,
        byte** text) =>
        Guard(() =>
        {
            ArgumentNullException.ThrowIfNull(text);
            *text = null;
            double[] ohms = [.. Array(references, length, "references")];
            ScatteringModel target = Target<ScatteringModel>(model, "model");
            if (Origins.TryGetValue(target, out ModeTable? table))
                CircuitModel.CheckPorts(table);
            var circuit = CircuitModel.Of(target, Threads(1));
            *text =
                Lend(SpiceNetlist.Of(circuit.Model, Text(name, "name"), hertzPerUnit, ohms.Length > 0 ? ohms : null));
            Warn(circuit.Warnings);
        });

    private static void WarnOutsideBand(ScatteringModel model, Span<double> grid)
    {
        if (model.Modes.Band is not null)
            Warn(model.GridWarnings(grid));
    }

    private static ModesHandle Handle(Span<Complex> poles, Span<Complex> couplings, int ports, ModeSetOptions options)
    {
        var set = new ModeSet(poles, couplings, ports, options);
        Warn(set.Notes);
        return new ModesHandle(new ModeTable(set));
    }
}
