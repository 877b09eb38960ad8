namespace QnmFast.Cli;

/// <summary>A table as read, its tuning if it was tuned, and the model that came of it.</summary>
internal sealed record BuiltModel(string Title, ModeTable Table, TuningResult? Tuning, ScatteringModel Model);

/// <summary>The way from a table to a model that every command shares: read, tune, place the reference planes, build.</summary>
internal sealed class ModelInput(Subcommand command)
{
    private readonly Option<string> tune = command.DeclareChoice(
        "--tune", "How to make S symmetric (default: auto, or none if the table says 'reciprocal: false')", ["none", .. Tuner.Methods]);

    private readonly Option<bool> lossless = command.DeclareFlag("--lossless", "Ignore the table's lossy poles");

    private readonly Option<string> formula = command.DeclareChoice(
        "--formula",
        "The earlier, non-unitary formula with its first or second λ, for comparison (default: unitary)",
        "unitary",
        "lambda1",
        "lambda2");

    private readonly Option<string> shift = command.Declare<string>(
        "--shift",
        "T1,T2,…",
        "Move each port's reference plane outward by a delay, in 1/unit");
    private readonly Option<string> fit = command.Declare<string>("--fit-delays", "DATA", "Fit the port delays to direct samples of S");
    private readonly TableInput input = new(command);
    private readonly ScaleOptions scale = command.Scale;

    public BuiltModel Build(ParseResult parsed, Terminal terminal, Func<double?>? highestFrequency = null, bool mayStayUntuned = false)
    {
        (ModeTable table, Action<ScatteringModel>? verify) = input.Load(parsed, terminal, highestFrequency);
        ModeSet modes = parsed.GetValue(lossless) ? table.Modes.Lossless() : table.Modes;
        string chosen = parsed.GetValue(formula) ?? "unitary",
            method = parsed.GetValue(tune) ?? (table.IsReciprocal && chosen == "unitary" ? "auto" : "none");
        TuningResult? tuning = null;
        try
        {
            tuning = method == "none" ? null : Tuner.Tune(modes, method, terminal);
        }
        catch (Exception error) when (mayStayUntuned && error is UsageException or NumericalException)
        {
            terminal.Warn(error.Message);
        }

        verify?.Invoke(ScatteringModel.Create(tuning?.Modes ?? modes));
        modes = PlacePlanes(parsed, terminal, table with { Modes = tuning?.Modes ?? modes });
        ScatteringModel model = chosen == "unitary"
            ? ScatteringModel.Create(modes)
            : NonUnitaryModel.Create(modes, chosen == "lambda1" ? LambdaFit.ToCouplings : LambdaFit.ToInputs);
        string kernel = model.Kernel == SweepKernel.PoleSum ? "pole sum" : "product form";
        terminal.Note($"{modes.Count} mode(s), {modes.Ports} port(s), {(modes.LossyPoles.IsEmpty ? "lossless" : "with the lossy poles")}; "
            + $"{kernel} on {Hardware.InstructionSet}.");
        terminal.Warn(model.Warnings);
        return new BuiltModel(Path.GetFileName(Path.TrimEndingDirectorySeparator(input.Path(parsed))), table, tuning, model);
    }

    private ModeSet PlacePlanes(ParseResult parsed, Terminal terminal, ModeTable table)
    {
        ModeSet modes = table.Modes;
        if (parsed.GetValue(fit) is { } path)
        {
            Spectrum data = new DirectData(path, parsed, scale).For(table, terminal);
            modes = ReferencePlanes.FitDelays(modes, data.Frequencies.Span, data.S.Span);
            terminal.Note($"Fitted port delays: {string.Join(", ", modes.PortDelays.ToArray().Select(delay => $"{delay:g6}"))}.");
        }

        if (parsed.GetValue(shift)?.Split(',') is not { } words)
            return modes;
        double[] delays = [.. words.Select(word => NumberText.TryParseReal(word, out double delay) ? delay : double.NaN)];
        return delays.Length == modes.Ports && !delays.Contains(double.NaN)
            ? ReferencePlanes.Shift(modes, delays)
            : throw new UsageException($"--shift takes {modes.Ports} numbers separated by commas, one per port.");
    }
}
