using System.Text;

namespace QnmFast.Cli;

internal sealed class SpiceCommand : Subcommand
{
    private readonly Option<string> name, output;
    private readonly Option<double?> reference;
    private readonly ModelInput input;

    public SpiceCommand()
        : base(
            "spice",
            "Write the model as a SPICE subcircuit, with each port against node 0.",
            "examples/four-port.csv --unit-length 15mm --name device -o device.cir")
    {
        name = Declare<string>(
            "--name",
            "NAME",
            "The subcircuit's name: a letter, then letters, digits and underscores (default: device)");
        output = DeclareOutput("Write here, not to standard output");
        reference = DeclareNumber("--reference", "OHMS", "The impedance that S is on (default: the table's, or 50)");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string subcircuit = parsed.GetValue(name) ?? "device";
        SpiceNetlist.CheckName(subcircuit);
        BuiltModel built = input.Build(parsed, terminal);
        CircuitModel.CheckPorts(built.Table);
        double hertzPerUnit = Scale.HertzPerUnit(parsed, built.Table.Unit)
            ?? throw new UsageException(
                $"A circuit works in seconds, and these frequencies are not in hertz. {ScaleOptions.Advice}");
        CircuitModel circuit = terminal.WithProgress("Fitting", run => CircuitModel.Of(built.Model, run));
        ScatteringModel model = circuit.Model;
        if (model.Modes.PortDelays.ToArray().Any(delay => delay < 0))
        {
            string shifts = string.Join(
                ',', model.Modes.PortDelays.ToArray().Select(delay => NumberText.Format(Math.Max(0, -delay))));
            throw new UsageException(
                $"No circuit has a negative port delay. --shift {shifts} moves the reference planes out to the "
                + "device.");
        }

        string text = SpiceNetlist.Of(model, subcircuit, hertzPerUnit, References(parsed, built.Table, terminal));
        terminal.Warn(circuit.Warnings);
        terminal.Write(parsed.GetValue(output), stream => stream.Write(Encoding.ASCII.GetBytes(text)));
    }

    private IReadOnlyList<double>? References(ParseResult parsed, ModeTable table, Terminal terminal)
    {
        if (parsed.GetValue(reference) is not { } ohms)
            return table.References.Count > 0 ? table.References : null;
        if (table.References.Any(own => own != ohms))
            terminal.Warn(
                Doubt.ReferenceRelabelled,
                $"The table is on {Spectrum.InOhms(table.References)}, so the same S on {ohms} Ω is another network.");
        return [.. Enumerable.Repeat(ohms, table.Modes.Ports)];
    }
}
