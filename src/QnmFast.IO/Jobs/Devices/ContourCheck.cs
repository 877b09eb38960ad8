using QnmFast.Structures;

namespace QnmFast.IO;

/// <summary>
/// A complete list of a region's modes can still make a poor model, so it is held against the direct solution.
/// </summary>
internal static class ContourCheck
{
    /// <summary>The error in |S|² past which the model is called wrong.</summary>
    private const double Tolerable = 0.05;

    /// <summary>The even points across the band. A stack's solves cost next to nothing.</summary>
    private const int GratingPoints = 24, StackPoints = 400;

    /// <summary>Solves across the band and inside each of its lines.</summary>
    public static void Run(ScatteringModel model, Structure structure, int harmonics, FrequencyBand band, Job job)
    {
        IEnumerable<double> inLines =
            from pole in model.Poles.ToArray()
            from side in new[] { -2, -1, -0.4, 0, 0.4, 1, 2 }
            select pole.Real + side * pole.Imaginary;
        double[] even = FrequencyGrid.Uniform(band.From, band.To, harmonics > 1 ? GratingPoints : StackPoints);
        double[] f =
            [.. even.Union(inLines.Where(frequency => frequency >= band.From && frequency <= band.To)).Order()];

        Complex[] modelled = new Complex[4 * f.Length], direct = new Complex[4 * f.Length];
        model.Sweep(f, modelled);
        Structure modelledStructure = model.Modes is { LossyPoles.IsEmpty: true, IsGeneral: false }
            ? structure.Lossless()
            : structure;
        DirectSolver.ForBand(modelledStructure, band, new() { Harmonics = harmonics })
            .Sweep(f, direct, job.Run);

        EntryError[] errors = SpectrumChecks.Compare(f, modelled, direct, 2);
        Peak power = errors.Select(error => error.LargestPower).MaxBy(peak => peak.Value);
        double inS = errors.Max(error => error.Largest.Value);
        job.Note(
            Remark.Accuracy,
            $"At {f.Length} direct solutions from {band}, some inside each line, "
            + $"the model is off by up to {power.Value:g2} in |S|² and {inS:g2} in S; "
            + $"it cannot follow a level far below that.");
        if (!(power.Value <= Tolerable))
        {
            job.Warn(
                Doubt.ModesMissStructure,
                $"The model misses the structure's |S|² by {power.Value:g2} at {Phrase.At(power.Frequency, 9)}, "
                + $"since a contour search leaves out far and broad modes. "
                + $"For one that holds on a band, give --from and --to, without --modes-to or --max-decay.");
        }
    }
}
