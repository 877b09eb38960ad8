namespace QnmFast.Cli;

/// <summary>The way from a table to a model that every command shares: read, tune, build.</summary>
internal sealed class ModelInput(Subcommand command)
{
    private readonly Option<string> tune = command.DeclareChoice(
        "--tune", "How to make S symmetric (default: auto, or none if the table says 'reciprocal: false')", ["none", .. Tuner.Methods]);

    private readonly Option<bool> lossless = command.DeclareFlag("--lossless", "Ignore the table's lossy poles");
    private readonly TableInput input = new(command);

    public string Title(ParseResult parsed) => Path.GetFileName(Path.TrimEndingDirectorySeparator(input.Path(parsed)));

    public (ModeTable Table, ScatteringModel Model) Build(ParseResult parsed, Terminal terminal)
    {
        ModeTable table = input.Read(parsed, terminal);
        ModeSet modes = parsed.GetValue(lossless) ? table.Modes.Lossless() : table.Modes;
        string method = parsed.GetValue(tune) ?? (table.IsReciprocal ? "auto" : "none");
        var model = ScatteringModel.Create(method == "none" ? modes : Tuner.Tune(modes, method, terminal).Modes);
        string kernel = model.Kernel == SweepKernel.PoleSum ? "pole sum" : "product form";
        terminal.Note($"{modes.Count} modes, {modes.Ports} ports, {(modes.LossyPoles.IsEmpty ? "lossless" : "with the lossy poles")}; "
            + $"{kernel} on {Hardware.InstructionSet}.");
        terminal.Warn(model.Warnings);
        return (table, model);
    }
}
