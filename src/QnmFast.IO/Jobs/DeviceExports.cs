using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace QnmFast.IO;

/// <summary>The other forms that a device or a filter is written in.</summary>
public static class DeviceExports
{
    /// <summary>A SPICE subcircuit, with each port against node 0.</summary>
    /// <param name="device">The device.</param>
    /// <param name="name">The subcircuit's name.</param>
    /// <param name="reference">The ohms that S is on; by default the table's, or 50.</param>
    public static string ToSpice(this Device device, string name, double? reference = null)
    {
        Job job = device.Job;
        SpiceNetlist.CheckName(name);
        BuiltModel built = device.Build();
        ModeTable table = built.Table;
        CircuitModel.CheckPorts(table);
        double hertzPerUnit = job.HertzPerUnit(table.Unit) ?? throw new ArgumentException(
            $"A circuit works in seconds, and these frequencies are not in hertz. {Job.ScaleAdvice}");
        CircuitModel circuit = job.Stage("Fitting", run => CircuitModel.Of(built.Model, run));
        double[] delays = [.. circuit.Model.Modes.PortDelays];
        if (delays.Any(delay => delay < 0))
        {
            string shifts = string.Join(',', delays.Select(delay => NumberText.Format(Math.Max(0, -delay))));
            throw new ArgumentException(
                $"No circuit has a negative port delay. "
                + $"--shift {shifts} moves the reference planes out to the device.");
        }

        IReadOnlyList<double>? references = table.References.Count > 0 ? table.References : null;
        if (reference is { } ohms)
        {
            if (table.References.Any(own => own != ohms))
            {
                string stated = Spectrum.InOhms(table.References);
                job.Warn(
                    Doubt.ReferenceRelabelled,
                    $"The table is on {stated}, so the same S on {ohms} Ω is another network.");
            }

            references = [.. Enumerable.Repeat(ohms, table.Modes.Ports)];
        }

        string text = SpiceNetlist.Of(circuit.Model, name, hertzPerUnit, references);
        job.Report(circuit.Warnings);
        return text;
    }

    /// <summary>The real system x′ = Ax + Bu, y = Cx + Du as JSON, with time in 1/unit.</summary>
    public static string ToStateSpace(this ScatteringModel model, string? unit, Job job)
    {
        StateSpace system = TimeDomain.ToStateSpace(RealModel(model, job));
        static JsonArray Rows(ReadOnlyMemory<double> matrix, int columns) =>
            new([.. matrix.ToArray().Chunk(columns).Select(Report.List)]);
        if (system.PortDelays.Span.ContainsAnyExcept(0))
        {
            job.Note(
                Remark.LeftOut,
                $"The matrices leave out the port delays: delay each port's input and output by its own.");
        }

        return Report.TextOf(new JsonObject
        {
            ["unit"] = unit,
            ["A"] = Rows(system.A, system.States),
            ["B"] = Rows(system.B, system.Ports),
            ["C"] = Rows(system.C, system.States),
            ["D"] = Rows(system.D, system.Ports),
            ["port_delays"] = Report.List(system.PortDelays.ToArray()),
        });
    }

    /// <summary>The background C = S̄⁻¹S at a file's direct samples of S.</summary>
    /// <param name="device">The device.</param>
    /// <param name="path">The samples.</param>
    /// <param name="maxQ">The modes under this Q are background; null for those that the table marks.</param>
    /// <param name="stream">Takes C as a spectrum's CSV.</param>
    public static void WriteBackground(this Device device, string path, double? maxQ, Stream stream)
    {
        BuiltModel built = device.Build();
        Spectrum data = new DirectData(path, device.Job).Within(built.Table);
        if (data.IsPartial)
            throw new InputException(path, 0, "C = S̄⁻¹S needs every entry of S.");
        var c = new Complex[data.S.Length];
        Background.FromSamples(built.Model.Modes, data.Frequencies.Span, data.S.Span, c, maxQ);
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Complex, double>(c.AsSpan());
        new CsvSpectrumWriter(stream, data.Ports).Write(data.Frequencies.Span, values);
    }

    /// <summary>One part of the split S = S̄·C, as a table.</summary>
    /// <param name="device">The device.</param>
    /// <param name="method">How the low-Q modes make C.</param>
    /// <param name="maxQ">The modes under this Q are background; null for those that the table marks.</param>
    /// <param name="part">Picks the part.</param>
    public static ModeTable Split(
        this Device device, SplitMethod method, double? maxQ, Func<BackgroundSplit, ModeSet> part)
    {
        BuiltModel built = device.Build();
        if (built.Model.Modes.Background.IsEmpty && maxQ is null)
            throw new ArgumentException("The table has no background column; give --max-q.");
        ModeSet modes = part(Background.Split(built.Model.Modes, method, maxQ));
        if (modes.Count == 0)
            throw new ArgumentException("That part holds no modes; choose another --max-q.");

        // The parts are not symmetric by themselves, so a later sweep must not tune them.
        return built.Table with { Modes = modes, IsReciprocal = false };
    }

    /// <summary>A textbook filter's table.</summary>
    /// <param name="filter">The filter, whose centre and bandwidth are numbers in the next two units.</param>
    /// <param name="centerUnit">Such as GHz or nm; null for the table's.</param>
    /// <param name="bandwidthUnit">Likewise; null for a fraction of the centre.</param>
    /// <param name="unit">The table's unit, or a bare centre's unit of length.</param>
    /// <param name="job">Hears of doubts.</param>
    /// <param name="zeros">Its transmission zeros; bare ones are in the centre's unit.</param>
    public static ModeTable ToTable(
        this StandardFilter filter,
        string? centerUnit,
        string? bandwidthUnit,
        string? unit,
        Job job,
        params IEnumerable<SpectralValue> zeros)
    {
        if (LengthUnit.Canonical(unit) is { } length)
            (centerUnit, unit) = (centerUnit ?? length, FrequencyUnit.ForPoles(length));
        unit ??= centerUnit is null ? null : FrequencyUnit.ForPoles(centerUnit);
        double? hertzPerUnit = FrequencyUnit.InHertz(unit);
        SpectralValue center = new(filter.Center, centerUnit), width = new(filter.Bandwidth, bandwidthUnit);
        double middle = center.Frequency(hertzPerUnit);
        double fraction = bandwidthUnit is null ? width.Number : width.Width(hertzPerUnit, middle) / middle;
        if (fraction >= 2)
        {
            job.Warn(
                Doubt.WideFilter,
                $"The band is {fraction} times as wide as its centre; --bandwidth is a fraction, so 5% is 0.05.");
        }

        double Place(SpectralValue at) => new SpectralValue(at.Number, at.Unit ?? centerUnit).Frequency(hertzPerUnit);
        double[] blocked = [.. zeros.Select(Place)];
        ModeSet modes = (filter with { Center = middle, Bandwidth = fraction, Zeros = blocked }).ToModes();
        return new ModeTable(modes) { Unit = unit, Axis = center.Axis(hertzPerUnit) };
    }

    /// <summary>A fitted table has no mirror modes, and without them no real system has its S.</summary>
    private static ScatteringModel RealModel(ScatteringModel model, Job job)
    {
        if (model.Modes.Band is not { } band)
            return model;
        job.Warn(
            Doubt.OutsideBand,
            $"The system gives the device's S from {band} only; elsewhere it is stable, but need not be passive.");
        if (model.Modes.Mirror)
            return model;

        (ModeSet mirrored, Peak error) = MirroredTable.Of(model.Modes);
        Phrase change = $"Adding mirror modes changed S by up to {error.Value:g2}, at {Phrase.At(error.Frequency, 9)}.";
        bool isSlight = error.Value <= new FitOptions().Accuracy;
        job.Report(isSlight ? new Diagnostic(Remark.Converted, change) : new Diagnostic(Doubt.Refitted, change));
        return ScatteringModel.Create(mirrored);
    }
}
