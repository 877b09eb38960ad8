namespace QnmFast.Cli;

internal sealed class SweepCommand : Subcommand
{
    private readonly GridOptions grid;
    private readonly SpectrumOutput output;
    private readonly ModelInput input;

    public SweepCommand()
        : base("sweep", "Compute S over frequency from a table of modes.", "examples/metasurface.csv --from 0 --to 0.8 --points 2001 -o s.csv --plot s.png")
    {
        grid = new GridOptions(this);
        output = new SpectrumOutput(this);
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        (ModeTable table, ScatteringModel model) = input.Build(parsed, terminal);
        var source = new SpectrumSource(input.Title(parsed), table.Unit, model.Ports, (f, s) => model.Sweep(f, s, new RunOptions()));
        output.Write(parsed, terminal, source, grid.For(parsed, model.Modes, terminal));
    }
}
