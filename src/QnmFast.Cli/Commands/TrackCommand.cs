namespace QnmFast.Cli;

internal sealed class TrackCommand : Subcommand
{
    private readonly FamilyInput input;
    private readonly Option<string> output;
    private readonly PlotOptions plot;

    public TrackCommand()
        : base(
            "track",
            "Follow each resonance's frequency and Q along a parameter.",
            "examples/notch.json --vary angle=0:3:61 --from 0.6 --to 0.68 -o modes.csv --plot q.png")
    {
        input = new FamilyInput(this, "STRUCTURE", "A structure or a family, as JSON");
        output = DeclareOutput("Write the rows here as CSV, not to standard output");
        plot = new PlotOptions(this, choosesEntries: false);
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        if (input.Vary(parsed) is not [string vary])
            throw new UsageException("A track follows one parameter; give the others their values with --set.");
        string? image = plot.Path(parsed);
        Device device = input.Open(parsed, terminal);
        var track = new FamilyTrack(device, vary);
        terminal.Write(parsed.GetValue(output), track.Write);
        if (image is not null)
            FamilyPlots.SaveTrack(device.Title, track, image);
    }
}
