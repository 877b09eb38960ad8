namespace QnmFast.IO;

/// <summary>A model that a circuit can stand for, and the reasons to doubt that circuit.</summary>
/// <param name="Model">The model to give to <see cref="SpiceNetlist.Of"/>.</param>
/// <param name="Warnings">What had to be changed, and whether the circuit could oscillate; usually nothing.</param>
public sealed record CircuitModel(ScatteringModel Model, IReadOnlyList<string> Warnings)
{
    /// <summary>A gain under this is the rounding of the test, and starts no oscillation.</summary>
    private const double Harmless = 1e-9;

    /// <summary>
    /// A circuit's response is real. So a band's table without mirror modes is fitted again with them, and kept
    /// passive if it is so on its band. Any other model stays as it is.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="run">Cancellation and progress.</param>
    public static CircuitModel Of(ScatteringModel model, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.Modes.Mirror || model.Modes.Band is not { From: >= 0 } band)
            return new CircuitModel(model, Diagnostic.AsLines(GainWarnings(model)));

        double[] grid = FrequencyGrid.Resolving(model.Modes, band.From, band.To);
        var s = new Complex[grid.Length * model.Ports * model.Ports];
        model.Sweep(grid, s);
        var fit = MeasuredFit.Of(grid, s, model.Ports, new() { Mirror = true }, run);
        var real = ScatteringModel.Create(fit.Modes);
        Diagnostic change = new(
            Doubt.Refitted,
            $"The table has no mirror modes, so a real model was fitted to it; "
            + $"that changed S by up to {fit.LargestError.Value:g2}, at {Phrase.At(fit.LargestError.Frequency, 9)}.");
        return new CircuitModel(real, Diagnostic.AsLines([change, .. GainWarnings(real)]));
    }

    /// <summary>Refuses a table whose S₁₁ is no reflection, and so no port of a circuit.</summary>
    /// <exception cref="ArgumentException">The table was fitted to one trace in transmission.</exception>
    public static void CheckPorts(ModeTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (table.IsTransmittedTrace)
        {
            throw new ArgumentException(
                "The table was fitted to one trace in transmission, and a circuit of it would reflect that trace. "
                + "A two-port needs all of its S; fit a .s2p file.");
        }
    }

    private static Diagnostic[] GainWarnings(ScatteringModel model)
    {
        if (!model.Modes.IsGeneral && model.Modes.LossyPoles.IsEmpty)
            return [];
        if (model.Poles.Length > Passivity.MaxPoles)
            return [new(
                Doubt.PassivityUnproven,
                $"A model of more than {Passivity.MaxPoles} poles cannot be tested for gain.")];
        if (Passivity.LargestGain(model) is not { Value: > 1 + Harmless } gain)
            return [];
        Phrase place = $"The model has a gain of {gain.Value:g5} at {Phrase.At(gain.Frequency)}";
        return [new(Doubt.MayOscillate, $"{place}, so the circuit may oscillate with some loads.")];
    }
}
