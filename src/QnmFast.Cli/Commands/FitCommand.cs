namespace QnmFast.Cli;

internal sealed class FitCommand : Subcommand
{
    private const string LeastSquares = "least-squares", Interpolation = "interpolation";

    private readonly Argument<string> path;
    private readonly RangeOptions range;
    private readonly Option<double?> accuracy;
    private readonly Option<long?> next, maxSolves;
    private readonly Option<string> cutoffs, output, method, report;
    private readonly TraceInput input;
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
            "Least squares suits noise and gives passive models; interpolation suits a few clean solves "
            + "(default: by the data)",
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
        input = new TraceInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        int? count = (int?)parsed.GetValue(next);
        var options = new SpectrumFitOptions
        {
            Method = Method(parsed),
            Range = range.Of(parsed),
            Accuracy = parsed.GetValue(accuracy),
            Cutoffs = parsed.GetFrequencies(cutoffs),
            MaxSolves = (int?)parsed.GetValue(maxSolves),
            LeastSquares = measurement.Settings(parsed),
            Resonator = measurement.Setup(parsed),
        };
        TableOptions reading = input.Of(parsed);

        // A wrong name for the plot is refused before the work.
        _ = plot.Path(parsed);
        string file = parsed.GetRequiredValue(path);
        Spectrum data = SpectrumFit.Read(file, reading, planned: count is null ? null : options.Range, terminal);
        if (count is not null && SpectrumFit.Next(data, count.Value, options, terminal) is [_, ..] wanted)
        {
            terminal.Print(string.Join('\n', wanted.Select(NumberText.Format)));
            return;
        }

        var fit = new SpectrumFit(data, options, terminal);
        if (parsed.GetValue(report) is { } json)
            terminal.Print(fit.Report.ToJson(terminal.Axis), json);
        if (count is null || parsed.GetValue(output) is not null)
            terminal.WriteTable(fit.Table, parsed.GetValue(output));
        string title = Path.GetFileName(file);
        plot.Draw(parsed, () =>
            FitPlot.Draw(title, data, terminal.Axis, fit.Table.Modes, plot.Entries(parsed, data.Ports)));
    }

    /// <summary>The method that the flags name or imply, even where a flag only repeats its default.</summary>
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
}
