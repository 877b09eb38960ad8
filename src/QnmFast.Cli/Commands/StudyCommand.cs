namespace QnmFast.Cli;

internal sealed class StudyCommand : Subcommand
{
    private readonly Argument<string> path;
    private readonly Option<string> output, plot, shard;
    private readonly Option<bool> merge;

    public StudyCommand()
        : base(
            "study",
            "Measure many variations of a table or a structure. A stopped study resumes when run again.",
            "examples/yield-study.json -o yield.csv")
    {
        path = DeclareFile("STUDY", "What varies and what is measured, as JSON");
        output = DeclareOutput("The results, a row per design; the summary and the plot go beside them");
        output.Required = true;
        plot = Declare<string>("--plot", "FILE", "Draw the plot here, .png or .svg");
        shard = Declare<string>(
            "--shard", "I/N", "Compute only share I of N, from 1 (default: from Slurm or mpirun, or everything)");
        merge = DeclareFlag("--merge", "Join the finished shards into the results");
        DeclareThreads();
    }

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        string file = parsed.GetRequiredValue(path), results = parsed.GetRequiredValue(output);
        string image = Chart.Checked(parsed.GetValue(plot) ?? Path.ChangeExtension(results, ".png"));
        terminal.Outputs = [results, image];
        StudyResults? study = parsed.GetValue(merge)
            ? StudyResults.Merge(file, results, terminal)
            : StudyResults.Run(file, results, parsed.GetValue(shard), terminal);
        if (study is null)
            return;
        terminal.Print(study.Summary);
        using Chart chart = StudyPlot.Draw(Path.GetFileName(file), study);
        chart.Save(image);
    }
}
