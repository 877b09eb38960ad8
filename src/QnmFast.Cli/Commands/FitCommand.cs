namespace QnmFast.Cli;

internal sealed class FitCommand : Subcommand
{
    private const string LeastSquares = "least-squares", Interpolation = "interpolation";

    private readonly Argument<string> path;
    private readonly RangeOptions range;
    private readonly Option<double?> accuracy;
    private readonly Option<long?> next, maxSolves;
    private readonly Option<string> cutoffs, convention, unit, output, method, report;
    private readonly MeasurementOptions measurement;
    private readonly PlotOptions plot;

    public FitCommand()
        : base(
            "fit",
            "Fit a table to measured or simulated S, with each resonance's Q; or say where to solve next.",
            "examples/filter.s2p -o modes.csv --plot fit.png")
    {
        path = DeclareFile(
            "DATA",
            "The samples, in any order (.sNp, .ts, .csv, .npz, or one trace). With --next there need be none yet");
        output = DeclareOutput(
            "Write the table here, not to standard output; with --next, once there is nothing left to solve");
        plot = new PlotOptions(this);
        report = Declare<string>(
            "--report", "FILE", "Also write the errors and the resonances of a least-squares fit as JSON");
        range = new RangeOptions(
            this, "Where the band starts (default: with the data)", "Where it ends (default: with the data)");
        accuracy = DeclareNumber(
            "--accuracy",
            "E",
            "The error in S at which to stop: the rms of least squares, or else the largest (default: 1e-6)");
        method = DeclareChoice(
            "--method",
            "Least squares suits noise and gives passive models; interpolation suits a few clean solves (default: by "
            + "the data)",
            LeastSquares,
            Interpolation);
        measurement = new MeasurementOptions(this);
        next = DeclareCount(
            "--next", "Print this many frequencies to solve next, or none when the fit is confirmed", most: 10_000);
        maxSolves = DeclareCount(
            "--max-solves",
            "With --next: ask for no more once there are this many samples (default: 1000)",
            most: 1 << 30);
        cutoffs = Declare<string>(
            "--cutoffs", "F1,F2,…", "Where a diffraction order or a waveguide's mode starts to carry power");
        convention = DeclareChoice(
            "--convention",
            "The time convention of CSV or NumPy data: exp(−iωt) or exp(+jωt)",
            "physics",
            "engineering");
        unit = Declare<string>("--unit", "UNIT", "The frequency unit of data that states none, such as GHz");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        int? count = (int?)parsed.GetValue(next);
        FitMethod chosen = Method(parsed);
        _ = plot.Path(parsed);
        Spectrum data = Read(parsed, terminal, mayBeEmpty: count is not null);
        FrequencyBand band = Band(parsed, data);
        FitOptions options = Settings(parsed, data.Unit);
        if (count is not null)
        {
            double[] wanted =
                BandFit.NextFrequencies(data.Frequencies.Span, data.S.Span, data.Ports, count.Value, band, options);
            if (wanted.Length > 0)
            {
                terminal.Note(
                    $"After {data.Frequencies.Length} sample(s) the fit is not confirmed; solve at these, add them, "
                    + "and ask again.");
                terminal.Print(
                    string.Join('\n', wanted.Select(f => NumberText.Format(SpectralAxis.Spoken?.Position(f) ?? f))));
                return;
            }
        }

        var settings = new DataFitOptions
        {
            Method = chosen,
            Band = band,
            Interpolation = options,
            LeastSquares = measurement.Settings(parsed),
            ForCircuit = data.References.Count > 0 && parsed.GetValue(accuracy) is null,
        };
        DataFit fit = terminal.WithProgress(
            "Fitting",
            run => DataFit.Of(data.Frequencies.Span, data.S.Span, data.Ports, settings, run));
        if (fit.Note is not null)
            terminal.Note(fit.Note);
        ModeTable table = fit.Measured is { } measured
            ? Report(measured, data, parsed, terminal)
            : Report(fit.Interpolated!, data, terminal);
        table = table with { References = data.PortImpedances.IsEmpty ? data.References : [] };
        if (count is null || parsed.GetValue(output) is not null)
            terminal.WriteTable(table, parsed.GetValue(output));
        string title = Path.GetFileName(parsed.GetRequiredValue(path));
        plot.Draw(parsed, () => FitPlot.Draw(title, data, table.Modes, plot.Entries(parsed, data.Ports)));
    }

    private static ModeTable Report(BandFit fit, Spectrum data, Terminal terminal)
    {
        terminal.Note(FitReport.Notes(fit, $"{fit.Solves} samples"));
        terminal.Warn(fit.Warnings);
        return FitReport.Tables(fit, data.Unit)[0];
    }

    private ModeTable Report(MeasuredFit fit, Spectrum data, ParseResult parsed, Terminal terminal)
    {
        ResonatorSetup? setup = measurement.Setup(parsed);
        var findings = new MeasurementReport(fit, data.Unit, setup);
        terminal.Note(findings.Notes());
        terminal.Warn(findings.Warnings());
        if (parsed.GetValue(report) is { } file)
            terminal.WriteJson(file, findings.ToJson());
        return new ModeTable(fit.Modes)
        {
            Unit = data.Unit,
            Axis = SpectralAxis.Spoken,
            IsReciprocal = fit.IsReciprocal,
            IsTransmittedTrace = data.Ports == 1 && setup is not (null or ResonatorSetup.Reflection),
        };
    }

    /// <summary>The method that the options name or imply.</summary>
    private FitMethod Method(ParseResult parsed)
    {
        string? stated = parsed.GetValue(method);
        string? Implying(params Option[] options) =>
            Array.Find(options, option => parsed.GetResult(option) is not null)?.Name;
        string? forNoise = stated == LeastSquares
            ? $"--method {stated}"
            : measurement.Given(parsed) ?? Implying(report);
        string? forSolves = stated == Interpolation ? $"--method {stated}" : Implying(next, cutoffs);
        if (forNoise is not null && forSolves is not null)
            throw new UsageException(
                $"{forNoise} is for least squares and {forSolves} for interpolation; give only one of them.");
        if (forNoise is not null)
            return FitMethod.LeastSquares;
        return forSolves is null ? FitMethod.Auto : FitMethod.Interpolation;
    }

    /// <summary>A loop starts with no file, or with only its header.</summary>
    private static bool HasNoSamples(string file)
    {
        if (!Path.Exists(PhysicalPath.ToOpen(file)) || Spectrum.IsNumPy(file))
            return !Path.Exists(PhysicalPath.ToOpen(file));
        using var lines = LineReader.Open(file, sample: 0);
        while (lines.Next() is { } line)
        {
            if (line.TrimStart(' ', '\t', '"', '+', '-', '.') is [>= '0' and <= '9', ..])
                return false;
        }

        return true;
    }

    private Spectrum Read(ParseResult parsed, Terminal terminal, bool mayBeEmpty)
    {
        string file = parsed.GetRequiredValue(path);
        if (mayBeEmpty && range.HasFrom(parsed) && range.HasTo(parsed) && HasNoSamples(file))
            return new Spectrum(default, default, Ports: 1)
            {
                Unit = range.Unit(parsed) is { } typed ? FrequencyUnit.ForPoles(typed) : null,
            };

        var settings = new TableOptions
        {
            Unit = parsed.GetValue(unit),
            Convention = parsed.GetValue(convention) is { } stated
                ? Enum.Parse<TimeConvention>(stated, ignoreCase: true)
                : null,
        };
        return terminal.Report(Spectrum.Read(file, settings));
    }

    private FrequencyBand Band(ParseResult parsed, Spectrum data)
    {
        double[] frequencies = [.. data.Frequencies.Span];
        var whole = new FrequencyBand(frequencies.DefaultIfEmpty().Min(), frequencies.DefaultIfEmpty().Max());
        SpectralAxis.Spoken = data.Axis;
        FrequencyBand band = range.In(parsed, data.Unit).Band(whole);
        return band.From < band.To
            ? band
            : throw new UsageException($"A single frequency is no band; give {range.Names}.");
    }

    private FitOptions Settings(ParseResult parsed, string? dataUnit)
    {
        var usual = new FitOptions();
        double Cutoff(string word) => SpectralValue.TryParse(word, out SpectralValue cutoff)
            ? Scale.Frequency(parsed, cutoff, dataUnit)!.Value
            : throw new UsageException($"--cutoffs takes numbers separated by commas, not {TextFile.Quote(word)}.");
        return usual with
        {
            Accuracy = parsed.GetValue(accuracy) ?? usual.Accuracy,
            MaxSolves = (int?)parsed.GetValue(maxSolves) ?? usual.MaxSolves,
            Cutoffs = parsed.GetValue(cutoffs)?.Split(',').Select(Cutoff).ToArray(),
        };
    }
}
