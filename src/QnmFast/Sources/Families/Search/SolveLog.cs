namespace QnmFast.Families;

/// <summary>Calls a family's solver on its threads, and keeps every answer.</summary>
internal sealed class SolveLog(FamilySolver solver, FamilySamples samples, int mostSolves, RunOptions run)
{
    /// <summary>The most points in one call, which is all that a failure can lose.</summary>
    private const int LongestCall = 16;

    public int Count => samples.Count;

    public bool Affords(int solves) => Count + solves <= mostSolves;

    public FamilySample[] Within(Box box) => [.. samples.All.Where(sample => box.Contains(sample.Point))];

    /// <summary>The samples are kept in the order of the points, so the threads do not change the result.</summary>
    public FamilySample[] Solve(double[][] points)
    {
        var solved = new FamilySample?[points.Length];
        int perCall = Math.Clamp(points.Length / run.Threads, 1, LongestCall);
        try
        {
            (run with { Progress = null }).ForBlocks(points.Length, perCall, (first, end) =>
                Call(points[first..end]).CopyTo(solved, first));
        }
        finally
        {
            foreach (FamilySample sample in solved.OfType<FamilySample>().Where(sample => sample.IsFinite))
                samples.Add(sample);
        }

        return Array.Find(solved, sample => !sample!.IsFinite) is { } bad
            ? throw new NumericalException($"After {Count} solves, the solver gave no finite S at {bad.Place}.")
            : [.. solved.OfType<FamilySample>()];
    }

    private FamilySample[] Call(double[][] points)
    {
        int entries = samples.Ports * samples.Ports;
        var s = new Complex[points.Length * entries];
        Array.Fill(s, Complex.NaN);
        try
        {
            solver([.. points.SelectMany(point => point)], s);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            string place = new FamilySample(points[0], []).Place;
            throw new NumericalException(
                $"After {Count} solves, the solver failed at one of {points.Length} point(s) from {place}: "
                + $"{error.ForUser()}",
                error);
        }

        return [.. points.Zip(s.Chunk(entries), (point, matrix) => new FamilySample(point, matrix))];
    }
}
