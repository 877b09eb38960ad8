namespace QnmFast.Cli;

internal sealed class ConvertCommand : Subcommand
{
    private readonly TableInput input;
    private readonly SpectrumOutput output;

    public ConvertCommand()
        : base(
            "convert",
            "Write a spectrum in another format, or any mode table in the standard one.",
            "measured.s2p -o measured.csv")
    {
        output = new SpectrumOutput(this, hasDelays: false);
        input = new TableInput(
            this, name: "FILE", description: "A spectrum (.csv, .sNp, .ts, .npz), or a mode table from any source");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        if (input.TryReadSpectrum(parsed, terminal) is not { } data)
        {
            output.RefuseRenormalizing(parsed);
            terminal.WriteTable(input.Read(parsed, terminal), output.Path(parsed));
            return;
        }

        input.RefuseStructureOptions(parsed);
        if (!data.Power.IsEmpty)
            terminal.Warn(Doubt.EntriesLost, $"The entries that have only a power are not written.");
        if (data.Axis?.IsWavelength == true && DataFormats.IsTouchstone(output.Path(parsed)))
            data =
                data.Rows([.. Enumerable.Range(0, data.Frequencies.Length).OrderBy(row => data.Frequencies.Span[row])]);
        if (data is { Unit: not null, Axis: null } && !DataFormats.IsTouchstone(output.Path(parsed)))
            terminal.Note(
                $"The frequencies are in {data.Unit}. CSV and NumPy files keep the numbers but not the unit, and hold "
                + "S in exp(−iωt).");
        if (DataFormats.IsTouchstone(output.Path(parsed)) && data.IsPartial)
            terminal.Warn(
                Doubt.EntriesLost,
                $"Touchstone cannot leave an entry out, so those that were not measured are written as zero.");

        // The pieces are asked for in order.
        int done = 0;
        void Next(ReadOnlySpan<double> frequencies, Span<Complex> s)
        {
            data.S.Span.Slice(done, s.Length).CopyTo(s);
            done += s.Length;
        }

        var source = new SpectrumSource(Path.GetFileName(input.Path(parsed)), data.Unit, data.Ports, Next)
        {
            References = data.References,
            PortImpedances = data.PortImpedances,
        };
        output.Write(parsed, terminal, source, Grid.Of([.. data.Frequencies.Span], data.Axis));
    }
}
