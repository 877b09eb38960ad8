namespace QnmFast.Cli;

/// <summary>A table and the model that came of it.</summary>
/// <param name="Title">The input's name.</param>
/// <param name="Table">The table as read.</param>
/// <param name="Tuning">Its tuning or completion, if it had one.</param>
/// <param name="Modes">
/// The modes after that, with their reference planes: the table's own, and then any added ones.
/// </param>
/// <param name="Model">Their model; with passive loss, its own modes are in the general form.</param>
internal sealed record BuiltModel(
    string Title,
    ModeTable Table,
    TuningResult? Tuning,
    ModeSet Modes,
    ScatteringModel Model)
{
    /// <summary>Whether the model stands for a structure on a band, and will be used nowhere else.</summary>
    public bool IsOfStructure { get; init; }
}

/// <summary>The models of a band's pieces, or the one model of a table.</summary>
/// <param name="Title">The input's name.</param>
/// <param name="Unit">Its frequency unit.</param>
/// <param name="Models">The models.</param>
/// <param name="Error">Their error in S, where it was measured; otherwise zero.</param>
/// <param name="Range">The frequencies to show when none are asked for.</param>
internal sealed record BuiltChain(string Title, string? Unit, ModelChain Models, double Error, FrequencyBand Range)
{
    /// <summary>The reference impedances that S is on, if they are known.</summary>
    public IReadOnlyList<double> References { get; init; } = [];

    /// <summary>The solver that the models were fitted to, if they stand for a structure.</summary>
    public DirectSolver? Solver { get; init; }

    /// <summary>Warns of frequencies at which the table does not claim to hold.</summary>
    public void CheckBand(FrequencyBand used, Terminal terminal)
    {
        if (Models.Band is { } band && !band.ContainsAll([used.From, used.To]))
            terminal.Warn(
                Doubt.OutsideBand,
                $"The table holds from {band} only, and is used from {used}; outside its band, its S is not the "
                + $"device's.");
    }
}

/// <summary>
/// The way from a table to a model that every command shares: read, tune, place the reference planes, add loss, build.
/// </summary>
/// <param name="command">The command that takes the options.</param>
/// <param name="range">Its range of frequencies, if it has one.</param>
/// <param name="makesSpectrum">
/// False for a command that works on the table's own modes, which are then only tuned.
/// </param>
internal sealed class ModelInput(Subcommand command, RangeOptions? range = null, bool makesSpectrum = true)
{
    private readonly Option<string> tune = command.DeclareChoice(
        "--tune",
        $"How to make S symmetric (default: {(makesSpectrum ? Tuner.Complete : "auto")}, or none if the table says "
        + "'reciprocal: false')",
        ["none", .. Tuner.Methods]);

    private readonly Option<string>? samples = makesSpectrum
        ? command.Declare<string>(
            "--samples",
            "DATA",
            "Complete the table against a few direct samples: S, some entries of it, or powers")
        : null;

    private readonly Option<string>? loss = makesSpectrum
        ? command.DeclareChoice(
            "--loss",
            "How lossy poles enter: with no gain, or by the paper's formula (default: passive, unless a pole has gain "
            + "or --tune is none)",
            "passive",
            "paper")
        : null;

    private readonly Option<bool> lossless =
        command.DeclareFlag("--lossless", "Ignore the table's lossy poles, or the structure's loss");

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
    private readonly Option<string> fit =
        command.Declare<string>("--fit-delays", "DATA", "Fit the port delays to direct samples of S");
    private readonly TableInput input = new(command, range);
    private readonly ScaleOptions scale = command.Scale;

    public TableInput Table => input;

    /// <summary>One model, however wide the band.</summary>
    public BuiltModel Build(ParseResult parsed, Terminal terminal, bool mayStayUntuned = false)
    {
        LoadedTables loaded = input.Load(parsed, terminal, Request(parsed, new ModelRequest()));
        BuiltModel built = Build(parsed, terminal, loaded, loaded.Tables[0], mayStayUntuned);
        Describe([built], terminal);
        return built;
    }

    /// <summary>A model for each piece of a structure's band, which is quicker and has no limit on its width.</summary>
    public BuiltChain BuildChain(ParseResult parsed, Terminal terminal, ModelRequest request)
    {
        LoadedTables loaded = input.Load(parsed, terminal, Request(parsed, request));
        BuiltModel[] pieces =
            [.. loaded.Tables.Select(table => Build(parsed, terminal, loaded, table, mayStayUntuned: false))];
        Describe(pieces, terminal);

        // Added modes do not widen the range, and a structure's model may reach a little past the band that was asked
        // for.
        ModeSet Own(BuiltModel piece) => parsed.GetValue(lossless) ? piece.Table.Modes.Lossless() : piece.Table.Modes;
        var usual = new FrequencyBand(
            loaded.IsFitted ? 0 : FrequencyGrid.Range(Own(pieces[0])).From,
            FrequencyGrid.Range(Own(pieces[^1])).To);
        var models = new ModelChain([.. pieces.Select(piece => piece.Model)]);
        return new BuiltChain(pieces[0].Title, pieces[0].Table.Unit, models, loaded.Error, usual)
        {
            References = pieces[0].Table.References,
            Solver = loaded.Solver,
        };
    }

    private static void Describe(BuiltModel[] pieces, Terminal terminal)
    {
        ScatteringModel[] models = [.. pieces.Select(piece => piece.Model)];
        string form = pieces.Any(piece => piece.Modes.IsGeneral) ? "in the general form"
            : pieces[0].Modes.LossyPoles.IsEmpty ? "lossless"
            : models[0].Modes.IsGeneral ? "with passive loss"
            : "with the lossy poles";
        string kernels = string.Join(
            " and ",
            models.Select(model => model.Kernel == SweepKernel.PoleSum ? "pole sum" : "product form").Distinct());
        int count = pieces.Sum(piece => piece.Modes.Count);
        terminal.Note($"{count} mode(s), {models[0].Ports} port(s), {form}; {kernels} on {Hardware.InstructionSet}.");
        IEnumerable<Diagnostic> warnings = models.SelectMany(model => Diagnostic.Of(model.Warnings));
        terminal.Warn(models.Length > 1 ? warnings.Take(1) : warnings);
    }

    /// <summary>
    /// The earlier formula is defined on a structure's true modes, which only the contour search gives.
    /// </summary>
    private ModelRequest Request(ParseResult parsed, ModelRequest request) => request with
    {
        InPieces = request.InPieces && parsed.GetValue(fit) is null,
        Lossless = parsed.GetValue(lossless),
        NeedsContour = parsed.GetValue(formula) is not (null or "unitary"),
        HasSamples = SamplesPath(parsed) is not null,
    };

    private BuiltModel Build(
        ParseResult parsed,
        Terminal terminal,
        LoadedTables loaded,
        ModeTable table,
        bool mayStayUntuned)
    {
        ModeSet modes = parsed.GetValue(lossless) ? table.Modes.Lossless() : table.Modes;
        if (parsed.GetValue(lossless) && modes.IsGeneral && !loaded.IsFitted)
            throw new UsageException(
                "--lossless needs lossless poles, and a table in the general form has only the device's own.");

        if (loaded.IsFitted && SamplesPath(parsed) is not null)
            throw new UsageException(
                "--samples is for tables; a structure's model is already fitted to its direct solution.");
        DirectSamples? data = SamplesPath(parsed) is { } path
            ? new DirectData(path, parsed, scale).AsSamples(ref table, terminal)
            : null;

        // A structure's fit is as reciprocal as the structure, and tuning could only take it away from that.
        PreparationOptions options = loaded.IsFitted ? PreparationOptions.AsWritten : Steps(parsed, table, data);
        ModeSet? onFaces = null;
        options = options with
        {
            MovePlanes = symmetric => PlacePlanes(parsed, terminal, table with { Modes = onFaces = symmetric }),
        };

        PreparedModes prepared;
        try
        {
            prepared = Tuner.Prepare(modes, options, terminal);
        }
        catch (Exception error) when ((onFaces, data, error) is (null, null, ArgumentException or NumericalException))
        {
            string refusal = $"{error.ForUser()} To use the modes untuned, give --tune none.";
            if (!mayStayUntuned)
                throw error is NumericalException ? new NumericalException(refusal) : new UsageException(refusal);
            terminal.Warn(Doubt.NotReciprocal, $"{refusal}");
            prepared = Tuner.Prepare(modes, Untuned(options), terminal);
        }

        // A contour's modes are held against the structure on its own faces.
        PreparationOptions lossOnly = Untuned(options) with { MovePlanes = null };
        loaded.Verify?.Invoke(Create(PreparedModes.Of(onFaces!, lossOnly).Modes, terminal));
        string title = Path.GetFileName(Path.TrimEndingDirectorySeparator(input.Path(parsed)));
        return new BuiltModel(title, table, prepared.Tuning, prepared.Symmetric, ModelOf(parsed, prepared, terminal))
        {
            IsOfStructure = loaded.IsFitted,
        };
    }

    /// <summary>The same loss, for modes that are to stay as they are.</summary>
    private static PreparationOptions Untuned(PreparationOptions options) => options.Symmetry == SymmetryStep.None
        ? options
        : options with { Symmetry = SymmetryStep.TuneIfReciprocal, IsReciprocal = false, Samples = null };

    private PreparationOptions Steps(ParseResult parsed, ModeTable table, DirectSamples? data)
    {
        bool isUnitary = parsed.GetValue(formula) is null or "unitary";
        string? lossName = loss is null ? null : parsed.GetValue(loss);
        if (lossName == "passive" && !isUnitary && !table.Modes.LossyPoles.IsEmpty)
            throw new UsageException("--loss passive goes with the unitary formula only.");

        // The earlier formula is for comparison, and takes the table as it was written.
        PreparationOptions usual = makesSpectrum ? new PreparationOptions() : PreparationOptions.Tuned;
        usual = isUnitary ? usual : usual with { Loss = LossStep.Paper };
        return usual.With(parsed.GetValue(tune)) with
        {
            IsReciprocal = table.IsReciprocal && isUnitary,
            Samples = data,
            Loss = lossName is null ? usual.Loss : Enum.Parse<LossStep>(lossName, ignoreCase: true),
        };
    }

    private ScatteringModel ModelOf(ParseResult parsed, PreparedModes prepared, Terminal terminal)
    {
        if (parsed.GetValue(formula) is not (("lambda1" or "lambda2") and var earlier))
            return Create(prepared.Modes, terminal);
        LambdaFit lambda = earlier == "lambda1" ? LambdaFit.ToCouplings : LambdaFit.ToInputs;
        ScatteringModel model = NonUnitaryModel.Create(prepared.Modes, lambda);
        if (!prepared.Modes.HasGain && SpuriousGain.Over(1 + Gain.Plain, model) is { } gain)
        {
            terminal.Warn(
                Doubt.SpuriousGain, $"The table is passive, yet by this formula S shows {SpuriousGain.InWords(gain)}.");
        }

        return model;
    }

    /// <summary>Only thousands of modes take long enough to watch.</summary>
    private static ScatteringModel Create(ModeSet modes, Terminal terminal) => modes.Count < 2000
        ? ScatteringModel.Create(modes)
        : terminal.WithProgress("Building", run => ScatteringModel.Create(modes, new() { Run = run }));

    private string? SamplesPath(ParseResult parsed) => samples is null ? null : parsed.GetValue(samples);

    private ModeSet PlacePlanes(ParseResult parsed, Terminal terminal, ModeTable table)
    {
        ModeSet modes = table.Modes;
        if (parsed.GetValue(fit) is { } path)
        {
            Spectrum data = new DirectData(path, parsed, scale).Within(table, terminal);
            modes = ReferencePlanes.FitDelays(modes, data.Frequencies.Span, data.S.Span);
            terminal.Note(
                $"Fitted port delays: {string.Join(", ", modes.PortDelays.ToArray().Select(delay => $"{delay:g6}"))}.");
        }

        if (parsed.GetValue(shift)?.Split(',') is not { } words)
            return modes;
        double[] delays =
            [.. words.Select(word => NumberText.TryParseReal(word, out double delay) ? delay : double.NaN)];
        return delays.Length == modes.Ports && !delays.Contains(double.NaN)
            ? ReferencePlanes.Shift(modes, delays)
            : throw new UsageException($"--shift takes {modes.Ports} numbers separated by commas, one per port.");
    }
}
