namespace QnmFast.Cli;

internal sealed class ConvertCommand : Subcommand
{
    private readonly TableInput input;
    private readonly SpectrumOutput output;

    public ConvertCommand()
        : base("convert", "Write a spectrum in another format, or any mode table in the standard one.", "measured.s2p -o measured.csv")
    {
        output = new SpectrumOutput(this);
        input = new TableInput(this, name: "FILE", description: "A spectrum (.csv, .sNp, .ts, .npz), or a mode table from any source");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string path = input.Path(parsed);
        if (StructureInput.IsStructure(path) || !Spectrum.IsSpectrum(path))
        {
            terminal.WriteTable(input.Read(parsed, terminal), output.Path(parsed));
            return;
        }

        input.RefuseBand(parsed);
        var data = Spectrum.Read(path);
        if (!data.Power.IsEmpty)
            terminal.Warn("The entries that have only a power are not written.");
        string? unit = data.Unit ?? input.Unit(parsed);
        terminal.Note(data.Notes);
        if (data.Unit is not null)
            terminal.Note(
                $"The frequencies are in {data.Unit}. CSV and NumPy files keep the numbers but not the unit, and hold S in exp(−iωt).");

        // The pieces are asked for in order.
        int done = 0;
        void Next(ReadOnlySpan<double> frequencies, Span<Complex> s) => data.S.Span[done..(done += s.Length)].CopyTo(s);
        output.Write(
            parsed,
            terminal,
            new SpectrumSource(Path.GetFileName(path), unit, data.Ports, Next) { References = data.References },
            Grid.Of([.. data.Frequencies.Span]));
    }
}
