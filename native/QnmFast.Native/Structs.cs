using QnmFast.IO;

namespace QnmFast.Native;

/// <summary>qnmfast_options. Later versions may only add fields at the end.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Options
{
    public int Size, NoMirror;
    public Complex* LossyPoles;
    public long LossyPolesLength;
    public double* PortDelays;
    public long PortDelaysLength;
    public Complex* Direct;
    public long DirectLength;

    public static ModeSetOptions Read(Options* options) =>
        options == null ? new()
        : options->Size != sizeof(Options)
            ? throw new ArgumentException(
                Invariant($"options.size is {options->Size}; set it to sizeof(qnmfast_options), which is {sizeof(Options)} here."))
        : new()
        {
            Mirror = options->NoMirror == 0,
            LossyPoles = Array(options->LossyPoles, options->LossyPolesLength, "lossy_poles").ToArray(),
            PortDelays = Array(options->PortDelays, options->PortDelaysLength, "port_delays").ToArray(),
            Direct = Array(options->Direct, options->DirectLength, "direct").ToArray(),
        };
}

/// <summary>qnmfast_modes_view.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ModesView
{
    public int Size, Ports, Count, Reciprocal;
    public Complex* Poles, Couplings;
    public byte* Unit;
    public Options* Options;
}

/// <summary>qnmfast_form.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Form
{
    public int Size;
    public Complex* InputCouplings;
    public long InputCouplingsLength;
    public double BandFrom, BandTo;

    public static void CheckSize(Form* form)
    {
        ArgumentNullException.ThrowIfNull(form);
        if (form->Size != sizeof(Form))
            throw new ArgumentException("form.size must be sizeof(qnmfast_form).");
    }

    public static ModeSetOptions AddTo(ModeSetOptions options, Form* form)
    {
        CheckSize(form);
        return options with
        {
            InputCouplings = Array(form->InputCouplings, form->InputCouplingsLength, "input_couplings").ToArray(),
            Band = form->BandFrom == 0 && form->BandTo == 0 ? null : new FrequencyBand(form->BandFrom, form->BandTo),
        };
    }
}

/// <summary>qnmfast_band.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Band(double From, double To, double MinDecibels, double MaxDecibels)
{
    public MaskBand ToMaskBand() =>
        new(From, To, double.IsNaN(MinDecibels) ? null : MinDecibels, double.IsNaN(MaxDecibels) ? null : MaxDecibels);
}

/// <summary>What a qnmfast_modes handle holds: a table, and pinned copies of its arrays once C has asked to see them.</summary>
internal sealed unsafe class ModesHandle(ModeTable table)
{
    private readonly Lazy<Copies> copies = new(() => new Copies(table));

    public ModeTable Table => table;

    public ModesView View => copies.Value.View;

    public Form Form => copies.Value.Form;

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
            (options.LossyPolesLength, options.PortDelaysLength, options.DirectLength) = (
                modes.LossyPoles.Length,
                modes.Ports,
                modes.Direct.Length);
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
        }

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
