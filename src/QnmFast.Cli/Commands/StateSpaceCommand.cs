using System.Text.Json.Nodes;

namespace QnmFast.Cli;

internal sealed class StateSpaceCommand : Subcommand
{
    private readonly Option<string> output;
    private readonly ModelInput input;

    public StateSpaceCommand()
        : base(
            "state-space",
            "Write the real system x′ = Ax + Bu, y = Cx + Du as JSON, with time in 1/unit.",
            "examples/metasurface.csv -o system.json")
    {
        output = DeclareOutput("Write here, not to standard output");
        input = new ModelInput(this);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        BuiltModel built = input.Build(parsed, terminal);
        StateSpace system = TimeDomain.ToStateSpace(RealModel(built.Model, terminal));
        static JsonArray List(IEnumerable<double> values) =>
            new([.. values.Select(value => JsonValue.Create(value + 0.0))]);
        static JsonArray Rows(ReadOnlyMemory<double> matrix, int columns) =>
            new([.. matrix.ToArray().Chunk(columns).Select(List)]);
        if (system.PortDelays.Span.ContainsAnyExcept(0))
            terminal.Note("The matrices leave out the port delays: delay each port's input and output by its own.");
        terminal.WriteJson(parsed.GetValue(output), new JsonObject
        {
            ["unit"] = built.Table.Unit,
            ["A"] = Rows(system.A, system.States),
            ["B"] = Rows(system.B, system.Ports),
            ["C"] = Rows(system.C, system.States),
            ["D"] = Rows(system.D, system.Ports),
            ["port_delays"] = List(system.PortDelays.ToArray()),
        });
    }

    /// <summary>A fitted table has no mirror modes, and without them no real system has its S.</summary>
    private static ScatteringModel RealModel(ScatteringModel model, Terminal terminal)
    {
        if (model.Modes.Band is not { } band)
            return model;
        terminal.Warn(
            Doubt.OutsideBand,
            $"The system gives the device's S from {band} only; elsewhere it is stable, but need not be passive.");
        if (model.Modes.Mirror)
            return model;

        var mirrored = MirroredTable.Of(model.Modes);
        Phrase change = $"Adding mirror modes changed S by up to {mirrored.Error.Value:g2}, at "
            + $"{Phrase.At(mirrored.Error.Frequency, 9)}.";
        if (mirrored.Error.Value <= new FitOptions().Accuracy)
            terminal.Note(change.ToString());
        else
            terminal.Warn(Doubt.Refitted, change);
        return ScatteringModel.Create(mirrored.Modes);
    }
}
