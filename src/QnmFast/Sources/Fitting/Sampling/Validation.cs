namespace QnmFast.Fitting;

/// <summary>How well a band's S is known: a trial fit is held against checks that it did not use.</summary>
/// <remarks>
/// The checks are exact but few. Between them, the trial is held against a fit that includes them. Tables are made from
/// that full fit, which is the better of the two, so the trial's error overstates theirs.
/// </remarks>
internal sealed class Validation
{
    /// <summary>The fewest checks that can confirm a fit.</summary>
    public const int FewestChecks = 3;

    public Validation(Surrogate trial, Surrogate fullFit, Sample[] checks, Precision precision)
    {
        Trial = trial;
        FullFit = fullFit;
        Checks = checks;
        Precision = precision;
        Sample[] between = new Target(fullFit).Resolve(trial.PoleFrequencies);
        Peak error = Misfit.Of(trial.At, [.. checks, .. trial.Samples, .. between]);

        // Both fits follow their samples only to the tolerance, and may stray alike by several times that between them.
        double least = Math.Max(precision.Accuracy / 100, precision.Tolerance);
        Error = error with { Value = Math.Max(error.Value, least) };
        CheckError = checks.Length > 0 ? Misfit.Of(trial.At, checks).Value : double.PositiveInfinity;
        UncheckedLines = [.. fullFit.Lines.Where(line => !line.HoldsAny(checks))];
    }

    public Surrogate Trial { get; }

    public Surrogate FullFit { get; }

    public Sample[] Checks { get; }

    public Precision Precision { get; }

    public Peak Error { get; }

    /// <summary>The part of that which is measured: the trial's largest miss at the checks.</summary>
    public double CheckError { get; }

    /// <summary>The lines with no check inside them, narrowest first.</summary>
    public SpectralLine[] UncheckedLines { get; }

    public FrequencyBand Band => Trial.Axis.Band;

    public bool IsLosslessAndReciprocal => new Target(FullFit).Constraints(Precision) is (true, true);

    public bool IsChecked => Checks.Length >= FewestChecks && UncheckedLines.Length == 0;

    public bool Confirms => IsChecked && Error.Value <= Precision.Goal;

    /// <summary>
    /// The full width of the widest line that could be missing. A lossless line of width w changes some entry of S by
    /// w/(ports·d) or more at a distance d, so a wider one would have shown at the nearest check. The factor of ten is
    /// for what the fit may absorb of its tail.
    /// </summary>
    public double HiddenWidth()
    {
        double[] checks = [.. Checks.Select(check => check.Frequency).Order()];
        if (checks.Length == 0)
            return Band.Width;
        double farthest = checks.Zip(checks.Skip(1), (a, b) => (b - a) / 2)
            .Concat([checks[0] - Band.From, Band.To - checks[^1]])
            .Max();
        return Math.Min(Band.Width, 10 * Checks[0].Ports * Error.Value * farthest);
    }
}
