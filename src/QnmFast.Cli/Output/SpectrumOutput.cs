namespace QnmFast.Cli;

/// <summary>The output options of a spectrum.</summary>
internal sealed class SpectrumOutput(Subcommand command, bool hasDelays = true)
{
    public static readonly string[] Quantities =
        ["s", "power", "db", "phase", "absorption", "delay", "orders", "layers"];

    private readonly Option<string> output =
        command.DeclareOutput($"Write here, not to standard output: {SpectrumSweep.Extensions}");
    private readonly PlotOptions plot = new(command);
    private readonly Option<string> quantity = command.DeclareChoice(
        "--quantity",
        "What to write (default: s)",
        [.. Quantities.Where(name => hasDelays || name != "delay")]);
    private readonly Option<string> version = command.DeclareChoice(
        "--touchstone",
        "The Touchstone version (default: 1, or 2 for .ts and for ports of different impedances)",
        "1",
        "2");
    private readonly Option<string> format =
        command.DeclareChoice("--format", "Touchstone's number format (default: ri)", "ri", "ma", "db");
    private readonly Option<double?> reference = command.DeclareNumber(
        "--reference",
        "OHMS",
        "The impedance that S is on, as a Touchstone file names it; S is not changed (default: the input's, or 50)");
    private readonly Option<string> renormalize = command.Declare<string>(
        "--renormalize", "OHMS,…", "Move S to these reference impedances: one for all ports, or one for each");

    public string? Path(ParseResult parsed) => parsed.GetValue(output);

    public SpectrumFileOptions Of(ParseResult parsed) => new()
    {
        Quantity = parsed.GetChoice<SpectrumQuantity>(quantity) ?? SpectrumQuantity.S,
        TouchstoneVersion = parsed.GetValue(version) is { } number ? int.Parse(number, null) : null,
        Format = parsed.GetChoice<TouchstoneFormat>(format) ?? TouchstoneFormat.RI,
        Reference = parsed.GetValue(reference),
        Renormalize = parsed.GetNumbers(renormalize),
    };

    public void Write(ParseResult parsed, Terminal terminal, SpectrumSweep sweep)
    {
        string? path = Path(parsed);
        bool isImage = Chart.IsImage(path);
        using var files = new OutputFiles();
        StreamedPlot Plot(string image)
        {
            Stream stream = files.Open(image);
            int[] entries = plot.Entries(parsed, sweep.Ports);
            return StreamedPlot.Of(sweep, Of(parsed).Quantity, entries, chart => chart.Save(image, stream));
        }

        ISpectrumWriter[] plots = [.. new[] { isImage ? path : null, plot.Path(parsed) }.OfType<string>().Select(Plot)];
        terminal.IsWritingData = path is null;
        sweep.Write(path is null ? terminal.Data : isImage ? null : files.Open(path), path, plots);
        files.Commit();
    }
}
