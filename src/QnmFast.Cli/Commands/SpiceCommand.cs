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
        Device device = input.Open(parsed, terminal);
        string text = device.ToSpice(parsed.GetValue(name) ?? "device", parsed.GetValue(reference));
        terminal.Print(text.TrimEnd('\n'), parsed.GetValue(output));
    }
}
