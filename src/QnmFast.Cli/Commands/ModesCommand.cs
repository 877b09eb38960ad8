namespace QnmFast.Cli;

internal sealed class ModesCommand : Subcommand
{
    /// <summary>Tuning is cubic in the number of modes, so a longer table is checked as it stands.</summary>
    private const int MostModesToTune = 100;

    private readonly Argument<string> path;
    private readonly RangeOptions range;
    private readonly Option<string> output;
    private readonly StructureInput input;

    public ModesCommand()
        : base(
            "modes",
            "Write a table that gives a structure's S on a band; or, without --from, every mode in a region.",
            "examples/grating.json --from 0.005 --to 0.66 -o modes.csv")
    {
        path = DeclareFile("STRUCTURE", "A structure, as JSON");
        range = new RangeOptions(
            this, "Where the band starts", "Where it ends; a bare number is a frequency in c/length", needsTo: true);
        output = DeclareOutput("Write the table here, not to standard output");
        input = new StructureInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Read(parsed, terminal, parsed.GetRequiredValue(path), range);
        FrequencyBand band = range.HasFrom(parsed)
            ? range.Stated(parsed, device.Unit)!.Value
            : range.UpTo(parsed, device.Unit);
        LoadedTables found = !range.HasFrom(parsed) || input.AsksForContour(parsed)
            ? input.Search(parsed, terminal, device, band, reach: band.To)
            : input.Fit(parsed, terminal, device, band, new BandOptions { OneTable = true, ConfirmCount = true });
        terminal.WriteTable(found.Tables[0], parsed.GetValue(output));
        found.Verify?.Invoke(ScatteringModel.Create(AsSwept(found.Tables[0])));
    }

    private static ModeSet AsSwept(ModeTable table) =>
        table.IsReciprocal && table.Modes.Count <= MostModesToTune
            ? Completion.Complete(table.Modes).Modes
            : table.Modes;
}
