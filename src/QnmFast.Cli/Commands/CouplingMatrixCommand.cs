namespace QnmFast.Cli;

internal sealed class CouplingMatrixCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly Option<long?> order;
    private readonly Option<SpectralValue?> center, bandwidth;
    private readonly Option<string> target, output;
    private readonly TraceInput input;

    public CouplingMatrixCommand()
        : base(
            "coupling-matrix",
            "Find a band-pass filter's folded coupling matrix and unloaded Q, and what is off its target.",
            "examples/filter.s2p --order 3 --center 2.4GHz --bandwidth 120MHz -o matrix.csv")
    {
        path = DeclareFile("DATA", "A two-port's spectrum, or its table of modes");
        order = DeclareCount("--order", "The number of resonators", most: CouplingMatrix.MaxOrder, required: true);
        center = DeclareSpectral("--center", "F", "The geometric centre of the band, such as 2GHz", required: true);
        bandwidth = DeclareSpectral("--bandwidth", "B", "The width of the band, such as 40MHz", required: true);
        target = Declare<string>("--target", "FILE", "A matrix, a table or a spectrum to list the differences from");
        output = DeclareOutput("Write the matrix here, not to standard output");
        input = new TraceInput(this);
        DeclareScale();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        var diagnosis = new FilterDiagnosis(
            new Device(parsed.GetRequiredValue(path), new DeviceOptions { Reading = input.Of(parsed) }, terminal),
            (int)parsed.GetRequiredValue(order)!,
            parsed.GetRequiredValue(center)!.Value,
            parsed.GetRequiredValue(bandwidth)!.Value);
        terminal.Print(string.Join('\n', diagnosis.Rows()), parsed.GetValue(output));
        if (parsed.GetValue(target) is { } wanted)
            diagnosis.Compare(new Device(wanted, new DeviceOptions(), terminal));
    }
}
