namespace QnmFast.Cli;

internal sealed class SweepCommand : Subcommand
{
    /// <summary>A pulse's spectrum is nothing past this many standard deviations.</summary>
    private const double PulseReach = 6;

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
        if (parsed.GetValue(pulseWidth) is { } width && (width.Number <= 0 || output.QuantityName(parsed) != "delay"))
            throw new UsageException("--pulse-width must be positive, and goes with --quantity delay.");
        double? Pulse(FrequencyBand band, string? unit) =>
            Scale.Width(parsed, parsed.GetValue(pulseWidth), unit, band.Center);
        FrequencyBand WithPulse(FrequencyBand band, string? unit) =>
            Pulse(band, unit) * PulseReach is { } reach ? new FrequencyBand(band.From - reach, band.To + reach) : band;

        var request = new ModelRequest
        {
            Band = unit => grid.Range.Stated(parsed, unit) is { } band ? WithPulse(band, unit) : null,
            InPieces = parsed.GetValue(pulseWidth) is null,
        };
        BuiltChain built = input.BuildChain(parsed, terminal, request);
        Grid frequencies = grid.For(parsed, built, terminal);
        built.CheckBand(WithPulse(frequencies.Band, built.Unit), terminal);
        if (built.Error > 0 && output.QuantityName(parsed) is "db" or "phase" or "delay")
            WarnOfFloor(built, frequencies.Band, terminal);
        if (built.Solver is { } solver)
            terminal.Warn(frequencies.FringeWarnings(solver.Structure));
        if (built.Solver is { HasStrayPower: true } direct && output.QuantityName(parsed) == "absorption")
        {
            terminal.Note("Power also leaves by waves that are no port, so the absorption is solved for directly.");
            IReadOnlyList<string> said = direct.SolveWarnings;
            var solved = SpectrumSource.Of(built.Title, built.Unit, direct, terminal.Run);
            output.Write(parsed, terminal, solved, frequencies);
            terminal.Warn(Diagnostic.Of(direct.SolveWarnings).ExceptBy(said, each => each.Message));
            return;
        }

        double? pulse = Pulse(frequencies.Band, built.Unit);
        var source = SpectrumSource.Of(built.Title, built.Unit, built.Models, terminal.Run, pulse);
        output.Write(parsed, terminal, source with { References = built.References }, frequencies);
    }

    /// <summary>
    /// A fit's error is absolute, so an entry that stays near it, as in a deep stop band, has no level and no phase.
    /// </summary>
    private static void WarnOfFloor(BuiltChain built, FrequencyBand band, Terminal terminal)
    {
        int entries = built.Models.Ports * built.Models.Ports;
        double[] f = FrequencyGrid.Uniform(band.From, band.To, 257);
        var s = new Complex[f.Length * entries];
        built.Models.Sweep(f, s, null);
        bool IsLost(int index) => s[index].Magnitude < 10 * built.Error;
        int[] lost =
            [.. Enumerable.Range(0, s.Length - entries).Where(index => IsLost(index) && IsLost(index + entries))];
        if (lost.Length > 0)
        {
            string entry = PortLabels.Pairs(built.Models.Ports)[lost[0] % entries];
            terminal.Warn(
                Doubt.UnderErrorFloor,
                $"From about {Phrase.At(f[lost[0] / entries])}, |S{entry}| is as small as the model's error of "
                + $"{built.Error:g2}, so its level, phase and delay mean nothing there. Lower --accuracy, or use "
                + $"simulate.");
        }
    }
}
