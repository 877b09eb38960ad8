namespace QnmFast.Cli;

internal sealed class ZerosCommand : Subcommand
{
    private readonly Option<string> output;
    private readonly PlotOptions plot;
    private readonly ModelInput input;

    public ZerosCommand()
        : base(
            "zeros",
            "Find the complex zeros of each entry of S.",
            "examples/metasurface.csv --lossless --plot zeros.png --show 11,21,22")
    {
        output = DeclareOutput("Write the zeros here as CSV, not to standard output");
        plot = new PlotOptions(this);
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        BuiltModel built = device.Build();
        if (built.Model.Modes.Band is not null)
            terminal.Note("Zeros far from the model's band belong to its background, not to the device.");
        int ports = built.Model.Ports;
        (string, Zero[]) ZerosOf(string pair, int i) => (pair, Zeros.Find(built.Model, new(i / ports, i % ports)));
        (string Pair, Zero[] Zeros)[] entries = [.. PortLabels.Pairs(ports).AsParallel().AsOrdered().Select(ZerosOf)];
        var shown = plot.Entries(parsed, ports).Select(i => entries[i]);
        plot.Draw(parsed, () => PoleZeroPlot.Draw(device.Title, built.Table, built.Model, shown));
        terminal.WriteCsv(
            parsed.GetValue(output),
            "entry,zero_re,zero_im,uncertainty",
            from entry in entries
            from zero in entry.Zeros
            select $"s{entry.Pair},{zero.Frequency.Real},{zero.Frequency.Imaginary},{zero.Uncertainty:g2}");
    }
}
