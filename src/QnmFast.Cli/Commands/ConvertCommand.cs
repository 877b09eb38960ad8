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
        var device = new Device(input.Path(parsed), input.Of(parsed), terminal);
        if (device.TryConvert(output.Path(parsed), output.Of(parsed)) is { } sweep)
            output.Write(parsed, terminal, sweep);
        else if (output.Of(parsed).Renormalize is not null)
            throw new UsageException("--renormalize is for spectra; sweep the table with it.");
        else
            terminal.WriteTable(device.ReadTable(), output.Path(parsed));
    }
}
