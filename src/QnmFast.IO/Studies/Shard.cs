namespace QnmFast.IO;

/// <summary>One of a study's equal, consecutive shares, numbered from 1.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public const int MaxCount = 1_000_000;

    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text) =>
        TryParse(text, "/") ?? throw new ArgumentException($"A shard is i/n, with i from 1 to n, not {TextFile.Quote(text)}.");

    public static Shard? TryParse(string text, string separator) =>
        text.Split(separator) is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1
        && number <= count
        && count <= MaxCount
            ? new Shard(number, count)
            : null;

    /// <summary>The share of this task under a Slurm array, under mpirun or srun, or under both; null without a launcher.</summary>
    public static Shard? FromLauncher(Func<string, string?> environment)
    {
        int? Get(string name) => int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;
        (int? rank, int? ranks) = new[]
        {
            ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
            ("PMI_RANK", "PMI_SIZE"),
            ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
        }
            .Select(names => (Rank: Get(names.Item1), Size: Get(names.Item2)))
            .FirstOrDefault(launcher => launcher is { Rank: not null, Size: not null });
        (int? task, int? tasks, int step) = (
            Get("SLURM_ARRAY_TASK_ID") - Get("SLURM_ARRAY_TASK_MIN"),
            Get("SLURM_ARRAY_TASK_COUNT"),
            Get("SLURM_ARRAY_TASK_STEP") ?? 1);
        if (task is not null && (step < 1 || Get("SLURM_ARRAY_TASK_MAX") - Get("SLURM_ARRAY_TASK_MIN") != (tasks - 1) * step))
            throw new ArgumentException(
                "This Slurm array has gaps, so a task cannot tell its share. Submit the whole array, or give --shard.");
        return task is null && rank is null
            ? null
            : Parse(Invariant($"{(task / step ?? 0) * (ranks ?? 1) + (rank ?? 0) + 1}/{(tasks ?? 1) * (ranks ?? 1)}"));
    }

    public (long First, long End) Range(long designs) =>
        ((long)((Int128)designs * (Number - 1) / Count), (long)((Int128)designs * Number / Count));

    public override string ToString() => Invariant($"{Number}/{Count}");
}
