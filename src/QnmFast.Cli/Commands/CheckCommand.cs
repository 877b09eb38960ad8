using System.Text.Json.Nodes;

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
        string path = input.Table.Path(parsed);
        string? image = parsed.GetValue(plot) is { } given ? Chart.Checked(given) : null;
        if (!StructureInput.IsStructure(path) && image is not null)
            throw new UsageException($"Here --plot draws a structure, and {path} is none; sweep plots a spectrum.");

        if (StructureInput.IsStructure(path) && (image is not null || !input.Table.AsksForModes(parsed)))
        {
            Structure structure = Parameters.Read(parsed, path);
            Protect(parsed, StructureFile.FilesOf(structure));
            if (image is not null)
                new StructurePlot(structure).Save(image);
            if (!input.Table.AsksForModes(parsed))
            {
                var summary = new StructureReport(structure);
                Write(parsed, terminal, summary.ToJson, summary.Lines);
                terminal.Note("Give a band with --from and --to to check its modes too.");
                return;
            }
        }

        var report = new HealthReport(input.Build(parsed, terminal, mayStayUntuned: true));
        Write(parsed, terminal, report.ToJson, report.Lines);
    }

    private void Write(
        ParseResult parsed,
        Terminal terminal,
        Func<JsonObject> asJson,
        Func<IEnumerable<string>> asLines)
    {
        if (parsed.GetValue(json))
            terminal.WriteJson(null, asJson());
        else
            terminal.Print(string.Join('\n', asLines()));
    }
}
