using System.Text.RegularExpressions;
using QnmFast.Structures;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>Makes a design's target from a table, a spectrum or a study's measures, in a device's own unit.</summary>
public sealed partial class TargetReader
{
    /// <summary>A structure in a unit of length under this many metres is spoken of in wavelengths.</summary>
    private const double OpticalUnit = 1e-5;

    /// <summary>A longer spectrum would take longer to fit for its modes than to design to.</summary>
    private const int MostPointsForModes = 5000;

    private readonly string? unit;
    private readonly Func<FrequencyBand, int> portsIn;
    private readonly Job job;
    private readonly double? hertzPerUnit;
    private JsonInput? tolerances;

    /// <summary>For a solver or a family, with the unit of its frequencies if that is known.</summary>
    public TargetReader(string? unit, int ports, Job job)
        : this(unit, _ => ports, job)
    {
    }

    /// <summary>For a structure.</summary>
    public TargetReader(Structure structure, Job job)
        : this(StructureFile.UnitOf(structure), band => DirectSolver.PortsOf(structure, band), job)
    {
    }

    private TargetReader(string? unit, Func<FrequencyBand, int> portsIn, Job job)
    {
        ArgumentNullException.ThrowIfNull(job);
        (this.unit, this.portsIn, this.job) = (unit, portsIn, job);
        hertzPerUnit = job.HertzPerUnit(unit);
    }

    /// <summary>Reads any of the three. A structure or a family stands for its table on the options' range.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="band">The part of a table or a spectrum that counts; null for all.</param>
    public DesignTarget Read(string path, DeviceOptions options, FrequencyBand? band)
    {
        var file = new Device(path, options, job);
        if (HoldsMeasures(file))
            return OfMeasures(file.Text, band);
        file = file.IsStructure ? file : new Device(path, options with { Range = new() }, job);
        SpectralAxis? typed = job.Axis;
        if (file.TryReadSpectrum() is { } spectrum)
            return OfSpectrum(new DirectData(path, job, spectrum with { Notes = [], Warnings = [] }), band);
        DesignTarget target = Of(file.ReadTable(), band);
        job.Axis = typed ?? job.Axis;
        return target;
    }

    /// <summary>Reads the JSON of a study's <c>grid</c> and <c>measure</c>.</summary>
    public DesignTarget Parse(string json) => OfMeasures(TextFile.Of("the target", json), band: null);

    /// <summary>A table's modes.</summary>
    public DesignTarget Of(ModeTable table, FrequencyBand? band) => DesignTarget.OfModes(ModesOf(table), band);

    /// <summary>The tolerances under <c>vary</c>, in the measures that were read last.</summary>
    /// <exception cref="ArgumentException">There are none.</exception>
    public IReadOnlyList<Tolerance> ReadTolerances() => tolerances?.List() is [_, ..] entries
        ? [.. entries.Select(entry => VariationJson.ReadTolerance(entry, hertzPerUnit))]
        : throw new ArgumentException(
            "A robust design needs a .json target with a study's \"grid\" and \"measure\", "
            + "and tolerances under \"vary\".");

    internal static bool HoldsMeasures(Device file) => file.IsStructure && file.Text.Lines.Exists(MeasureKey().IsMatch);

    /// <summary>The modes in the device's unit. From here on, the job speaks as the table does.</summary>
    internal ModeSet ModesOf(ModeTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (hertzPerUnit is null && FrequencyUnit.IsHertz(table.Unit))
        {
            job.Warn(
                Doubt.UnitAssumed,
                $"The target is in {table.Unit}, so the thicknesses are taken in units of c/(1 {table.Unit}).");
        }

        job.Axis = hertzPerUnit is { } hertz && table.HertzPerUnit is not null
            ? FrequencyUnit.Axis(table.Axis?.Unit ?? OpticalLength() ?? table.Unit!, hertz)
            : null;
        return table.ModesIn(hertzPerUnit);
    }

    [GeneratedRegex("""(^|[{,])\s*"measure"\s*:""")]
    private static partial Regex MeasureKey();

    private string? OpticalLength() =>
        unit is ['c', '/', .. var length] && LengthUnit.Parse(length) is < OpticalUnit and double metres
            ? LengthUnit.Named(metres)
            : null;

    /// <summary>A whole study will do as a target, so its other keys are let pass.</summary>
    private DesignTarget OfMeasures(TextFile file, FrequencyBand? band)
    {
        JsonInput root = JsonInput.Parse(file).WithKeys(StudyFile.Keys);
        if (band is not null)
            throw new ArgumentException($"{file.Path} has its own grid, so it takes no band.");
        (double[] grid, job.Axis) = StudyFile.ReadGrid(root["grid"], hertzPerUnit);
        ModeTable Table(JsonInput name)
        {
            var table = ModeTable.Read(Path.Combine(Path.GetDirectoryName(file.Path) ?? "", name.Text()));
            job.Report(Diagnostic.Join(table.Notes, table.Warnings));
            return table;
        }

        int ports = portsIn(new FrequencyBand(grid.Min(), grid.Max()));
        var reader = new MeasureJson(grid, hertzPerUnit, ports, Table);
        Measure[] measures = [.. root["measure"].List().Select(each => reader.Read(each).Measure)];
        tolerances = root.Optional("vary");
        return root["measure"].Build(() => DesignTarget.OfMeasures(grid, measures));
    }

    /// <summary>The power of every entry that the data has. Its phases depend on its reference planes.</summary>
    private DesignTarget OfSpectrum(DirectData data, FrequencyBand? band)
    {
        int ports = portsIn(band ?? data.BandIn(unit));
        Spectrum all = data.For(ports, unit, references: []);
        Spectrum part = band is { } wanted ? data.Within(all, wanted) : all;
        double Power(int point, int entry)
        {
            int i = point * ports * ports + entry;
            Complex s = part.S.Span[i];
            return Complex.IsFinite(s) || part.Power.IsEmpty ? Math.Pow(s.Magnitude, 2) : part.Power.Span[i];
        }

        int[] known = [.. Enumerable.Range(0, ports * ports).Where(entry => double.IsFinite(Power(0, entry)))];
        IEnumerable<int> points = Enumerable.Range(0, part.Frequencies.Length);
        return DesignTarget.OfPower(
            part.Frequencies.Span,
            [.. known.Select(entry => new PortPair(entry / ports, entry % ports))],
            [.. points.SelectMany(point => known.Select(entry => Power(point, entry)))],
            part.IsPartial || part.Frequencies.Length > MostPointsForModes ? null : ModesOf(part));
    }

    /// <summary>Null if the spectrum has no clear modes. The power alone then has to lead the search.</summary>
    private ModeSet? ModesOf(Spectrum spectrum)
    {
        DataFit Fit(RunOptions run) =>
            DataFit.Of(spectrum.Frequencies.Span, spectrum.S.Span, spectrum.Ports, options: null, run);
        try
        {
            return job.Stage("Fitting", Fit).Modes;
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            return null;
        }
    }
}
