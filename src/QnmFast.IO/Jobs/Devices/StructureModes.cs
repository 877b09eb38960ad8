using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>A device's structure in the unit that suits its user, and the two ways from it to modes.</summary>
internal sealed class StructureModes
{
    /// <summary>A single frequency is widened by this share, since a fit needs a band.</summary>
    private const double NarrowestBand = 1e-7;

    /// <summary>A search's model is trusted to this share of its reach, past which modes are missing.</summary>
    private const double TrustedReach = 0.8;

    private readonly DeviceOptions options;
    private readonly Job job;

    /// <summary>In the frequency unit that goes with a typed one.</summary>
    public StructureModes(Device device, string? typed)
        : this(typed is null ? null : FrequencyUnit.ForPoles(typed), device)
    {
    }

    /// <summary>In the unit of some data.</summary>
    public StructureModes(Device device, DirectData data)
        : this(data.Unit, device)
    {
    }

    private StructureModes(string? unit, Device device)
    {
        (options, job) = (device.Options, device.Job);
        Structure = device.ReadStructure();
        Unit = StructureFile.UnitOf(Structure);
        if (Structure.Options.LengthUnit is not null && FrequencyUnit.InHertz(unit) is { } hertz)
            (Structure, Unit) = (Structure.InUnit(FrequencyUnit.SpeedOfLight / hertz), unit!);
        else if (options.Range.Bare is { } bare)
            job.Report(BareNumbers.Warnings(Structure, bare));
    }

    public Structure Structure { get; }

    public string Unit { get; }

    public DirectSolver SolverFor(Structure structure, FrequencyBand band) =>
        job.Stage("Refining", run => DirectSolver.ForBand(structure, band, options.Solver, run));

    /// <summary>The tables of a model. The earlier formula needs true modes, which only a search gives.</summary>
    public LoadedTables For(ModelRequest request)
    {
        double? reach = job.Frequency(options.ModesTo, Unit);
        FrequencyBand? stated = request.Band is { } own ? own(Unit) : options.Range.Stated(Unit, job);
        if (stated is null && reach > 0)
        {
            SpectralRange ends = options.Range.In(Unit, job);
            double lowest = ends.Axis?.IsWavelength == true ? 0 : ends.Band(new(0, double.MaxValue)).From;
            stated = ends.Band(new FrequencyBand(0, Math.Max(TrustedReach * reach.Value, lowest)));
        }

        FrequencyBand band = stated ?? throw new ArgumentException(
            $"A structure has modes without end; give a band with {options.Range.Names}, or search up to --modes-to.");
        if (reach is not null || options.EarlierFormula is not null || options.MaxDecay is not null)
            return Search(band, reach ?? ModeFinder.ReachFor(Structure, band.To));
        return Fit(options.Lossless ? Structure.Lossless() : Structure, band, new() { OneTable = !request.InPieces });
    }

    /// <summary>One table of the range; without a start, of every frequency under its end's.</summary>
    public LoadedTables Find()
    {
        TypedRange typed = options.Range;
        SpectralRange range = typed.In(Unit, job);
        double last = typed.To?.Number ?? throw new ArgumentException($"Give {typed.Prefix}to, where the modes end.");
        bool isUnderWavelength = typed.From is null && range.Axis?.IsWavelength == true;
        FrequencyBand band = isUnderWavelength ? new(0, range.Axis!.Frequency(last)) : range.Band(default);
        return typed.From is null || options.MaxDecay is not null
            ? Search(band, reach: band.To)
            : Fit(Structure, band, new BandOptions { OneTable = true, ConfirmCount = true });
    }

    private LoadedTables Fit(Structure structure, FrequencyBand band, BandOptions fitting)
    {
        double slack = NarrowestBand * (band.To == 0 ? 1 : Math.Abs(band.To));
        if (band.Width < slack)
            band = new FrequencyBand(band.From == 0 ? 0 : band.From - slack, band.To + slack);
        fitting = fitting with { Solver = options.Solver };
        if (options.Accuracy is { } accuracy)
            fitting = fitting with { Accuracy = accuracy };

        BandModes found = job.Stage("Solving", run => BandModes.Find(structure, band, fitting, run));
        FitResult result = found.Result;
        job.Report(result.Diagnostics);
        return new LoadedTables(TablesOf(result)) { Error = result.Error, Solver = found.Solver };
    }

    /// <summary>Every mode from zero frequency to the reach, for a model that is wanted on a band.</summary>
    private LoadedTables Search(FrequencyBand band, double reach)
    {
        ModeFinder.CheckSearchable(Structure);
        if (options.Accuracy is not null)
            throw new ArgumentException("--accuracy is for fitted modes; the contour search cannot promise one.");
        DirectSolver direct = SolverFor(Structure.Lossless(), band);
        var settled = new SolverOptions { Harmonics = direct.Harmonics };
        double? depth = job.Width(options.MaxDecay, Unit, band.To);
        FoundModes found = job.Stage("Finding modes", run => ModeFinder.Find(Structure, reach, depth, settled, run));

        string count = found.IsCountConfirmed ? "; a second count of that region agrees" : "";
        job.Note(Remark.Found, $"Found {found.Modes.Count} modes up to {Phrase.At(reach)}{direct.InHarmonics}{count}.");
        job.Report(found.Notes);
        job.Report(Diagnostic.Of(direct.Warnings).UnionBy(Diagnostic.Of(found.Warnings), each => each.Message));
        if (found.Modes.Count == 0)
        {
            throw new ArgumentException(
                "Without its loss the structure has no modes there; "
                + "search further or deeper, or fit a band with --from.");
        }

        return new LoadedTables(TablesOf(found.Result))
        {
            Verify = model => ContourCheck.Run(model, Structure, found.Harmonics, band, job),
        };
    }

    private ModeTable[] TablesOf(FitResult result) =>
        [.. ModeTable.Of(result, Unit).Select(table => table with { Axis = job.Axis })];
}
