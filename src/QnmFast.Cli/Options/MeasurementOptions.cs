namespace QnmFast.Cli;

/// <summary>The options of <c>fit</c> that only least squares has.</summary>
internal sealed class MeasurementOptions(Subcommand command)
{
    private readonly Option<long?> order = command.DeclareCount(
        "--order",
        "The number of poles, with a resonance and its mirror as two (default: as many as the data shows)",
        most: MeasuredFit.MaxOrder);

    private readonly Option<string> weight = command.DeclareChoice(
        "--weight",
        "Weigh all samples alike, or each by its own size so that a stop band fits in dB (default: uniform)",
        "uniform",
        "relative");

    private readonly Option<string> resonator = command.DeclareChoice(
        "--resonator",
        "How the resonances were measured, for their internal and coupling Q (default: what the data looks like)",
        "reflection",
        "transmission",
        "notch");

    private readonly Option<string> delays =
        YesOrNo(command, "--delays", "Fit a cable delay at each port (default: yes)");
    private readonly Option<string> passive =
        YesOrNo(command, "--passive", "Rule out gain (default: if the data has none, within 1%)");
    private readonly Option<string> reciprocal =
        YesOrNo(command, "--reciprocal", "Make S symmetric (default: if it is, within the noise)");
    private readonly Option<string> mirror =
        YesOrNo(command, "--mirror", "Have a real response, as a circuit has (default: if that fits as well)");

    /// <summary>The name of one that was given, if any was.</summary>
    public string? Given(ParseResult parsed) =>
        Array.Find<Option>(
            [order, weight, resonator, delays, passive, reciprocal, mirror],
            option => parsed.GetResult(option) is not null)?.Name;

    public ResonatorSetup? Setup(ParseResult parsed) => parsed.GetChoice<ResonatorSetup>(resonator);

    public MeasuredFitOptions Settings(ParseResult parsed)
    {
        bool? Answer(Option<string> option) => parsed.GetValue(option) is { } answer ? answer == "yes" : null;
        return new MeasuredFitOptions
        {
            Order = (int?)parsed.GetValue(order),
            Weighting = parsed.GetValue(weight) == "relative" ? FitWeighting.Relative : FitWeighting.Uniform,
            FitDelays = Answer(delays) ?? true,
            Passive = Answer(passive),
            Reciprocal = Answer(reciprocal),
            Mirror = Answer(mirror),
        };
    }

    private static Option<string> YesOrNo(Subcommand command, string name, string description) =>
        command.DeclareChoice(name, description, "yes", "no");
}
