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
        string file = parsed.GetRequiredValue(path);
        Device device = input.Read(parsed, terminal, file, grid.Range);
        Grid frequencies = grid.Uniform(parsed, device.Unit, terminal);
        DirectSolver solver = input.SolverFor(parsed, terminal, device.Structure, frequencies.Band);
        if (solver.Harmonics > 1)
            terminal.Note($"Solving with {solver.Harmonics} harmonics on {Lapack.Name} LAPACK.");
        terminal.Note(solver.Notes);
        terminal.Warn(solver.Warnings);
        terminal.Warn(frequencies.FringeWarnings(device.Structure));
        var source = SpectrumSource.Of(Path.GetFileName(file), device.Unit, solver, terminal.Run);
        output.Write(parsed, terminal, source, frequencies);
        terminal.Warn(solver.SolveWarnings);
    }
}
