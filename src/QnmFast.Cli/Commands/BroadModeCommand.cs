namespace QnmFast.Cli;

internal sealed class BroadModeCommand : Subcommand
{
    private readonly Option<double?> transmission, sigma, q;

    public BroadModeCommand()
        : base(
            "broad-mode",
            "Give the constant two-port background of a very broad mode, or the σ for a wanted transmission.",
            "--transmission 0.6")
    {
        transmission = DeclareNumber("--transmission", "T", "The wanted amplitude C₂₁, from −1 to 1");
        sigma = DeclareNumber("--sigma", "SIGMA", "The mode's real ratio d2/d1");
        q = DeclareNumber(
            "--q", "Q", "With --sigma: a mode of this Q and its mirror, at its own frequency, not a mode on the axis");
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        double[] ratios = (parsed.GetValue(transmission), parsed.GetValue(sigma), parsed.GetValue(q)) switch
        {
            ({ } t, null, null) when Background.SigmaForTransmission(t) is var (small, large) => [small, large],
            (null, { } given, _) => [given],
            _ => throw new UsageException("Give either --transmission or --sigma."),
        };
        Complex[] C(double ratio) =>
            parsed.GetValue(q) is { } quality
                ? Background.OfModePair(new(2 * quality, -1), ratio)
                : Background.OfAxisMode(ratio);
        terminal.WriteCsv(
            null,
            "sigma,c11,c12,c21,c22",
            ratios.Select(ratio => $"{ratio},{string.Join(',', C(ratio).Select(NumberText.Format))}"));
    }
}
