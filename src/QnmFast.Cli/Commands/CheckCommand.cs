namespace QnmFast.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly Option<bool> json;
    private readonly Option<string> plot;
    private readonly ModelInput input;

    public CheckCommand()
        : base(
            "check",
            "Report a table's unitarity, symmetry, passivity and conditioning; or describe and draw a structure.",
            "examples/grating.csv")
    {
        json = DeclareFlag("--json", "Write the report as JSON");
        plot = Declare<string>("--plot", "FILE", "For a structure: draw its layers and a section, as .png or .svg");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        string? image = parsed.GetValue(plot) is { } given ? Chart.Checked(given) : null;
        if (!device.IsStructure && image is not null)
        {
            throw new UsageException(
                $"Here --plot draws a structure, and {input.Table.Path(parsed)} is none; sweep plots a spectrum.");
        }

        if (image is not null)
            StructurePlot.Save(new StructureDrawing(device.ReadStructure()), image);
        DeviceOptions options = input.Table.Of(parsed);
        bool hasModes = !device.IsStructure || device.SavedFamily is not null
            || options.Range.IsGiven || options.ModesTo is not null;
        Report report = hasModes ? Report.Check(device) : Report.Describe(device.ReadStructure());
        terminal.Print(parsed.GetValue(json) ? report.Json : report.Text);
        if (!hasModes)
            terminal.Note("Give a band with --from and --to to check its modes too.");
    }
}
