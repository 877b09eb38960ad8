namespace QnmFast.Cli;

internal sealed class DesignCommand : Subcommand
{
    private readonly Argument<string> startPath;
    private readonly TableInput target;
    private readonly Option<double?> thinnest, thickest;
    private readonly Option<string> output;
    private readonly PlotOptions plot;

    public DesignCommand()
        : base(
            "design",
            "Find the thicknesses that give a stack a table's modes.",
            "examples/quarter-wave.json examples/chebyshev.csv -o filter.json --plot design.png")
    {
        startPath = DeclareFile("STRUCTURE", "The stack to start from");
        thinnest = DeclareNumber("--min-thickness", "D", "The least thickness of a layer (default: 0)");
        thickest = DeclareNumber("--max-thickness", "D", "The greatest (default: three times each layer's own)");
        output = DeclareOutput("Write the new structure here, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        target = new TableInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Structure start = StructureFile.Read(parsed.GetRequiredValue(startPath));
        ModeTable table = target.Read(parsed, terminal);
        ModeSet modes = table.Modes.Lossless();
        if (FrequencyUnit.InHertz(table.Unit) is not null)
            terminal.Warn($"The target is in {table.Unit}, so the thicknesses are taken in units of c/(1 {table.Unit}).");
        StackFit fit = StackDesign.Fit(start, modes, parsed.GetValue(thinnest) ?? 0, parsed.GetValue(thickest));

        (double from, double to) = FrequencyGrid.Range(modes);
        double margin = modes.Band is null ? (to - from) / 2 : 0;
        double[] f = FrequencyGrid.Resolving(modes, Math.Max(0, from - margin), to + margin);
        double[] Transmission(Sweep<Complex> sweep)
        {
            var s = new Complex[4 * f.Length];
            sweep(f, s);
            return [.. s.Chunk(4).Select(matrix => Math.Pow(matrix[2].Magnitude, 2))];
        }

        double[] Direct(Structure stack) => Transmission((grid, s) => new DirectSolver(stack, f[^1]).Sweep(grid, s));
        static double[] Decibels(double[] power) => [.. power.Select(value => 10 * Math.Log10(value))];
        double[] wanted = Transmission((grid, s) => ScatteringModel.Create(modes).Sweep(grid, s)), reached = Direct(fit.Structure);
        terminal.Note(
            $"The residual is {fit.Residual:g2}; from {f[0]:g4} to {f[^1]:g4}, |S₂₁|² is within "
                + $"{wanted.Zip(reached, (a, b) => Math.Abs(a - b)).Max():g2} of the target.");
        terminal.Warn(fit.Warnings);
        plot.Draw(
            parsed,
            () =>
            {
                var chart = new Chart(
                    $"{start.Layers.Count} layers fitted to {modes.Count} modes",
                    Chart.FrequencyLabel(StructureFile.Unit),
                    "|S₂₁| (dB)");
                chart.Line("before", f, Decibels(Direct(start)), 2);
                chart.Line("after", f, Decibels(reached), 0);
                chart.Line("target", f, Decibels(wanted), 1, dashed: true);
                return chart;
            });
        terminal.Write(parsed.GetValue(output), stream => StructureFile.Write(fit.Structure, stream));
    }
}
