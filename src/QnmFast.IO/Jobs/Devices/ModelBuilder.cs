namespace QnmFast.IO;

/// <summary>The way from a table to a model: tune, place the reference planes, add the loss, and build.</summary>
/// <param name="device">The device.</param>
/// <param name="mayStayUntuned">Whether a table that cannot be tuned gets a warning, and not an error.</param>
internal sealed class ModelBuilder(Device device, bool mayStayUntuned = false)
{
    /// <summary>Only so many modes take long enough to watch.</summary>
    private const int ManyModes = 2000;

    private readonly DeviceOptions options = device.Options;
    private readonly Job job = device.Job;

    /// <summary>Prepares a table, and says what that did.</summary>
    public static PreparedModes Prepare(ModeSet modes, PreparationOptions steps, Job job)
    {
        PreparedModes prepared = job.Stage("Preparing", run => PreparedModes.Of(modes, steps, run));
        job.Report(Diagnostic.Join(prepared.Notes, prepared.Warnings));
        return prepared;
    }

    /// <summary>One model, however wide the band.</summary>
    public BuiltModel Build() => BuildEach(device.Load(new ModelRequest()))[0];

    public BuiltChain BuildChain(ModelRequest request)
    {
        LoadedTables loaded = device.Load(request with { InPieces = request.InPieces && options.DelaysPath is null });
        BuiltModel[] pieces = BuildEach(loaded);

        // Added modes do not widen the range, and a structure's model may reach a little past its band.
        (double From, double To) Own(BuiltModel piece) => FrequencyGrid.Range(ModesOf(piece.Table));
        var usual = new FrequencyBand(loaded.IsFitted ? 0 : Own(pieces[0]).From, Own(pieces[^1]).To);
        var models = new ModelChain([.. pieces.Select(piece => piece.Model)]);
        return new BuiltChain(pieces[0].Table, models, usual, loaded.Error, loaded.Solver);
    }

    /// <summary>The same loss, for modes that are to stay as they are.</summary>
    private static PreparationOptions Untuned(PreparationOptions steps) => steps.Symmetry == SymmetryStep.None
        ? steps
        : steps with { Symmetry = SymmetryStep.TuneIfReciprocal, IsReciprocal = false, Samples = null };

    private ModeSet ModesOf(ModeTable table) => options.Lossless ? table.Modes.Lossless() : table.Modes;

    private BuiltModel[] BuildEach(LoadedTables loaded)
    {
        if (loaded.IsFitted && options.SamplesPath is not null)
            throw new ArgumentException("--samples is for tables; a structure's model is already fitted.");
        if (options.Lossless && !loaded.IsFitted && loaded.Tables[0].Modes.IsGeneral)
        {
            throw new ArgumentException(
                "--lossless needs lossless poles, and a table in the general form has only the device's own.");
        }

        BuiltModel[] pieces = Array.ConvertAll(loaded.Tables, table => Build(table, loaded));
        ScatteringModel[] models = Array.ConvertAll(pieces, piece => piece.Model);
        string form = pieces.Any(piece => piece.Modes.IsGeneral) ? "in the general form"
            : pieces[0].Modes.LossyPoles.IsEmpty ? "lossless"
            : models[0].Modes.IsGeneral ? "with passive loss"
            : "with the lossy poles";
        static string KernelOf(ScatteringModel model) =>
            model.Kernel == SweepKernel.PoleSum ? "pole sum" : "product form";
        string kernels = string.Join(" and ", models.Select(KernelOf).Distinct());
        job.Note(
            Remark.Method,
            $"{pieces.Sum(piece => piece.Modes.Count)} mode(s), {models[0].Ports} port(s), {form}; "
            + $"{kernels} on {Hardware.InstructionSet}.");
        IEnumerable<Diagnostic> warnings = models.SelectMany(model => Diagnostic.Of(model.Warnings));
        job.Report(models.Length > 1 ? warnings.Take(1) : warnings);
        return pieces;
    }

    private BuiltModel Build(ModeTable table, LoadedTables loaded)
    {
        ModeSet modes = ModesOf(table);
        DirectSamples? samples = DirectData.Samples(options.SamplesPath, ref table, job);

        // A structure's fit is as reciprocal as the structure, and tuning could only take it away from that.
        ModeSet? onFaces = null;
        PreparationOptions steps = (loaded.IsFitted ? PreparationOptions.AsWritten : Steps(table, samples)) with
        {
            MovePlanes = symmetric => PlacePlanes(table with { Modes = onFaces = symmetric }),
        };

        bool IsTuningAlone() => onFaces is null && samples is null;
        PreparedModes prepared;
        try
        {
            prepared = Prepare(modes, steps, job);
        }
        catch (Exception error) when (error is ArgumentException or NumericalException && IsTuningAlone())
        {
            Phrase refusal = $"{error.ForUser()} To use the modes untuned, give --tune none.";
            if (!mayStayUntuned)
                throw error is NumericalException ? new NumericalException(refusal) : ErrorText.Refusal(refusal);
            job.Warn(Doubt.NotReciprocal, refusal);
            prepared = Prepare(modes, Untuned(steps), job);
        }

        // A contour's modes are held against the structure on its own faces.
        loaded.Verify?.Invoke(Create(PreparedModes.Of(onFaces!, Untuned(steps) with { MovePlanes = null }).Modes));
        return new BuiltModel(table, prepared, ModelOf(prepared.Modes), loaded.IsFitted);
    }

    /// <summary>The earlier formula is for comparison, and takes the table as it was written.</summary>
    private PreparationOptions Steps(ModeTable table, DirectSamples? samples)
    {
        PreparationOptions steps = options.Preparation with { IsReciprocal = table.IsReciprocal, Samples = samples };
        if (options.EarlierFormula is null)
            return steps;
        if (steps.Loss == LossStep.Passive && !table.Modes.LossyPoles.IsEmpty)
            throw new ArgumentException("--loss passive goes with the unitary formula only.");
        return steps with { IsReciprocal = false, Loss = LossStep.Paper };
    }

    private ScatteringModel ModelOf(ModeSet modes)
    {
        if (options.EarlierFormula is not { } lambda)
            return Create(modes);
        ScatteringModel model = NonUnitaryModel.Create(modes, lambda);
        if (!modes.HasGain && SpuriousGain.Over(1 + Gain.Plain, model) is { } gain)
        {
            job.Warn(
                Doubt.SpuriousGain, $"The table is passive, yet by this formula S shows {SpuriousGain.InWords(gain)}.");
        }

        return model;
    }

    private ScatteringModel Create(ModeSet modes) => modes.Count < ManyModes
        ? ScatteringModel.Create(modes)
        : job.Stage("Building", run => ScatteringModel.Create(modes, new() { Run = run }));

    private ModeSet PlacePlanes(ModeTable table)
    {
        ModeSet modes = table.Modes;
        if (options.DelaysPath is { } path)
        {
            Spectrum data = new DirectData(path, job).Within(table);
            modes = ReferencePlanes.FitDelays(modes, data.Frequencies.Span, data.S.Span);
            IEnumerable<string> delays = modes.PortDelays.ToArray().Select(delay => Invariant($"{delay:g6}"));
            job.Note(Remark.Found, $"Fitted port delays: {string.Join(", ", delays)}.");
        }

        if (options.Shift is not { } shift)
            return modes;
        return shift.Count == modes.Ports && shift.All(double.IsFinite)
            ? ReferencePlanes.Shift(modes, [.. shift])
            : throw new ArgumentException($"--shift takes {modes.Ports} numbers separated by commas, one per port.");
    }
}
