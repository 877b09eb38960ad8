using System.Text;
using QnmFast.Studies;

namespace QnmFast.IO;

/// <summary>A study that was run from its file to its results, with what a plot of its first measure needs.</summary>
public sealed class StudyResults
{
    private readonly StudyFile study;
    private readonly StudySummary summary;

    private StudyResults(StudyFile study, string results, ShardFiles files, Job job)
    {
        this.study = study;
        summary = new StudySummary(study);
        AtomicFile.Write(results, stream => files.Merge(stream, summary.Add));
        Summary = JsonText.Rows(summary.ToJson());
        AtomicFile.Write(SummaryPath(results), stream => stream.Write(Encoding.UTF8.GetBytes(Summary + "\n")));
        if (summary.Failed > 0)
            job.Warn(Doubt.DesignsFailed, $"{summary.Failed} design(s) failed; their last column says why.");
    }

    /// <summary>The summary as JSON, which is also written beside the results.</summary>
    public string Summary { get; }

    /// <summary>The share of the designs that pass every measure.</summary>
    public double Yield => summary.Yield;

    /// <summary>The first measure.</summary>
    public Measure Measure => study.Measures[0].Measure;

    /// <summary>What its number means.</summary>
    public string MeasureLabel => study.Measures[0].Label;

    /// <summary>The first parameter that steps through a grid; null if all are random.</summary>
    public Variation? Stepped => summary.Axis;

    /// <summary>That parameter and the first measure, for up to about 10⁵ evenly spaced designs.</summary>
    public IReadOnlyList<(double Parameter, double Value)> Points => summary.Points;

    /// <summary>Computes the rows that are missing, so a stopped study resumes. Null if other shards are due.</summary>
    /// <param name="path">The study.</param>
    /// <param name="results">The CSV to write, a row per design.</param>
    /// <param name="shard">A share such as <c>2/8</c>; null for that of Slurm or mpirun, or else everything.</param>
    /// <param name="job">The job.</param>
    public static StudyResults? Run(string path, string results, string? shard, Job job)
    {
        (StudyFile study, ShardFiles files) = Open(path, results, job);
        Shard? share = shard is null ? new Launcher(Environment.GetEnvironmentVariable).Share() : Shard.Parse(shard);
        long kept = job.Stage("Studying", run => files.Run(share ?? Shard.Whole, run));
        if (kept > 0)
            job.Note(Remark.Method, $"Resumed after {kept} rows.");
        if (share is { Count: > 1 } own)
        {
            job.Note(
                Remark.Method, $"Shard {own.ToString()} is complete. When all are, run the same command with --merge.");
            return null;
        }

        // A lone task has no others to wait for. Its shard stays, for a job that goes on to merge.
        var merged = new StudyResults(study, results, files, job);
        if (share is null)
        {
            File.Delete(files.PathOf(Shard.Whole));
            File.Delete(PhysicalPath.ToOpen(FamilyPath(results)) + ".lock");
        }

        return merged;
    }

    /// <summary>Joins the finished shards into the results.</summary>
    public static StudyResults Merge(string path, string results, Job job)
    {
        (StudyFile study, ShardFiles files) = Open(path, results, job);
        return new StudyResults(study, results, files, job);
    }

    private static string FamilyPath(string results) => Path.ChangeExtension(results, ".family.json");

    private static string SummaryPath(string results) => Path.ChangeExtension(results, ".summary.json");

    /// <summary>The first shard to come builds the family and saves it. The others wait, and read it.</summary>
    private static FamilyFile SharedFamily(StudyFile study, string path, Job job)
    {
        using FileStream turn = Turn(PhysicalPath.ToOpen(path) + ".lock", job.Run.Cancellation);
        FamilyFile? saved = File.Exists(PhysicalPath.ToOpen(path)) ? FamilyFile.Read(path) : null;
        if (saved is not null && saved.Inputs == study.Fingerprint)
            return saved;
        FamilyFile built = job.Stage("Solving", study.BuildFamily);
        built.Save(path);
        return built;
    }

    private static FileStream Turn(string path, CancellationToken cancellation)
    {
        const int PollMilliseconds = 200;
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                cancellation.ThrowIfCancellationRequested();
                Thread.Sleep(PollMilliseconds);
            }
        }
    }

    private static (StudyFile Study, ShardFiles Files) Open(string path, string results, Job job)
    {
        var study = StudyFile.Read(path);
        job.Axis = study.Axis;
        if (!results.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException($"{results}: the results go in a .csv file.");
        string familyPath = FamilyPath(results);
        job.Outputs = [.. job.Outputs.Union([results]), SummaryPath(results), familyPath];
        job.Protect([path, .. study.Paths]);
        job.Report(study.Notes);
        FamilyFile? family = study.WantsFamily ? SharedFamily(study, familyPath, job) : null;
        study.Study = family is null ? study.Direct : study.Direct.On(family.Family);
        job.Note(Remark.Method, $"{study.Study.Method}");
        if (study.Study.WouldGainByFamily)
            job.Note(Remark.Method, $"With \"method\": \"family\" this study should be over ten times as quick.");
        job.Report(study.Warnings);
        IEnumerable<string> said = job.Diagnostics.Select(each => each.Code);
        job.Report([.. Diagnostic.Of(family?.Warnings ?? []).ExceptBy(said, each => each.Code)]);
        return (study, new ShardFiles(study, results));
    }
}
