namespace QnmFast.Cli;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly GridOptions grid;
    private readonly SpectrumOutput output;
    private readonly StructureInput input;

    public SimulateCommand()
        : base(
            "simulate",
            "Solve a structure directly at each frequency.",
            "examples/grating.json --from 0 --to 0.66 --points 331 -o direct.csv")
    {
        path = DeclareFile("STRUCTURE", "A structure, as JSON");
        grid = new GridOptions(this, hasModes: false);
        output = new SpectrumOutput(this, hasDelays: false);
        input = new StructureInput(this, findsModes: false);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var device = new Device(parsed.GetRequiredValue(path), input.Of(parsed, grid.Range), terminal);
        output.Write(parsed, terminal, device.Simulate(parsed.GetValue(grid.Points), output.Of(parsed)));
    }
}
