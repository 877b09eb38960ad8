namespace QnmFast;

/// <summary>The largest value of something over a sweep.</summary>
/// <param name="Value">The value; NaN if the sweep holds one.</param>
/// <param name="Frequency">Where it is reached.</param>
public readonly record struct Peak(double Value, double Frequency)
{
    /// <summary>The largest of some errors, where NaN is the largest of all.</summary>
    internal static Peak Worst(params IEnumerable<Peak> errors) =>
        errors.DefaultIfEmpty().MaxBy(error => double.IsNaN(error.Value) ? double.PositiveInfinity : error.Value);
}
