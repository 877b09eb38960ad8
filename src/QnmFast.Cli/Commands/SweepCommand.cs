namespace QnmFast.Cli;

internal sealed class SweepCommand : Subcommand
{
    private readonly GridOptions grid;
    private readonly SpectrumOutput output;
    private readonly Option<SpectralValue?> pulseWidth;
    private readonly ModelInput input;

    public SweepCommand()
        : base(
            "sweep",
            "Compute S over frequency from a table of modes, or from a structure.",
            "examples/metasurface.csv --from 0 --to 0.8 --points 2001 -o s.csv --plot s.png")
    {
        grid = new GridOptions(this);
        output = new SpectrumOutput(this);
        pulseWidth = DeclareSpectral(
            "--pulse-width",
            "SIGMA",
            "With --quantity delay: the delay of a Gaussian pulse whose power spectrum has this standard deviation");
        input = new ModelInput(this, grid.Range);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        SpectrumSweep sweep =
            device.Sweep(parsed.GetValue(grid.Points), output.Of(parsed), parsed.GetValue(pulseWidth));
        output.Write(parsed, terminal, sweep);
    }
}
