namespace QnmFast.Cli;

internal sealed class MapCommand : Subcommand
{
    private readonly FamilyInput input;
    private readonly Option<long?> points;
    private readonly Option<string> output, quantity;
    private readonly PlotOptions plot;

    public MapCommand()
        : base(
            "map",
            "Compute S over one or more parameters and over frequency, from a few hundred solves.",
            "examples/notch.json --vary angle=0:10:101 --from 0.58 --to 0.7 -o map.csv --plot map.png")
    {
        input = new FamilyInput(this, "STRUCTURE", "A structure or a family, as JSON");
        points = DeclareCount(
            "--points", $"The number of even frequencies (default: {DeviceSweeps.DefaultPoints})", most: 10_000_000);
        output = DeclareOutput("Write here, not to standard output: .csv, .npz, .npy, .png or .svg");
        plot = new PlotOptions(this);
        quantity = DeclareChoice("--quantity", "What to write (default: s)", SpectrumOutput.Quantities);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        bool isImage = Chart.IsImage(path);
        string[] images = [.. new[] { isImage ? path : null, plot.Path(parsed) }.OfType<string>()];
        FamilyMap.CheckName(isImage ? null : path);
        Device device = input.Open(parsed, terminal);
        SpectrumQuantity wanted = parsed.GetChoice<SpectrumQuantity>(quantity) ?? SpectrumQuantity.S;
        var map = new FamilyMap(device, input.Vary(parsed), parsed.GetValue(points), wanted);

        // A plot shows one entry: the transmission, unless another is named.
        int[] entries = plot.Entries(parsed, map.Ports);
        int entry = plot.NamesEntries(parsed) ? entries[0] : map.Ports / 2 * map.Ports;
        terminal.IsWritingData = path is null;
        if (!isImage)
            terminal.Write(path, stream => map.Write(stream, path));
        foreach (string image in images)
        {
            using Chart chart = FamilyPlots.Map(device.Title, map, wanted, entry);
            chart.Save(image);
        }
    }
}
