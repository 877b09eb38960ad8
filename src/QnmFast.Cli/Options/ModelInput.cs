namespace QnmFast.Cli;

/// <summary>A table as read, its tuning if it was tuned, and the model that came of it.</summary>
internal sealed record BuiltModel(string Title, ModeTable Table, TuningResult? Tuning, ScatteringModel Model);

/// <summary>The models of a band's pieces, or the one model of a table.</summary>
/// <param name="Title">The input's name.</param>
/// <param name="Unit">Its frequency unit.</param>
/// <param name="Models">The models.</param>
/// <param name="Error">Their error in S, where it was measured; otherwise zero.</param>
internal sealed record BuiltChain(string Title, string? Unit, ModelChain Models, double Error)
{
    /// <summary>Warns of frequencies at which the table does not claim to hold.</summary>
    public void CheckBand(FrequencyBand used, Terminal terminal)
    {
        if (Models.Band is { } band && !band.ContainsAll([used.From, used.To]))
            terminal.Warn($"The table holds from {band} only, and is used from {used}; outside its band, its S is not the device's.");
    }
}

/// <summary>The way from a table to a model that every command shares: read, tune, place the reference planes, build.</summary>
internal sealed class ModelInput(Subcommand command, RangeOptions? range = null)
{
    private readonly Option<string> tune = command.DeclareChoice(
        "--tune", "How to make S symmetric (default: auto, or none if the table says 'reciprocal: false')", ["none", .. Tuner.Methods]);

    private readonly Option<bool> lossless = command.DeclareFlag("--lossless", "Ignore the table's lossy poles, or the structure's loss");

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
    private readonly TableInput input = new(command, range);
    private readonly ScaleOptions scale = command.Scale;

    /// <summary>One model, however wide the band.</summary>
    public BuiltModel Build(ParseResult parsed, Terminal terminal, bool mayStayUntuned = false)
    {
        LoadedTables loaded = input.Load(parsed, terminal, Request(parsed, new ModelRequest()));
        BuiltModel built = Build(parsed, terminal, loaded, loaded.Tables[0], mayStayUntuned);
        Describe([built.Model], terminal);
        return built;
    }

    /// <summary>A model for each piece of a structure's band, which is quicker and has no limit on its width.</summary>
    public BuiltChain BuildChain(ParseResult parsed, Terminal terminal, ModelRequest request)
    {
        LoadedTables loaded = input.Load(parsed, terminal, Request(parsed, request));
        BuiltModel[] pieces = [.. loaded.Tables.Select(table => Build(parsed, terminal, loaded, table, mayStayUntuned: false))];
        ScatteringModel[] models = [.. pieces.Select(piece => piece.Model)];
        Describe(models, terminal);
        return new BuiltChain(pieces[0].Title, pieces[0].Table.Unit, new ModelChain(models), loaded.Error);
    }

    private static void Describe(ScatteringModel[] models, Terminal terminal)
    {
        string form = models.Any(model => model.Modes.IsGeneral) ? "in the general form"
            : models[0].Modes.LossyPoles.IsEmpty ? "lossless"
            : "with the lossy poles";
        string kernels = string.Join(" and ", models.Select(model => model.Kernel == SweepKernel.PoleSum ? "pole sum" : "product form").Distinct());
        terminal.Note($"{models.Sum(model => model.Modes.Count)} mode(s), {models[0].Ports} port(s), {form}; {kernels} on {Hardware.InstructionSet}.");
        terminal.Warn(models.SelectMany(model => model.Warnings).Take(1));
    }

    /// <summary>The earlier formula is defined on a structure's true modes, which only the contour search gives.</summary>
    private ModelRequest Request(ParseResult parsed, ModelRequest request) => request with
    {
        InPieces = request.InPieces && parsed.GetValue(fit) is null,
        Lossless = parsed.GetValue(lossless),
        NeedsContour = parsed.GetValue(formula) is not (null or "unitary"),
    };

    private BuiltModel Build(ParseResult parsed, Terminal terminal, LoadedTables loaded, ModeTable table, bool mayStayUntuned)
    {
        ModeSet modes = parsed.GetValue(lossless) ? table.Modes.Lossless() : table.Modes;
        if (parsed.GetValue(lossless) && modes.IsGeneral && !loaded.IsFitted)
            throw new UsageException("--lossless needs lossless poles, and a table in the general form has only the device's own.");

        // A structure's fit is as reciprocal as the structure, and tuning could only take it away from that.
        string chosen = parsed.GetValue(formula) ?? "unitary";
        bool tunesByDefault = table.IsReciprocal && chosen == "unitary" && !modes.IsGeneral;
        string method = loaded.IsFitted ? "none" : parsed.GetValue(tune) ?? (tunesByDefault ? "auto" : "none");
        TuningResult? tuning = null;
        try
        {
            tuning = method == "none" ? null : Tuner.Tune(modes, method, terminal);
        }
        catch (Exception error) when (mayStayUntuned && error is UsageException or NumericalException)
        {
            terminal.Warn(error.Message);
        }

        loaded.Verify?.Invoke(ScatteringModel.Create(tuning?.Modes ?? modes));
        modes = PlacePlanes(parsed, terminal, table with { Modes = tuning?.Modes ?? modes });
        ScatteringModel model = chosen == "unitary"
            ? ScatteringModel.Create(modes)
            : NonUnitaryModel.Create(modes, chosen == "lambda1" ? LambdaFit.ToCouplings : LambdaFit.ToInputs);
        return new BuiltModel(Path.GetFileName(Path.TrimEndingDirectorySeparator(input.Path(parsed))), table, tuning, model);
    }

    private ModeSet PlacePlanes(ParseResult parsed, Terminal terminal, ModeTable table)
    {
        ModeSet modes = table.Modes;
        if (parsed.GetValue(fit) is { } path)
        {
            Spectrum data = new DirectData(path, parsed, scale).Within(table, terminal);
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
