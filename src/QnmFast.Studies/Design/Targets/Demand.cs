namespace QnmFast.Studies.Design;

/// <summary>One design's S: on the target's grid, which is solved only if it is asked for, and anywhere else.</summary>
internal sealed class Response(DesignSolver solver, int ports, Func<Complex[]> sweepGrid)
{
    public DesignSolver Solver => solver;

    public int Ports => ports;

    public Complex[] OnGrid => field ??= sweepGrid();

    public Complex At(int point, Entry entry) => OnGrid[(point * ports + entry.Row) * ports + entry.Column];
}

/// <summary>How one design stands with one demand.</summary>
/// <param name="Residuals">What least squares should drive to zero.</param>
/// <param name="Value">The figure that a user is told.</param>
/// <param name="Miss">How far it is off: a curve's error, or the distance to a limit in the demand's own scale.</param>
/// <param name="IsMet">Whether it passes.</param>
internal sealed record Finding(double[] Residuals, double Value, double Miss, bool IsMet);

/// <summary>How it stands with all of them.</summary>
internal sealed record Verdict(Finding[] Findings)
{
    public double[] Residuals => [.. Findings.SelectMany(finding => finding.Residuals)];

    /// <summary>Infinite in place of NaN.</summary>
    public double Miss => Findings.Max(finding => double.IsNaN(finding.Miss) ? double.PositiveInfinity : finding.Miss);

    public bool IsMet => Array.TrueForAll(Findings, finding => finding.IsMet);
}

/// <summary>One measure of a target, as residuals.</summary>
internal abstract class Demand(Measure measure)
{
    public Measure Measure => measure;

    public static Demand Of(Measure measure, FrequencyBand band) => (measure.Probe, measure.Objective.Kind) switch
    {
        (null, ObjectiveKind.Mask) => new MaskDemand(measure),
        (null, ObjectiveKind.Amplitude or ObjectiveKind.Power) => new CurveDemand(measure, ErrorMeasure.Rms),
        _ => new LimitDemand(measure, band),
    };

    /// <param name="response">The design.</param>
    /// <param name="within">The miss that a curve may have.</param>
    /// <param name="slack">
    /// How far inside its limits the residuals aim, in their own scale. Aimed at a limit, they would stop just short.
    /// </param>
    public abstract Finding Judge(Response response, double within, double slack);

    /// <summary>A finding's value, in words.</summary>
    public abstract Phrase Describe(double value);
}
