using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>
/// What a qnmfast_modes handle holds: a table, and pinned copies of its arrays once C has asked to see them.
/// </summary>
internal sealed unsafe class ModesHandle(ModeTable table)
{
    private readonly Lazy<Copies> copies = new(() => new Copies(table));

    public ModeTable Table => table;

    public ModesView View => copies.Value.View;

    public Form Form => copies.Value.Form;

    /// <summary>The solves or samples that the table was fitted to.</summary>
    public int Solves { get; init; }

    /// <summary>Its error in S, where that was measured.</summary>
    public double Error { get; init; } = double.NaN;

    /// <summary>What a fit to samples found; null for any other table.</summary>
    public FitReport? Findings { get; init; }

    /// <summary>A fit's table, with its notes. Its warnings become this thread's last.</summary>
    public static ModesHandle Of(FitResult fit, ModeTable table, FitReport? findings = null)
    {
        ILookup<Severity, Diagnostic> said = fit.Diagnostics.ToLookup(each => each.Severity);
        Keep([.. said[Severity.Warning]]);
        string[] notes = [.. table.Notes, .. said[Severity.Note].Select(note => note.Message)];
        return new(table with { Notes = notes }) { Solves = fit.Solves, Error = fit.Error, Findings = findings };
    }

    public Report Report => copies.Value.Report with { Solves = Solves, Error = Error };

    private sealed class Copies
    {
        private readonly List<object> held = [];

        public Copies(ModeTable table)
        {
            ModeSet modes = table.Modes;
            var options = new Options { Size = sizeof(Options), NoMirror = modes.Mirror ? 0 : 1 };
            options.LossyPoles = Hold(modes.LossyPoles);
            options.PortDelays = Hold(modes.PortDelays);
            options.Direct = Hold(modes.Direct);
            options.LossyPolesLength = modes.LossyPoles.Length;
            options.PortDelaysLength = modes.Ports;
            options.DirectLength = modes.Direct.Length;
            View = new ModesView
            {
                Size = sizeof(ModesView),
                Ports = modes.Ports,
                Count = modes.Count,
                Reciprocal = table.IsReciprocal ? 1 : 0,
                Poles = Hold(modes.Poles),
                Couplings = Hold(modes.Couplings),
                Unit = Hold<byte>(Pinned(table.Unit ?? "")),
                Options = Hold<Options>([options]),
            };
            Form = new Form
            {
                Size = sizeof(Form),
                InputCouplings = Hold(modes.InputCouplings),
                InputCouplingsLength = modes.InputCouplings.Length,
                BandFrom = modes.Band?.From ?? 0,
                BandTo = modes.Band?.To ?? 0,
            };
            Report = new Report
            {
                Size = sizeof(Report),
                HertzPerUnit = table.HertzPerUnit ?? 0,
                Background = (byte*)Hold(modes.Background.IsEmpty ? new bool[modes.Count] : modes.Background),
                PoleErrors = Hold(modes.PoleErrors),
                References = Hold<double>([.. table.References]),
                Notes = Hold<byte>(Pinned(string.Join('\n', table.Notes))),
            };
        }

        public Report Report { get; }

        public ModesView View { get; }

        public Form Form { get; }

        private T* Hold<T>(ReadOnlySpan<T> items)
            where T : unmanaged
        {
            T[] copy = Pinned(items);
            held.Add(copy);
            return Address(copy);
        }
    }
}
