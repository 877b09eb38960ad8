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
        var study = StudyFile.Read(file);
        SpectralAxis.Spoken = study.Axis;
        string image = Chart.Checked(parsed.GetValue(plot) ?? Path.ChangeExtension(results, ".png"));
        string summaryPath = Path.ChangeExtension(results, ".summary.json");
        if (!results.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            throw new UsageException($"{results}: the results go in a .csv file.");
        KeepApart([file, .. study.Paths], results, image, summaryPath);
        var files = new ShardFiles(study, results);
        terminal.Note([.. study.Notes, study.Study.Subject.Method]);
        terminal.Warn(study.Warnings);
        Shard? share = parsed.GetValue(merge) ? null : Share(parsed);
        if (!parsed.GetValue(merge))
        {
            long kept = terminal.WithProgress("Studying", run => files.Run(share ?? Shard.Whole, run));
            if (kept > 0)
                terminal.Note($"Resumed after {kept} rows.");
        }

        // A lone task has no others to wait for. Its shard stays, for a job that goes on to --merge.
        if (share is { Count: > 1 })
        {
            terminal.Note($"Shard {share} is complete. When all are, run the same command with --merge.");
            return;
        }

        var summary = new StudySummary(study);
        AtomicFile.Write(results, stream => files.Merge(stream, summary.Add));
        terminal.WriteJson(summaryPath, summary.ToJson());
        terminal.WriteJson(null, summary.ToJson());
        using (Chart chart = StudyPlot.Draw(Path.GetFileName(file), study.Measures[0], summary))
            chart.Save(image);
        if (summary.Failed > 0)
            terminal.Warn(
                Doubt.DesignsFailed,
                $"{summary.Failed} design(s) failed; the last column of their rows says why.");
        if (!parsed.GetValue(merge) && share is null)
            File.Delete(files.PathOf(Shard.Whole));
    }

    private Shard? Share(ParseResult parsed) =>
        parsed.GetValue(shard) is { } text
            ? Shard.Parse(text)
            : new Launcher(Environment.GetEnvironmentVariable).Share();
}
