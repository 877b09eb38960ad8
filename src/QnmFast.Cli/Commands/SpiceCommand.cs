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
        name = Declare<string>("--name", "NAME", "The subcircuit's name: a letter, then letters, digits and underscores (default: device)");
        output = DeclareOutput("Write here, not to standard output");
        reference = DeclareNumber("--reference", "OHMS", "The impedance that S is on (default: the table's, or 50)");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string subcircuit = parsed.GetValue(name) ?? "device";
        SpiceNetlist.CheckName(subcircuit);
        BuiltModel built = input.Build(parsed, terminal);
        double hertzPerUnit = Scale.HertzPerUnit(parsed, built.Table.Unit)
            ?? throw new UsageException($"A circuit works in seconds, and these frequencies are not in hertz. {ScaleOptions.Advice}");
        ScatteringModel model = RealModel(built.Model, terminal);
        if (model.Modes.PortDelays.ToArray().Any(delay => delay < 0))
        {
            string shifts = string.Join(',', model.Modes.PortDelays.ToArray().Select(delay => NumberText.Format(Math.Max(0, -delay))));
            throw new UsageException(
                $"No circuit has a negative port delay. --shift {shifts} moves the reference planes out to the device.");
        }

        string text = SpiceNetlist.Of(model, subcircuit, hertzPerUnit, References(parsed, built.Table, terminal));
        if (model.Modes.IsGeneral || !model.Modes.LossyPoles.IsEmpty)
            WarnOfGain(model, terminal);
        terminal.Write(parsed.GetValue(output), stream => stream.Write(Encoding.ASCII.GetBytes(text)));
    }

    /// <summary>A band's table without mirrors is fitted again with them, and kept passive if it is so on its band.</summary>
    private static ScatteringModel RealModel(ScatteringModel model, Terminal terminal)
    {
        if (model.Modes.Mirror || model.Modes.Band is not { From: >= 0 } band)
            return model;
        double[] grid = FrequencyGrid.Resolving(model.Modes, band.From, band.To);
        var s = new Complex[grid.Length * model.Ports * model.Ports];
        model.Sweep(grid, s);
        MeasuredFit fit = terminal.WithProgress("Fitting", run => MeasuredFit.Of(grid, s, model.Ports, new() { Mirror = true }, run));
        terminal.Warn(
            $"The table has no mirror modes, so a real model was fitted to it; that changed S by up to {fit.LargestError.Value:g2}, "
                + $"at {SpectralAxis.Say(fit.LargestError.Frequency, 9)}.");
        return ScatteringModel.Create(fit.Modes);
    }

    private static void WarnOfGain(ScatteringModel model, Terminal terminal)
    {
        if (model.Poles.Length > Passivity.MaxPoles)
            terminal.Warn($"A model of more than {Passivity.MaxPoles} poles cannot be tested for gain.");
        else if (Passivity.LargestGain(model) is { Value: > 1 + 1e-9 } gain)
            terminal.Warn($"The model has a gain of {gain.Value:g5} at {SpectralAxis.Say(gain.Frequency)}, so the circuit may oscillate with some loads.");
    }

    private IReadOnlyList<double>? References(ParseResult parsed, ModeTable table, Terminal terminal)
    {
        if (parsed.GetValue(reference) is not { } ohms)
            return table.References.Count > 0 ? table.References : null;
        if (table.References.Any(own => own != ohms))
            terminal.Warn($"The table is on {Spectrum.InOhms(table.References)}, so the same S on {ohms} Ω is another network.");
        return [.. Enumerable.Repeat(ohms, table.Modes.Ports)];
    }
}
