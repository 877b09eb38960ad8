using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A device's spectrum over its range: from its modes, solved directly, or as it is stored.</summary>
public static class DeviceSweeps
{
    /// <summary>The points of a direct sweep that states none.</summary>
    public const int DefaultPoints = 501;

    /// <summary>A pulse's spectrum is nothing past this many standard deviations.</summary>
    private const double PulseReach = 6;

    /// <summary>An entry under this many times the model's error has no digit of level or phase.</summary>
    private const double OverTheFloor = 10;

    private const int FloorProbes = 257;

    /// <summary>From the device's modes. A structure's band is fitted in pieces, and so may be of any width.</summary>
    /// <param name="device">The device.</param>
    /// <param name="points">The number of even points; null for a grid that resolves every mode.</param>
    /// <param name="file">What is written.</param>
    /// <param name="pulseWidth">For delays, the standard deviation of a Gaussian pulse's power spectrum.</param>
    public static SpectrumSweep Sweep(
        this Device device, long? points, SpectrumFileOptions file, SpectralValue? pulseWidth = null)
    {
        (Job job, TypedRange range) = (device.Job, device.Options.Range);
        if (pulseWidth is { } width && !(width.Number > 0 && file.Quantity == SpectrumQuantity.Delay))
            throw new ArgumentException("--pulse-width must be positive, and goes with --quantity delay.");
        bool movesPlanes = device.Options.Shift is not null || device.Options.DelaysPath is not null;
        if (device.NeedsDirectSolves(file.Quantity))
            return device.Simulate(points, file);
        if (device.SavedFamily is not null && pulseWidth is null && !movesPlanes)
        {
            DeviceFamily family = device.AtSettings();
            return new(device.Title, family.Following([], file.Quantity), family.GridOf(points), file, job);
        }

        double? Pulse(FrequencyBand band, string? unit) => job.Width(pulseWidth, unit, band.Center);
        FrequencyBand WithPulse(FrequencyBand band, string? unit) =>
            Pulse(band, unit) * PulseReach is { } reach ? new FrequencyBand(band.From - reach, band.To + reach) : band;

        BuiltChain built = new ModelBuilder(device).BuildChain(new ModelRequest
        {
            Band = unit => range.Stated(unit, job) is { } band ? WithPulse(band, unit) : null,
            InPieces = pulseWidth is null,
        });
        string? unit = built.Table.Unit;
        var grid = Grid.For(built, range, points, job);
        built.CheckBand(WithPulse(grid.Band, unit), job);
        if (built is { Solver: null, Models.Band: null } && device.Options.SamplesPath is null)
            NoteLastMode(built.Table.Modes, grid.Band, job);
        if (built.Solver is { } solver)
        {
            if (file.Quantity is SpectrumQuantity.DB or SpectrumQuantity.Phase or SpectrumQuantity.Delay)
                WarnOfFloor(built, grid.Band, job);
            job.Report(grid.FringeWarnings(solver.Structure));
            if (solver.HasStrayPower && file.Quantity == SpectrumQuantity.Absorption)
            {
                job.Note(Remark.Method, WhyAbsorptionIsSolved);
                return Solved(device, unit, solver, grid, file);
            }
        }

        var source = SpectrumSource.Of(unit, built.Models, job.Run, Pulse(grid.Band, unit));
        return new SpectrumSweep(device.Title, source with { References = built.Table.References }, grid, file, job);
    }

    /// <summary>By a direct solve of a structure at each of so many even points.</summary>
    public static SpectrumSweep Simulate(this Device device, long? points, SpectrumFileOptions file)
    {
        (Job job, TypedRange range) = (device.Job, device.Options.Range);
        var read = new StructureModes(device, range.Unit);
        file.Quantity.CheckFor(read.Structure);
        var grid = Grid.Uniform(range.In(read.Unit, job), default, points ?? DefaultPoints, job);
        Structure structure = device.Options.Lossless ? read.Structure.Lossless() : read.Structure;
        DirectSolver solver = read.SolverFor(structure, grid.Band);
        if (solver.Harmonics > 1)
            job.Note(Remark.Method, $"Solving{solver.InHarmonics} on {Lapack.Name} LAPACK.");
        job.Report(solver.Notes);
        job.Report(file.Quantity.Concerning(Diagnostic.Of(solver.Warnings)));
        job.Report(grid.FringeWarnings(read.Structure));
        return Solved(device, read.Unit, solver, grid, file);
    }

    /// <summary>The stored spectrum, on its way to a file of a given name; null if the device is no spectrum.</summary>
    public static SpectrumSweep? TryConvert(this Device device, string? path, SpectrumFileOptions file)
    {
        if (device.TryReadSpectrum() is not { } data)
            return null;
        device.RefuseStructureOptions(usesRange: false);
        return SpectrumSweep.Of(data, device.Title, path, file, device.Job);
    }

    internal static Phrase WhyAbsorptionIsSolved =>
        $"Power also leaves by waves that are no port, so the absorption is solved for directly.";

    /// <summary>Whether the device is a structure whose modes cannot give a quantity, which is then said.</summary>
    internal static bool NeedsDirectSolves(this Device device, SpectrumQuantity quantity)
    {
        if (!device.IsStructure || device.SavedFamily is not null)
            return false;
        Structure structure = device.ReadStructure();
        quantity.CheckFor(structure);
        if (!quantity.IsFlow() && !structure.IsIncoherent)
            return false;
        if (device.Options.Range.To is null)
            throw new ArgumentException($"A structure needs a band; give {device.Options.Range.Names}.");
        string reason = structure.IsIncoherent ? "An incoherent structure has no modes" : "Modes give only S";
        device.Job.Note(Remark.Method, $"{reason}, so each point is solved directly.");
        return true;
    }

    private static SpectrumSweep Solved(
        Device device, string? unit, DirectSolver solver, Grid grid, SpectrumFileOptions file)
    {
        IReadOnlyList<string> said = solver.SolveWarnings;
        return new SpectrumSweep(device.Title, SpectrumSource.Of(unit, solver, device.Job.Run), grid, file, device.Job)
        {
            Afterwards = () => Diagnostic.Of(solver.SolveWarnings).ExceptBy(said, each => each.Message),
        };
    }

    /// <summary>Nothing in a table tells whether the device has more modes, as a real one does.</summary>
    private static void NoteLastMode(ModeSet modes, FrequencyBand swept, Job job)
    {
        bool IsOwn(Complex _, int n) => modes.Background.IsEmpty || !modes.Background[n];
        double last = modes.Poles.ToArray().Where(IsOwn).Select(pole => pole.Real).DefaultIfEmpty(double.NaN).Max();
        if (!(swept.To > last))
            return;
        job.Note(
            Remark.Accuracy,
            $"The table's last mode is at {Phrase.At(last)}. If the device has more, S is wrong past it and rough "
            + $"near it, and only --samples can show by how much.");
    }

    /// <summary>A fit's error is absolute, so an entry that stays near it, as in a deep stop band, is lost.</summary>
    private static void WarnOfFloor(BuiltChain built, FrequencyBand band, Job job)
    {
        int entries = built.Models.Ports * built.Models.Ports;
        double[] f = FrequencyGrid.Uniform(band.From, band.To, FloorProbes);
        var s = new Complex[f.Length * entries];
        built.Models.Sweep(f, s, null);
        bool IsLost(int index) => s[index].Magnitude < OverTheFloor * built.Error;
        int first = Enumerable.Range(0, s.Length - entries).FirstOrDefault(i => IsLost(i) && IsLost(i + entries), -1);
        if (first < 0)
            return;
        string entry = PortLabels.Pairs(built.Models.Ports)[first % entries];
        job.Warn(
            Doubt.UnderErrorFloor,
            $"From about {Phrase.At(f[first / entries])}, "
            + $"|S{entry}| is as small as the model's error of {built.Error:g2}, "
            + $"so its level, phase and delay mean nothing there. Lower --accuracy, or use simulate.");
    }
}
