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
        BuiltModel built = input.Build(parsed, terminal);
        if (built.Model.Modes.Band is { } band)
            terminal.Note(
                $"The model holds from {band}; zeros far from that band belong to its background, not to the device.");
        int ports = built.Model.Ports;
        (string Pair, Zero[] Zeros)[] entries =
        [
            .. PortLabels
                .Pairs(ports)
                .AsParallel()
                .AsOrdered()
                .Select((pair, i) => (pair, Zeros.Find(built.Model, new(i / ports, i % ports)))),
        ];
        plot.Draw(
            parsed,
            () =>
                PoleZeroPlot.Draw(
                    built.Title, built.Table, built.Model, plot.Entries(parsed, ports).Select(i => entries[i])));
        terminal.WriteCsv(
            parsed.GetValue(output),
            "entry,zero_re,zero_im,uncertainty",
            from entry in entries
            from zero in entry.Zeros
            select $"s{entry.Pair},{zero.Frequency.Real},{zero.Frequency.Imaginary},{zero.Uncertainty:g2}");
    }
}
