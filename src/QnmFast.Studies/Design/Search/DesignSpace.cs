namespace QnmFast.Studies.Design;

/// <summary>A device within its bounds, with each parameter on the scale from 0 to 1.</summary>
internal sealed class DesignSpace(DesignDevice device, ParameterRange[] ranges, RunOptions run)
{
    /// <summary>A value within this share of its range from a bound has hit it.</summary>
    private const double AtBound = 1e-3;

    private Exception? firstFailure;

    public DesignDevice Device => device;

    public ParameterRange[] Ranges => ranges;

    public RunOptions Run { get; } = run with { Progress = null };

    /// <summary>Why the first design that could not be solved could not.</summary>
    public Exception? FirstFailure => firstFailure;

    public double[] Values(double[] unknowns) => Values(ranges, unknowns);

    public static double[] Values(ParameterRange[] ranges, double[] unknowns) =>
        [.. ranges.Zip(unknowns, (range, u) => Math.Clamp(double.Lerp(range.From, range.To, u), range.From, range.To))];

    /// <summary>The indices of the unknowns that lie on a bound.</summary>
    public static IEnumerable<int> BoundsHit(double[] unknowns) =>
        Enumerable.Range(0, unknowns.Length).Where(k => Math.Min(unknowns[k], 1 - unknowns[k]) < AtBound);

    public double[] Unknowns(IEnumerable<double> values) =>
        [.. ranges.Zip(values, (range, value) => Math.Clamp((value - range.From) / (range.To - range.From), 0, 1))];

    public DesignSolver At(double[] unknowns) => device.At(Values(unknowns), Run);

    /// <summary>Each neighbour is solved on one thread, since they are solved side by side.</summary>
    public Func<DesignSolver>[] Neighbours(double[] unknowns, double[] steps)
    {
        double[] changes = [.. ranges.Zip(steps, (range, step) => step * (range.To - range.From))];
        return device.Neighbours(Values(unknowns), changes, Run with { Threads = 1 });
    }

    /// <summary>Null if the work meets a design that cannot be solved.</summary>
    public T? Try<T>(Func<T> work)
        where T : class?
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            Interlocked.CompareExchange(ref firstFailure, error, null);
            return null;
        }
    }
}
