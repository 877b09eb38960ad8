namespace QnmFast.Structures;

/// <summary>How <see cref="BandModes.Find"/> works.</summary>
public sealed record BandOptions
{
    /// <summary>
    /// A table has three or four digits, and past this a fit would be following the joints of its spline.
    /// </summary>
    private const double AccuracyWithTables = 1e-5;

    private readonly double? accuracy;

    /// <summary>
    /// The largest error wanted in an entry of S, against the direct solution with the same harmonics. Unless it is
    /// set, a structure with a tabulated material is fitted to 1e-5.
    /// </summary>
    public double Accuracy
    {
        get => accuracy ?? new FitOptions().Accuracy;
        init => accuracy = value;
    }

    /// <summary>How finely a grating is resolved.</summary>
    public SolverOptions Solver { get; init; } = new();

    /// <summary>Whether to make one table even of a band that has to be fitted in pieces.</summary>
    public bool OneTable { get; init; }

    /// <summary>
    /// Whether to count the modes by the contour method too, where it applies, and to add any line that the fit missed.
    /// </summary>
    public bool ConfirmCount { get; init; }

    internal double AccuracyFor(Structure structure, FrequencyBand band) =>
        accuracy ?? (StructureFit.HasTables(structure, band) ? AccuracyWithTables : Accuracy);
}
