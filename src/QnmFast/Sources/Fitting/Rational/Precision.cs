namespace QnmFast.Fitting;

/// <summary>The error levels of a fit, all in entries of S.</summary>
/// <param name="Accuracy">What the caller asked for.</param>
/// <param name="Noise">The root mean square noise of the samples, or zero if none was found.</param>
/// <param name="Rounding">The error that double precision leaves inside the sharpest line.</param>
internal readonly record struct Precision(double Accuracy, double Noise = 0, double Rounding = 0)
{
    /// <summary>The share of the accuracy to which a fit follows its samples.</summary>
    public double Closeness { get; init; } = 1e-3;

    /// <summary>The error to aim for: the accuracy, unless the noise rules it out.</summary>
    public double Aim => Math.Max(Accuracy, 40 * Noise);

    /// <summary>The error at which to stop.</summary>
    public double Goal => Math.Max(Aim, Rounding);

    /// <summary>
    /// How closely a fit follows its own samples. Far under the aim, since that costs no solves, shows narrow lines by
    /// their tails, and leaves room for the step to a table.
    /// </summary>
    public double Tolerance => Math.Max(Math.Max(Closeness * Accuracy, 4 * Noise), 2 * Roundoff.FewSteps);
}
