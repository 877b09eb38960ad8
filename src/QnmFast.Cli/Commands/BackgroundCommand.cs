namespace QnmFast.Cli;

internal sealed class BackgroundCommand : Subcommand
{
    private readonly Option<string> part, split, samples, output;
    private readonly Option<double?> maxQ;
    private readonly ModelInput input;

    public BackgroundCommand()
        : base(
            "background",
            "Split S into resonances and a background, S = S̄·C, and write one part as a mode table.",
            "examples/grating.csv --part c -o c.csv")
    {
        part = DeclareChoice("--part", "C, S̄, or their product (default: c)", "c", "resonant", "product");
        split = DeclareChoice(
            "--split",
            "How the low-Q modes make C; symmetrized is the paper's way (default: exact)",
            "exact",
            "approximate",
            "symmetrized");
        maxQ =
            DeclareNumber("--max-q", "Q", "Take the modes under this Q as background, not those that the table marks");
        samples =
            Declare<string>("--samples", "DATA", "Write C = S̄⁻¹S at these direct samples instead, as a spectrum");
        output = DeclareOutput("Write here, not to standard output");
        input = new ModelInput(this, makesSpectrum: false);
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Device device = input.Open(parsed, terminal);
        double? q = parsed.GetValue(maxQ);
        if (parsed.GetValue(samples) is { } path)
        {
            terminal.Write(parsed.GetValue(output), stream => device.WriteBackground(path, q, stream));
            return;
        }

        ModeSet Part(BackgroundSplit parts) => parsed.GetValue(part) switch
        {
            "resonant" => parts.Resonant,
            "product" => parts.Product,
            _ => parts.Background,
        };
        SplitMethod method = parsed.GetChoice<SplitMethod>(split) ?? SplitMethod.Exact;
        terminal.WriteTable(device.Split(method, q, Part), parsed.GetValue(output));
    }
}
