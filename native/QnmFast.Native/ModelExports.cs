using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The library, modes and models of qnmfast.h, which documents each function.</summary>
internal static unsafe class ModelExports
{
    private static readonly byte[] VersionText = Pinned(typeof(ModeSet).Assembly.GetName().Version!.ToString(3));
    private static readonly byte[] InstructionSetText = Pinned(Hardware.InstructionSet);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_version")]
    public static byte* Version() => Address(VersionText);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_instruction_set")]
    public static byte* InstructionSet() => Address(InstructionSetText);

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_last_error")]
    public static byte* Error() => LastError;

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_last_warning")]
    public static byte* Warning() => LastWarning;

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_free")]
    public static void Free(nint handle)
    {
        if (handle != 0)
            GCHandle.FromIntPtr(handle).Free();
    }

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
            Handle(Array(poles, polesLength, "poles"), Array(couplings, couplingsLength, "couplings"), ports, Options.Read(options)));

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
            return Handle(Array(poles, polesLength, "poles"), Array(couplings, couplingsLength, "couplings"), ports, all);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_read")]
    public static int ReadModes(byte* path, nint* modes) => Create(modes, () =>
    {
        ArgumentNullException.ThrowIfNull(path);
        var table = ModeTable.Read(Marshal.PtrToStringUTF8((nint)path)!);
        Warn([.. table.Notes, .. table.Warnings]);
        return new ModesHandle(table);
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_get")]
    public static int GetModes(nint modes, ModesView* view) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(view);
        *view = view->Size == sizeof(ModesView)
            ? Target<ModesHandle>(modes, "modes").View
            : throw new ArgumentException("view.size must be sizeof(qnmfast_modes_view).");
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_get_form")]
    public static int GetForm(nint modes, Form* form) => Guard(() =>
    {
        Form.CheckSize(form);
        *form = Target<ModesHandle>(modes, "modes").Form;
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_tune")]
    public static int Tune(nint modes, int method, nint* tuned, double* angles, long anglesLength) => Create(tuned, () =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        Span<double> turned = Array(angles, anglesLength, "angles");
        if (!turned.IsEmpty && turned.Length != table.Modes.Count)
            throw new ArgumentException(Invariant($"angles holds {turned.Length} values, but there are {table.Modes.Count} modes."));
        TuningResult result = Reciprocity.Tune(table.Modes, (TuningMethod)method);
        result.Angles.Take(turned.Length).ToArray().CopyTo(turned);
        Warn(result.Warnings);
        return new ModesHandle(table with { Modes = result.Modes, IsReciprocal = true });
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_model_create")]
    public static int CreateModel(nint modes, nint* model) => Create(model, () =>
    {
        var created = ScatteringModel.Create(Target<ModesHandle>(modes, "modes").Table.Modes);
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
            if (target.Modes.Band is { } band)
                Warn(band.ContainsAll(grid) ? [] : [$"The modes hold from {band} only; outside that band, their S is not the device's."]);
        });

    private static ModesHandle Handle(Span<Complex> poles, Span<Complex> couplings, int ports, ModeSetOptions options)
    {
        var set = new ModeSet(poles, couplings, ports, options);
        Warn(set.Notes);
        return new ModesHandle(new ModeTable(set));
    }
}
