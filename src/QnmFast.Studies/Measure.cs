namespace QnmFast.Studies;

/// <summary>One number that a study records for each design, and the limits within which the design passes.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Objective">How to get it from a spectrum on the subject's grid.</param>
public sealed record Measure(string Name, Objective Objective)
{
    /// <summary>The lowest value that passes, if there is one.</summary>
    public double? AtLeast { get; init; }

    /// <summary>The highest value that passes, if there is one.</summary>
    public double? AtMost { get; init; }

    /// <summary>NaN never does.</summary>
    internal bool Passes(double value) =>
        value >= (AtLeast ?? double.NegativeInfinity) && value <= (AtMost ?? double.PositiveInfinity);
}
