namespace QnmFast;

/// <summary>Fits samples by interpolation or by least squares, or finds out which of the two suits them.</summary>
internal sealed class MethodChoice(
    double[] frequencies,
    Complex[] s,
    int ports,
    DataFitOptions options,
    RunOptions? run)
{
    /// <summary>
    /// Over so many points, a stretch of this length is interpolated first, to see if the data is clean.
    /// </summary>
    private const int Stretch = 80;

    private readonly RunOptions steady = (run ?? new RunOptions { Threads = 1 }) with
    {
        Progress = new RisingProgress(run?.Progress),
    };

    private RunOptions Quiet => steady with { Progress = null };

    private double Accuracy => options.Interpolation.Accuracy;

    public BandFit Interpolate() => Interpolate(options.Band, steady).Join(Quiet);

    public MeasuredFit LeastSquares(double share = 1)
    {
        MeasuredFitOptions settings = options.LeastSquares with
        {
            Band = options.Band,
            Accuracy = Math.Max(1e-12, share * Accuracy),
        };
        return MeasuredFit.Of(frequencies, s, ports, settings, steady);
    }

    /// <summary>
    /// Least squares is preferred, for being real and passive, unless the data is clean and interpolation gives a
    /// unitary table or a clearly closer one.
    /// </summary>
    public DataFit Choose()
    {
        double[] inBand = [.. frequencies.Where(f => options.Band?.Contains(f) ?? true).Order().Distinct()];
        BandFit? clean = MayBeClean(inBand) ? Tried(Interpolate) : null;
        if (clean is not { IsConfirmed: true })
        {
            // A few solves that have yet to be confirmed look like noise to least squares, which smooths their lines.
            MeasuredFit fit = LeastSquares();
            bool isAveraged =
                fit.Order <= inBand.Length / 2 && fit.Warnings.Count == 0 && fit.RmsError < clean?.Error.Value;
            return clean is not null && inBand.Length <= Stretch && !isAveraged ? new DataFit(clean) : new DataFit(fit);
        }

        if (!clean.Tables[0].IsGeneral
            || Tried(() => LeastSquares(share: options.ForCircuit ? 1 : 0.2)) is not { } measured)
            return new DataFit(clean);
        double gap = Gap(clean, measured);
        if (gap <= Accuracy || (options.ForCircuit && measured.RmsError <= 10 * Accuracy))
            return new DataFit(measured);
        string kind = (measured.Modes.Mirror ? "real" : "complex") + (measured.IsPassive ? ", passive" : "");
        return new DataFit(clean)
        {
            Note = "The data is clean, so it is interpolated. "
                + Invariant($"--method least-squares gives a {kind} model that differs by {gap:g2}."),
        };
    }

    private static T? Tried<T>(Func<T> fit)
        where T : class
    {
        try
        {
            return fit();
        }
        catch (Exception error) when (error is NumericalException or ArgumentException)
        {
            // If the data is at fault, the other method says so too.
            return null;
        }
    }

    private BandFit Interpolate(FrequencyBand? band, RunOptions with) =>
        BandFit.FromSamples(frequencies, s, ports, band, options.Interpolation, with);

    private bool MayBeClean(double[] inBand)
    {
        if (!Array.TrueForAll(s, Complex.IsFinite)
            || inBand.Length < MeasuredFit.MinPoints
            || inBand.Length > MeasuredFit.MaxPoints)
            return false;
        if (inBand.Length <= Stretch)
            return true;
        var stretch =
            new FrequencyBand(inBand[(inBand.Length - Stretch) / 2], inBand[(inBand.Length + Stretch) / 2 - 1]);
        BandFit? fit = Tried(() => Interpolate(stretch, Quiet));
        return fit?.Error.Value <= 10 * Accuracy;
    }

    /// <summary>The largest difference of the two, inside every line.</summary>
    private double Gap(BandFit clean, MeasuredFit measured)
    {
        FrequencyBand common = measured.Modes.Band!.Value;
        double[] grid = FrequencyGrid.Resolving(clean.Tables[0], common.From, common.To);
        Complex[] first = new Complex[grid.Length * ports * ports], second = new Complex[first.Length];
        clean.Sweep(grid, first);
        ScatteringModel.Create(measured.Modes).Sweep(grid, second);
        return first.Zip(second, (a, b) => (a - b).Magnitude).Aggregate(Math.Max);
    }
}
