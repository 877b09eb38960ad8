namespace QnmFast.Cli;

/// <summary>The options on the way from a table to a model, which most commands share.</summary>
/// <param name="command">The command that takes the options.</param>
/// <param name="range">Its range of frequencies, if it has one.</param>
/// <param name="makesSpectrum">False for a command on the table's own modes, which are then only tuned.</param>
internal sealed class ModelInput(Subcommand command, RangeOptions? range = null, bool makesSpectrum = true)
{
    private readonly Option<string> tune = command.DeclareChoice(
        "--tune",
        "How to make S symmetric "
        + $"(default: {(makesSpectrum ? "complete" : "auto")}, or none if the table says 'reciprocal: false')",
        ["none", .. OptionValues.Tunings]);
    private readonly Option<string>? samples = !makesSpectrum ? null : command.Declare<string>(
        "--samples", "DATA", "Complete the table against a few direct samples: S, some entries of it, or powers");
    private readonly Option<string>? loss = !makesSpectrum ? null : command.DeclareChoice(
        "--loss",
        "How lossy poles enter: with no gain, or by the paper's formula "
        + "(default: passive, unless a pole has gain or --tune is none)",
        "passive",
        "paper");
    private readonly Option<bool> lossless =
        command.DeclareFlag("--lossless", "Ignore the table's lossy poles, or the structure's loss");
    private readonly Option<string> formula = command.DeclareChoice(
        "--formula",
        "The earlier, non-unitary formula with its first or second λ, for comparison (default: unitary)",
        "unitary",
        "lambda1",
        "lambda2");
    private readonly Option<string> shift =
        command.Declare<string>("--shift", "T1,T2,…", "Move each port's reference plane outward by a delay, in 1/unit");
    private readonly Option<string> fit =
        command.Declare<string>("--fit-delays", "DATA", "Fit the port delays to direct samples of S");

    public TableInput Table { get; } = new(command, range);

    public Device Open(ParseResult parsed, Terminal terminal)
    {
        PreparationOptions usual = makesSpectrum ? new PreparationOptions() : PreparationOptions.Tuned;
        PreparationOptions steps = usual with { Loss = parsed.GetChoice<LossStep>(loss) ?? usual.Loss };
        DeviceOptions options = Table.Of(parsed) with
        {
            Preparation = steps.With(parsed.GetValue(tune)),
            SamplesPath = samples is null ? null : parsed.GetValue(samples),
            Lossless = parsed.GetValue(lossless),
            Shift = parsed.GetNumbers(shift),
            DelaysPath = parsed.GetValue(fit),
            EarlierFormula = parsed.GetValue(formula) switch
            {
                "lambda1" => LambdaFit.ToCouplings,
                "lambda2" => LambdaFit.ToInputs,
                _ => null,
            },
        };
        return new Device(Table.Path(parsed), options, terminal);
    }
}
