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
            "Write a table that gives a stack's or grating's S on a band; or, without --from, every mode in a region.",
            "examples/grating.json --from 0.005 --to 0.66 -o modes.csv")
    {
        path = DeclareFile("STRUCTURE", "A structure, as JSON");
        range = new RangeOptions(this, "The lowest frequency of the band", "The highest frequency, in c/length", needsTo: true);
        output = DeclareOutput("Write the table here, not to standard output");
        input = new StructureInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Structure structure = StructureFile.Read(parsed.GetRequiredValue(path));
        FrequencyBand band = range.Stated(parsed)!.Value;
        LoadedTables found = range.From(parsed) is null || input.AsksForContour(parsed)
            ? input.Search(parsed, terminal, structure, band, reach: band.To)
            : input.Fit(parsed, terminal, structure, band, new BandOptions { OneTable = true, ConfirmCount = true });
        terminal.WriteTable(found.Tables[0], parsed.GetValue(output));
        found.Verify?.Invoke(ScatteringModel.Create(AsSwept(found.Tables[0])));
    }

    private static ModeSet AsSwept(ModeTable table) =>
        table.IsReciprocal && table.Modes.Count <= MostModesToTune ? Completion.Complete(table.Modes).Modes : table.Modes;
}
