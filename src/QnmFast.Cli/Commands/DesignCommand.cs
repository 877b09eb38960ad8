namespace QnmFast.Cli;

internal sealed class DesignCommand : Subcommand
{
    private readonly Argument<string> startPath;
    private readonly SetOption settings;
    private readonly TableInput target;
    private readonly Option<SpectralValue?> thinnest, thickest;
    private readonly Option<string> output;
    private readonly PlotOptions plot;

    public DesignCommand()
        : base(
            "design",
            "Find the thicknesses that give a stack a table's modes.",
            "examples/quarter-wave.json examples/chebyshev.csv -o filter.json --plot design.png")
    {
        startPath = DeclareFile("STRUCTURE", "The stack to start from");
        thinnest = DeclareSpectral("--min-thickness", "D", "The least thickness of a layer (default: 0)");
        thickest = DeclareSpectral("--max-thickness", "D", "The greatest (default: three times each layer's own)");
        output = DeclareOutput("Write the new structure here, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        settings = Parameters;
        target = new TableInput(this, takesSettings: false);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Structure start = settings.Read(parsed, parsed.GetRequiredValue(startPath));
        Protect(parsed, StructureFile.FilesOf(start));
        ModeTable table = target.Read(parsed, terminal);
        string unit = StructureFile.UnitOf(start);
        double? hertzPerUnit = Scale.HertzPerUnit(parsed, unit);
        ModeSet modes = table.ModesIn(hertzPerUnit).Lossless();
        SpectralAxis.Spoken = AxisFor(table, start, hertzPerUnit, terminal);

        StackFit fit = StackDesign.Fit(
            start, modes, Length(parsed, thinnest, hertzPerUnit) ?? 0, Length(parsed, thickest, hertzPerUnit));
        double[] f = GridAround(modes, start);
        double[] Transmission(Sweep<Complex> sweep)
        {
            var s = new Complex[4 * f.Length];
            sweep(f, s);
            return [.. s.Chunk(4).Select(matrix => Math.Pow(matrix[2].Magnitude, 2))];
        }

        double[] Direct(Structure stack) =>
            Transmission((grid, s) => DirectSolver.ForBand(stack, new(f[0], f[^1])).Sweep(grid, s, 2, null));
        double[] wanted = Transmission((grid, s) => ScatteringModel.Create(modes).Sweep(grid, s));
        double[] reached = Direct(fit.Structure);
        double miss = wanted.Zip(reached, (a, b) => Math.Abs(a - b)).Max();
        terminal.Note(
            $"The residual is {fit.Residual:g2}; from {new FrequencyBand(f[0], f[^1])}, |S₂₁|² is within {miss:g2} of "
            + "the target.");
        terminal.Warn(fit.Warnings);
        plot.Draw(parsed, () =>
        {
            static double[] Decibels(double[] power) => [.. power.Select(value => 10 * Math.Log10(value))];
            var chart =
                Chart.OfSpectrum($"{start.Layers.Count} layers fitted to {modes.Count} modes", unit, "|S₂₁| (dB)");
            chart.Line("before", f, Decibels(Direct(start)), 2);
            chart.Line("after", f, Decibels(reached), 0);
            chart.Line("target", f, Decibels(wanted), 1, dashed: true);
            return chart;
        });
        string? path = parsed.GetValue(output);
        string? folder = path is null ? null : Path.GetDirectoryName(Path.GetFullPath(path));
        terminal.Write(path, stream => StructureWriter.Write(fit.Structure, stream, folder, asGiven: true));
    }

    /// <summary>A structure in a unit of length is spoken of in wavelengths, up to where radio starts.</summary>
    private static SpectralAxis? AxisFor(ModeTable table, Structure start, double? hertzPerUnit, Terminal terminal)
    {
        if (hertzPerUnit is null && FrequencyUnit.IsHertz(table.Unit))
            terminal.Warn(
                Doubt.UnitAssumed,
                $"The target is in {table.Unit}, so the thicknesses are taken in units of c/(1 {table.Unit}).");
        if (hertzPerUnit is not { } hertz || FrequencyUnit.InHertz(table.Unit) is null)
            return null;
        string? optical = start.Options.LengthUnit is < 1e-5 and double metres ? LengthUnit.Named(metres) : null;
        return FrequencyUnit.Axis(table.Axis?.Unit ?? optical ?? table.Unit!, hertz);
    }

    /// <summary>The target's lines with a margin, as far as the materials hold.</summary>
    private static double[] GridAround(ModeSet modes, Structure stack)
    {
        (double from, double to) = FrequencyGrid.Range(modes);
        double margin = modes.Band is null ? (to - from) / 2 : 0;
        FrequencyBand allowed = Dispersion.Range(stack);
        double lowest =
            Math.Max(allowed.From, stack.IsDispersive || SpectralAxis.Spoken?.IsWavelength == true ? to / 10 : 0);
        return FrequencyGrid.Resolving(modes, Math.Max(lowest, from - margin), Math.Min(allowed.To, to + margin));
    }

    /// <summary>In c/length, the frequency 1 has a wavelength of one unit.</summary>
    private static double? Length(
        ParseResult parsed, Option<SpectralValue?> option, double? hertzPerUnit) => parsed.GetValue(option) switch
        {
            { Unit: not null, IsWavelength: false } => throw new UsageException($"{option.Name} takes a length."),
            var typed => typed?.Number / (typed?.Axis(hertzPerUnit)?.Scale ?? 1),
        };
}
