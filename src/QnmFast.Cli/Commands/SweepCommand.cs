namespace QnmFast.Cli;

internal sealed class SweepCommand : Subcommand
{
    private readonly GridOptions grid;
    private readonly SpectrumOutput output;
    private readonly Option<double?> pulseWidth;
    private readonly ModelInput input;

    public SweepCommand()
        : base(
            "sweep",
            "Compute S over frequency from a table of modes.",
            "examples/metasurface.csv --from 0 --to 0.8 --points 2001 -o s.csv --plot s.png")
    {
        grid = new GridOptions(this);
        output = new SpectrumOutput(this);
        pulseWidth = DeclareNumber(
            "--pulse-width",
            "SIGMA",
            "With --quantity delay: the delay of a Gaussian pulse whose power spectrum has this standard deviation");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(pulseWidth) is { } width && (width <= 0 || output.QuantityName(parsed) != "delay"))
            throw new UsageException("--pulse-width must be positive, and goes with --quantity delay.");
        BuiltModel built = input.Build(parsed, terminal, () => grid.Highest(parsed));
        var source = SpectrumSource.Of(built.Title, built.Table.Unit, built.Model, parsed.GetValue(pulseWidth));
        output.Write(parsed, terminal, source, grid.For(parsed, built.Model.Modes, terminal));
    }
}
