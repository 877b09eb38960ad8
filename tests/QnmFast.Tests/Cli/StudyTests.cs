using System.Text.Json.Nodes;

namespace QnmFast.Tests;

public class StudyTests : Workspace
{
    private const string SecondOfFour =
        "SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=4 SLURM_ARRAY_TASK_COUNT=4 ";
    private const string StepOfTwo = "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2 SLURM_STEP_TASKS_PER_NODE=2";

    // One mode of a symmetric two-port transmits γ²/(Δ² + γ²), which is over a half when |Δ| < γ: one standard
    // deviation here.
    private const string Yield = """
        {"table": "one.csv", "grid": {"from": 1, "to": 1, "points": 1}, "samples": 5000, "seed": 7,
         "vary": [{"parameter": "modes[*].frequency", "sigma": 0.01}],
         "measure": [{"name": "through", "average": {"from": 1, "to": 1}, "at_least": 0.5}]}
        """;

    public StudyTests() => Save("one.csv", "# mirror: false\nfrequency,decay,d1,d2\n1,0.01,1,1\n");

    private string Results => File.ReadAllText(PathOf("r.csv"));

    [Fact]
    public void YieldAndRowsFollowTheClosedForm()
    {
        JsonNode summary = JsonNode.Parse(Succeed(Command(Yield)))!;
        double[][] rows = Data.Rows(Results.Replace(",\n", "\n", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Range(0, 5000), rows.Select(row => (int)row[0]));
        Near([.. rows.Select(row => 1e-4 / (Math.Pow(row[1] - 1, 2) + 1e-4))], [.. rows.Select(row => row[2])], 1e-12);
        Near(0.6827, (double)summary["yield"]!, 0.02);
        Assert.Equal(rows.MaxBy(row => row[2])![0], (double)summary["best"]![0]!["design"]!);
        Assert.Contains("not re-tuned", (string)summary["method"]!, StringComparison.Ordinal);
        Assert.Equal(
            ["one.csv", "r.csv", "r.png", "r.summary.json", "study.json"],
            Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void TornShardsResumeAndMergeToTheSameBytes()
    {
        Succeed([.. Command(Yield), "--threads", "1"]);
        string single = Results;
        Succeed([.. Command(Yield), "--shard", "1/3"]);
        Succeed([.. Command(Yield), "--shard", "3/3"]);
        Refuse("shard 2/3 is missing", [.. Command(Yield), "--merge"]);
        Refuse("started in 3 shard(s)", Command(Yield));
        Succeed([.. Command(Yield), "--shard", "2/3"]);

        string shard = PathOf("r.csv.shard-2-of-3");
        byte[] whole = File.ReadAllBytes(shard);
        foreach (byte[] torn in
            new[] { whole[..20], whole[..^1], [.. whole[..30_001], .. new byte[4096], .. whole[40_000..]] })
        {
            File.WriteAllBytes(shard, torn);
            Refuse("shard 2/3 has", [.. Command(Yield), "--merge"]);
            Succeed([.. Command(Yield), "--shard", "2/3"]);
            Assert.Equal(whole, File.ReadAllBytes(shard));
        }

        File.Delete(PathOf("r.csv"));
        Succeed([.. Command(Yield), "--merge"]);
        Assert.Equal(single, Results);

        Save("one.csv", "# mirror: false\nfrequency,decay,d1,d2\n1,0.02,1,1\n");
        Refuse("has changed", [.. Command(Yield), "--shard", "2/3"]);
    }

    [Theory]
    [InlineData("once")]
    [InlineData("each")]
    public void AFailedDesignIsARowWithItsReason(string tune)
    {
        Succeed(Command($$"""
            {"table": "one.csv", "tune": "{{tune}}", "grid": {"from": 1, "to": 1, "points": 1},
             "vary": [{"parameter": "modes[0].decay", "values": [0.01, -1]}], "measure": [{"name": "miss", "fit": "one.csv"}]}
            """));
        Assert.Matches(
            "^design,modes\\[0\\].decay,miss,pass,failure\n0,0.01,(0|.*E-3.),1,\n1,-1,,0,\"Mode 0: its decay is "
            + "-1.*\"\n$",
            Results);
    }

    [Fact]
    public void GeometrySweepMatchesTheDirectSolution()
    {
        Succeed("study", Data.PathOf("geometry-study.json"), "-o", PathOf("r.csv"));
        double[] row = Data.Rows(Results.Replace(",\n", "\n", StringComparison.Ordinal))[3 * 25 + 1];
        Complex[] s = DirectTests.Solve(new([new(0.5, 3), new(1, 9)]), null, FrequencyGrid.Uniform(0.2, 0.3, 101));
        Near([0.5, 3, s.Chunk(4).Average(matrix => Math.Pow(matrix[2].Magnitude, 2))], [.. row[1..4]], 1e-14);
    }

    [Theory]
    [InlineData("modes[*].frequency", "modes[4].frequency", "vary[0].parameter: there is no parameter")]
    [InlineData("\"through\"", "\"=cmd()\"", "measure[0].name")]
    [InlineData("\"through\"", "\"pass\"", "already have a column \"pass\"")]
    [InlineData("\"seed\"", "\"sead\"", "sead: unknown key")]
    [InlineData("\"to\": 1}", "\"to\": 0}", "outside the study's grid")]
    public void BadStudyIsRefused(string from, string to, string message) =>
        Refuse(message, Command(Yield.Replace(from, to, StringComparison.Ordinal)));

    [Theory]
    [InlineData("", null)]
    [InlineData("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4", "3/4")]
    [InlineData(
        "SLURM_PROCID=0 SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MIN=5 SLURM_ARRAY_TASK_MAX=9 SLURM_ARRAY_TASK_STEP=2 "
        + "SLURM_ARRAY_TASK_COUNT=3",
        "2/3")]
    [InlineData(
        "PMI_RANK=1 PMI_SIZE=2 SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=2 "
        + "SLURM_ARRAY_TASK_COUNT=3",
        "4/6")]
    [InlineData(SecondOfFour + "SLURM_PROCID=0 SLURM_NTASKS=2 SLURM_GTIDS=0,1 SLURM_TASKS_PER_NODE=2 " + StepOfTwo,
        "3/8")]
    [InlineData(SecondOfFour + "SLURM_PROCID=1 SLURM_NTASKS=2 SLURM_GTIDS=0,1 SLURM_TASKS_PER_NODE=2 " + StepOfTwo,
        "4/8")]
    [InlineData(SecondOfFour + "SLURM_PROCID=0 SLURM_NTASKS=2 SLURM_GTIDS=0 SLURM_TASKS_PER_NODE=1 " + StepOfTwo,
        "2/4")]
    [InlineData(SecondOfFour + "SLURM_PROCID=0 SLURM_NTASKS=2 SLURM_GTIDS=0 SLURM_TASKS_PER_NODE=2 " + StepOfTwo,
        "2/4")]
    [InlineData(SecondOfFour + "SLURM_PROCID=0 SLURM_NTASKS=1 PMI_RANK=1 PMI_SIZE=2 " + StepOfTwo, "2/4")]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=2 SLURM_GTIDS=0 " + StepOfTwo, null)]
    public void LauncherGivesTheShard(string environment, string? expected)
    {
        Dictionary<string, string> variables =
            environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[^1]);
        Assert.Equal(expected, new Launcher(variables.GetValueOrDefault).Share()?.ToString());
    }

    [Fact]
    public void LoneShardWritesTheResultsAndCanStillBeMerged()
    {
        Succeed([.. Command(Yield), "--shard", "1/1"]);
        byte[] results = File.ReadAllBytes(PathOf("r.csv"));
        File.Delete(PathOf("r.csv"));
        Succeed([.. Command(Yield), "--merge"]);
        Assert.Equal(results, File.ReadAllBytes(PathOf("r.csv")));
    }

    private string[] Command(string study) => ["study", Save("study.json", study), "-o", PathOf("r.csv")];
}
