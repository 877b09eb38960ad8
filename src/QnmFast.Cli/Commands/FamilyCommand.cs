namespace QnmFast.Cli;

internal sealed class FamilyCommand : Subcommand
{
    private readonly FamilyInput input;
    private readonly Option<long?> next, maxSolves;
    private readonly Option<string> output, cutoffs, convention, unit;

    public FamilyCommand()
        : base(
            "family",
            "Save a model of S over a band and some parameters, from a structure or from another solver's samples.",
            "examples/notch.json --vary angle=0:10 --from 0.58 --to 0.7 -o family.json")
    {
        input = new FamilyInput(this, "INPUT", "A structure (.json), or samples laid out as a map", hasSteps: false);
        output = DeclareOutput("Write the family here; with --next, once there is nothing left to solve");
        next = DeclareCount(
            "--next", "For samples: print this many rows to solve next, or none when they suffice", most: 10_000);
        maxSolves = DeclareCount("--max-solves", "Stop after this many solves (default: 10000)", most: 1 << 30);
        cutoffs = Declare<string>(
            "--cutoffs", "F1,F2,…", "For samples: fixed frequencies at which a further wave starts to carry power");
        convention = DeclareChoice(
            "--convention", "The samples' time convention: exp(−iωt) or exp(+jωt)", "physics", "engineering");
        unit = Declare<string>("--unit", "UNIT", "The frequency unit of samples that state none, such as GHz");
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        if (path?.EndsWith(".json", StringComparison.OrdinalIgnoreCase) == false)
            throw new UsageException($"{path}: a family is written as .json.");
        var reading = new TableOptions
        {
            Unit = parsed.GetValue(unit),
            Convention = parsed.GetChoice<TimeConvention>(convention),
        };
        Device device = input.Open(parsed, terminal, reading);
        int? most = (int?)parsed.GetValue(maxSolves);
        SpectralValue[] edges = parsed.GetFrequencies(cutoffs);
        if (parsed.GetValue(next) is { } count)
        {
            IReadOnlyList<double[]> rows = device.NextRows((int)count, input.Vary(parsed), most, edges);
            if (rows.Count > 0)
                terminal.Print(string.Join('\n', rows.Select(row => string.Join(',', row.Select(NumberText.Format)))));
            if (rows.Count > 0 || path is null)
                return;
        }

        terminal.Write(path, device.BuildFamily(input.Vary(parsed), most, edges).Write);
    }
}
