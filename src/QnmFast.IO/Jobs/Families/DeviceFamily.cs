using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A device's family over some ranges: built from its structure, or as it was saved.</summary>
internal sealed class DeviceFamily : IMapSource
{
    private readonly Device device;

    /// <param name="device">A structure or a family.</param>
    /// <param name="vary">The ranges as they were typed.</param>
    /// <param name="needsSteps">Whether each has its number of steps.</param>
    /// <param name="maxSolves">The limit on solves, if it is not the usual one.</param>
    public DeviceFamily(Device device, IReadOnlyList<string> vary, bool needsSteps, int? maxSolves = null)
    {
        this.device = device;
        if (!device.IsStructure)
            throw new ArgumentException($"{device.FilePath} is no structure and no family, which are .json.");
        if (device.SavedFamily is { } saved)
        {
            ParameterText text = TextOf(saved);
            File = saved;
            Varied = [.. vary.Select(each => text.Range(each, needsSteps))];
            Values = [.. saved.Nominal];
            foreach ((string name, double value) in device.Options.Settings.Select(text.Setting))
                Values[IndexOf(name)] = value;
            Band = Typed.Band(Family.Band);
            Family.CheckBand([Band.From, Band.To]);
            device.Job.Report(Diagnostic.Join(Family.Notes, saved.Warnings));
        }
        else
        {
            Structure structure = device.ReadStructure();
            Varied = [.. vary.Select(each => ParameterText.Of(structure).Range(each, needsSteps))];
            File = Build(device.Options.Lossless ? structure.Lossless() : structure, maxSolves);
            Values = [.. File.Nominal];
            Band = Family.Band;
        }

        if (Varied.CountBy(each => each.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new ArgumentException($"{repeated} is varied twice.");
        Family.CheckInside(At(Varied.Select(each => each.First)));
        Family.CheckInside(At(Varied.Select(each => each.Last)));
    }

    public FamilyFile File { get; }

    public Family Family => File.Family;

    public TypedSteps[] Varied { get; }

    /// <summary>The value of each of the family's parameters that is not varied.</summary>
    public double[] Values { get; }

    /// <summary>The frequencies that were asked for.</summary>
    public FrequencyBand Band { get; }

    public SpectralRange Typed => device.Options.Range.In(File.Unit, device.Job);

    /// <summary>The unit that the user's poles are in, and what a frequency of the family is in it.</summary>
    public (string? Unit, double Factor) PoleUnit =>
        device.Options.Range.Unit is { } typed && FrequencyUnit.ForPoles(typed) is var unit
            ? (unit, device.Job.HertzPerUnit(File.Unit)!.Value / FrequencyUnit.InHertz(unit)!.Value)
            : (File.Unit, 1);

    /// <summary>Whether power may leave by waves that are no port, so that S does not tell the absorption.</summary>
    public bool HasStrayPower => Diagnostic.Of(File.Warnings).Any(StrayPower.IsTheCause);

    public int IndexOf(string name) => IndexIn(Family, name);

    /// <summary>All parameters, with these values of the varied ones.</summary>
    public double[] At(IEnumerable<double> varied)
    {
        double[] all = [.. Values];
        foreach ((TypedSteps steps, double value) in Varied.Zip(varied))
            all[IndexOf(steps.Name)] = value;
        return all;
    }

    /// <summary>So many even points of the band; or else a grid that resolves the lines at the set values.</summary>
    public Grid GridOf(long? points)
    {
        if (points is { } count)
            return EvenGrid(count);
        SpectralRange range = Typed;
        IEnumerable<Complex> poles = Family.Resonances(Values).Select(line => line.Pole);
        double[] frequencies = FrequencyGrid.Resolving(
            poles.Where(pole => -pole.Imaginary >= Family.NarrowestDecay), Band, Band.Width / 1000, stepsToPole: 8);
        return Grid.Of(range.Axis?.IsWavelength == true ? [.. frequencies.Reverse()] : frequencies, range.Axis);
    }

    public Grid EvenGrid(long points) => Grid.Uniform(Typed, Family.Band, points, device.Job);

    public SpectrumSource Following(double[] varied, SpectrumQuantity quantity)
    {
        if (quantity == SpectrumQuantity.Absorption && HasStrayPower)
        {
            throw new ArgumentException(
                "Power also leaves by waves that are no port, so a family does not know the absorption; use simulate.");
        }

        return new(
            File.Unit,
            Family.Ports,
            (f, s) => Family.Sweep(At(varied), f, s),
            (f, delays) => Family.GroupDelay(At(varied), f, delays));
    }

    /// <summary>The table at the set values.</summary>
    public LoadedTables Table(bool inTypedUnit)
    {
        Family.CheckInside(Values);
        FitResult fit = device.Job.Stage("Fitting", run => Family.Modes(Values, run));
        device.Job.Report(fit.Diagnostics.ExceptBy(device.Job.Diagnostics.Select(d => d.Code), each => each.Code));
        ModeTable table = ModeTable.Of(fit, File.Unit)[0];
        if (inTypedUnit && PoleUnit.Unit != File.Unit)
        {
            table = table with { Modes = table.ModesIn(FrequencyUnit.InHertz(PoleUnit.Unit)), Unit = PoleUnit.Unit };
            device.Options.Range.In(table.Unit, device.Job);
        }

        return new LoadedTables([table with { Axis = device.Job.Axis }]) { Error = fit.Error };
    }

    private static int IndexIn(Family family, string name)
    {
        string[] names = [.. family.Parameters.Select(range => range.Name)];
        return Array.IndexOf(names, name) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"The family has no parameter {UserText.Quote(name)}, only {UserText.Few(names)}.");
    }

    private static ParameterText TextOf(FamilyFile saved)
    {
        double? metres = saved.Unit is ['c', '/', .. var length] ? LengthUnit.Parse(length) : null;
        return new ParameterText(name => IndexIn(saved.Family, name) >= 0 && metres is not null, metres);
    }

    private FamilyFile Build(Structure structure, int? maxSolves)
    {
        (DeviceOptions options, Job job) = (device.Options, device.Job);
        string unit = StructureFile.UnitOf(structure);
        if (options.Range.Bare is { } bare)
            job.Report(BareNumbers.Warnings(structure, bare));
        if (Varied.Length == 0)
            throw new ArgumentException("Give a parameter and its range with --vary.");
        FrequencyBand band = options.Range.Stated(unit, job)
            ?? throw new ArgumentException($"A structure's family needs a band; give {options.Range.Names}.");
        band = Family.BandHolding(band);
        var usual = new FamilyOptions();
        var fitting = new FamilyOptions
        {
            Accuracy = options.Accuracy ?? usual.Accuracy,
            MaxSolves = maxSolves ?? usual.MaxSolves,
        };
        ParameterRange[] ranges = [.. Varied.Select(each => each.Range)];
        StructureFamily built =
            job.Stage("Solving", run => StructureFamily.Of(structure, band, ranges, options.Solver, fitting, run));
        job.Report(Diagnostic.Join(built.Notes, built.Warnings));
        return new FamilyFile(built.Family)
        {
            Unit = unit,
            Nominal = [.. ranges.Select(range => structure.ParameterTable.Find(range.Name).Value)],
            Warnings = Diagnostic.AsLines(Diagnostic.Of(built.Warnings).Select(each => each.In(job.Axis))),
        };
    }
}
