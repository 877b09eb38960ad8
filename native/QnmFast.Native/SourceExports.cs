using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>The fits, filters and corrections of qnmfast.h, which documents each function.</summary>
internal static unsafe class SourceExports
{
    [UnmanagedCallersOnly(EntryPoint = "qnmfast_fit_samples")]
    public static int FitSamples(
        double* frequencies, long points, Complex* s, long length, int ports, FitSettings* options, nint* modes) =>
        Create(modes, () =>
        {
            DataFitOptions settings = SizedOrDefault(options, "options").ForSamples();
            var fit = DataFit.Of(
                Array(frequencies, points, "frequencies"), Array(s, length, "s"), ports, settings, Threads(1));
            ModeTable table = ModeTable.Of(fit.Result, unit: null)[0];
            if (fit.Measured is { IsPassive: bool isPassive })
                table = table with { Notes = [isPassive ? "The model is passive." : "The model is not made passive."] };
            return ModesHandle.Of(fit.Result, table, new FitReport(fit));
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_fit_solver")]
    public static int FitSolver(
        delegate* unmanaged<void*, double*, long, Complex*, int> solver,
        void* context,
        int ports,
        FitSettings* options,
        int threads,
        nint* modes) =>
        Create(modes, () =>
        {
            ArgumentNullException.ThrowIfNull(solver, nameof(solver));
            void Solve(ReadOnlySpan<double> frequencies, Span<Complex> s)
            {
                fixed (double* at = frequencies)
                fixed (Complex* values = s)
                {
                    if (solver(context, at, frequencies.Length, values) is not 0 and int code)
                        throw new CallbackException(code);
                }
            }

            FitSettings settings = Sized(options, "options");
            FrequencyBand band = settings.Band ?? throw new ArgumentException("options must give the band to fit.");
            var fit = BandFit.FromSolver(Solve, ports, band, settings.ForInterpolation(), Threads(threads));
            FitResult joined = fit.Join(Threads(1)).Result;
            return ModesHandle.Of(joined, ModeTable.Of(joined, unit: null)[0]);
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_fit_report")]
    public static int GetFitReport(nint modes, byte** json) => Guard(() =>
    {
        ArgumentNullException.ThrowIfNull(json);
        FitReport? findings = Target<ModesHandle>(modes, "modes").Findings;
        *json = Lend(findings?.ToJson() ?? throw new ArgumentException("These modes are no fit to samples."));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_filter_modes")]
    public static int FilterModes(FilterSettings* filter, nint* modes) => Create(modes, () =>
    {
        Warn();
        return new ModesHandle(new ModeTable(Sized(filter, "filter").ToFilter().ToModes()));
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_complete")]
    public static int Complete(
        nint modes,
        double* frequencies,
        long points,
        Complex* s,
        long length,
        double* power,
        long powerLength,
        nint* completed) =>
        Create(completed, () =>
        {
            ModeTable table = Target<ModesHandle>(modes, "modes").Table;
            var samples = new DirectSamples(Array(frequencies, points, "frequencies").ToArray())
            {
                S = Array(s, length, "s").ToArray(),
                Power = Array(power, powerLength, "power").ToArray(),
            };
            bool hasSamples = points + length + powerLength > 0;
            CompletionResult result = Completion.Complete(table.Modes, hasSamples ? samples : null, Threads(1));
            string note = result.Fallback is { } reason
                ? $"The table is only tuned, and not completed, since {reason}."
                : Invariant($"Completed with {result.AddedModes} broad mode(s).");
            Warn(result.Warnings);
            return new ModesHandle(table with { Modes = result.Modes, IsReciprocal = true, Notes = [note] })
            {
                Solves = (int)points,
                Error = result.SampleError,
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_prepare")]
    public static int Prepare(nint modes, int symmetry, int loss, nint* prepared) => Create(prepared, () =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        var options = new PreparationOptions
        {
            Symmetry = (SymmetryStep)symmetry,
            Loss = (LossStep)loss,
            IsReciprocal = table.IsReciprocal,
        };
        var result = PreparedModes.Of(table.Modes, options, Threads(1));
        Warn(result.Warnings);
        bool isReciprocal = table.IsReciprocal || result.Tuning is not null;
        return new ModesHandle(table with { Modes = result.Modes, IsReciprocal = isReciprocal, Notes = result.Notes });
    });

    [UnmanagedCallersOnly(EntryPoint = "qnmfast_modes_passive")]
    public static int MakePassive(nint modes, nint* passive) => Create(passive, () =>
    {
        ModeTable table = Target<ModesHandle>(modes, "modes").Table;
        PassiveResult result = PassiveLoss.Apply(table.Modes, Threads(1));
        Warn(result.Warnings);
        return new ModesHandle(table with { Modes = result.Modes, Notes = [] });
    });
}
