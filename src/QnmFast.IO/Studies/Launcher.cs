namespace QnmFast.IO;

/// <summary>A task's place in a cluster job, from the variables that Slurm and MPI launchers set.</summary>
internal sealed class Launcher(Func<string, string?> environment)
{
    /// <summary>
    /// The share of this task under a Slurm array, under mpirun or srun, or under both; null without a launcher.
    /// </summary>
    public Shard? Share()
    {
        if ((ArrayTask() ?? Rank()) is null)
            return null;
        (int task, int tasks) = ArrayTask() ?? (0, 1);
        (int rank, int ranks) = Rank() ?? (0, 1);
        return Shard.Parse(Invariant($"{(long)task * ranks + rank + 1}/{(long)tasks * ranks}"));
    }

    private (int Index, int Count)? ArrayTask()
    {
        int? first = Get("SLURM_ARRAY_TASK_MIN"), count = Get("SLURM_ARRAY_TASK_COUNT");
        if (Get("SLURM_ARRAY_TASK_ID") - first is not { } offset)
            return null;
        int step = Get("SLURM_ARRAY_TASK_STEP") ?? 1;
        if (step < 1 || Get("SLURM_ARRAY_TASK_MAX") - first != (count - 1) * step)
            throw new ArgumentException(
                "This Slurm array has gaps, so a task cannot tell its share. Submit the whole array, or give --shard.");
        return (offset / step, count ?? 1);
    }

    private (int Index, int Count)? Rank()
    {
        if (Pair("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE") is { } openMpi)
            return openMpi;

        // srun sets PMI's variables too, so they are inherited with its own. MPICH's mpirun sets one more.
        if (!StepIsInherited())
            return Pair("PMI_RANK", "PMI_SIZE") ?? Pair("SLURM_PROCID", "SLURM_STEP_NUM_TASKS");
        bool isFresh = Get("MPI_LOCALNRANKS") is not null || Get("PMI_SIZE") != Get("SLURM_STEP_NUM_TASKS");
        return isFresh ? Pair("PMI_RANK", "PMI_SIZE") : null;
    }

    /// <summary>
    /// A job that is submitted from inside a step keeps that step's variables. Its script is task 0 and alone on its
    /// node, and Slurm says so in other variables, which in a true step agree with the step's.
    /// </summary>
    private bool StepIsInherited()
    {
        if (Get("SLURM_STEP_NUM_TASKS") is not { } tasks || Get("SLURM_PROCID") != 0)
            return false;
        string? layout = environment("SLURM_STEP_TASKS_PER_NODE");
        string? onFirstNode =
            layout?.Split(',', '(')[0] ?? (Get("SLURM_STEP_NUM_NODES") == 1 ? Invariant($"{tasks}") : null);
        string? here = environment("SLURM_GTIDS") is { } ids ? Invariant($"{ids.Split(',').Length}") : null;
        static bool Differ(string? a, string? b) => a is not null && b is not null && a != b;
        return Differ(environment("SLURM_NTASKS"), Invariant($"{tasks}"))
            || Differ(environment("SLURM_TASKS_PER_NODE"), layout)
            || (Get("SLURM_NODEID") is null or 0 && Differ(here, onFirstNode));
    }

    private (int Index, int Count)? Pair(string index, string count) =>
        (Get(index), Get(count)) is (int i, int n) ? (i, n) : null;

    private int? Get(string name) =>
        int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;
}
