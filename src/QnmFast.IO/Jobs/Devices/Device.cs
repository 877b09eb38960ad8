using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>
/// A device in a file: a mode table, a Palace folder, a Meep log, a structure or a spectrum. Each method does what one
/// of the command line's commands does, and tells the job what it assumed and doubts.
/// </summary>
public sealed class Device
{
    /// <summary>Tuning is cubic in the number of modes, so a longer table is checked as it stands.</summary>
    private const int MostModesToTune = 100;

    private TextFile? alreadyRead;
    private Structure? structure;

    /// <summary>Nothing is read yet.</summary>
    public Device(string path, DeviceOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(job);
        (FilePath, Options, Job) = (path, options, job);
    }

    /// <summary>The file's name.</summary>
    public string Title => Path.GetFileName(Path.TrimEndingDirectorySeparator(FilePath));

    /// <summary>Whether the file is a structure or a family of one, which its extension tells.</summary>
    public bool IsStructure => NamesStructure(FilePath);

    internal static bool NamesStructure(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    /// <summary>The family, if the file holds one.</summary>
    public FamilyFile? SavedFamily =>
        IsStructure && FamilyFile.Recognizes(Text) ? field ??= FamilyFile.Read(Text) : null;

    internal string FilePath { get; }

    internal DeviceOptions Options { get; }

    internal Job Job { get; }

    internal TextFile Text => alreadyRead ??= TextFile.Open(FilePath);

    /// <summary>The structure, with its parameters set.</summary>
    public Structure ReadStructure()
    {
        if (SavedFamily is not null)
            throw new ArgumentException($"{FilePath} is a family, and this needs the structure that it was made from.");
        structure ??= StructureFile.Set(StructureFile.Read(Text, TextFile.Open), Options.Settings);
        Job.Protect(StructureFile.FilesOf(structure));
        return structure;
    }

    /// <summary>The spectrum, if the file holds one; otherwise null. A pipe is read only once.</summary>
    public Spectrum? TryReadSpectrum()
    {
        if (Spectrum.IsNumPy(FilePath))
            return Job.Report(Spectrum.Read(FilePath, Options.Reading));
        if (IsStructure || PalaceFolder.Of(FilePath) is not null)
            return null;
        using var text = TextStream.Open(FilePath);
        bool namesColumnsOfModes = Options.Reading.Columns.Count > 0 && LoneTrace.Recognizes(text.Head);
        if (!namesColumnsOfModes && Spectrum.Recognizes(text.Head))
            return Job.Report(Spectrum.Read(text, Options.Reading));
        alreadyRead = text.Whole();
        return null;
    }

    /// <summary>The table as it stands; for a structure, the one that gives its S on the band.</summary>
    public ModeTable ReadTable() => Load(new ModelRequest()).Tables[0];

    /// <summary>The table with a symmetric S: by default tuned, or completed if there are samples.</summary>
    public ModeTable Tune()
    {
        ModeTable table = ReadTable();
        PreparationOptions asked = Options.Preparation;
        bool isNamed = asked.Symmetry is SymmetryStep.Complete or SymmetryStep.Tune;
        if (!table.IsReciprocal && !isNamed)
            throw new ArgumentException("The table says 'reciprocal: false'. To tune it anyway, name a --method.");
        DirectSamples? samples = DirectData.Samples(Options.SamplesPath, ref table, Job);
        SymmetryStep usual = samples is null ? SymmetryStep.Tune : SymmetryStep.Complete;
        PreparationOptions steps = PreparationOptions.AsWritten with
        {
            Symmetry = isNamed ? asked.Symmetry : usual,
            Tuning = asked.Tuning,
            Samples = samples,
        };
        return table with { Modes = ModelBuilder.Prepare(table.Modes, steps, Job).Modes, IsReciprocal = true };
    }

    /// <summary>A structure's table on a band; or, if the range has only an upper end, every mode under it.</summary>
    /// <param name="keep">Takes the table before it is held against the structure, which may take long.</param>
    public void FindModes(Action<ModeTable> keep)
    {
        ArgumentNullException.ThrowIfNull(keep);
        LoadedTables found = SavedFamily is null ? new StructureModes(this, Options.Range.Unit).Find() : Load(new());
        ModeTable table = found.Tables[0];
        keep(table);
        if (found.Verify is not { } verify)
            return;
        bool isTuned = table.IsReciprocal && table.Modes.Count <= MostModesToTune;
        verify(ScatteringModel.Create(isTuned ? Completion.Complete(table.Modes).Modes : table.Modes));
    }

    /// <summary>Reads, tunes, places the reference planes, adds the loss, and builds one model.</summary>
    public BuiltModel Build() => new ModelBuilder(this).Build();

    internal LoadedTables Load(ModelRequest request)
    {
        if (IsStructure)
        {
            if (Options.Background is not null)
                throw new ArgumentException("--direct is for tables; a structure's layers decide its background.");
            if (SavedFamily is not null)
                return AtSettings().Table(inTypedUnit: true);
            string? typed = Options.Range.Unit ?? Options.ModesTo?.Unit;
            return (request.Data is { } data ? new StructureModes(this, data) : new(this, typed)).For(request);
        }

        RefuseStructureOptions(usesRange: request.Band is not null);
        ModeTable table = alreadyRead is null
            ? ModeTable.Read(FilePath, Options.Reading)
            : ModeTableReader.Read(alreadyRead, Options.Reading);
        table = Options.Background is { } background ? Backgrounds.Apply(background, table) : table;

        Job.Axis = table.Axis;
        Options.Range.In(table.Unit, Job);
        if (table.Axis is { } axis && Options.Range.Bare is > 0 and double bare)
        {
            Job.Warn(
                Doubt.BareNumber,
                $"The table is in wavelengths, but a bare number is a frequency in {table.Unit}; "
                + $"{bare}{axis.Unit} is a wavelength.");
        }

        Job.Report(table.Notes);
        Job.Report((Options.SamplesPath is null ? table : table.WithKnownBackground()).Warnings);
        return new LoadedTables([table]);
    }

    /// <summary>A saved family at the values that are set.</summary>
    internal DeviceFamily AtSettings()
    {
        if (Options.Lossless || Options.ModesTo is not null || Options.MaxDecay is not null)
            throw new ArgumentException("--lossless, --modes-to and --max-decay need the structure, not its family.");
        return new DeviceFamily(this, [], needsSteps: false);
    }

    /// <summary>A band or a setting that is only for structures would be ignored with any other input.</summary>
    internal void RefuseStructureOptions(bool usesRange)
    {
        if (Options.Settings.Count > 0)
            throw new ArgumentException($"--set is for a structure's parameters, and {FilePath} is no structure.");
        if (!usesRange && Options.Range.IsGiven)
        {
            throw new ArgumentException(
                $"Here {Options.Range.Names} give a structure's band, and {FilePath} is no structure.");
        }
    }
}
