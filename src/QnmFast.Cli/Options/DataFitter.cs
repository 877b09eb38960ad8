namespace QnmFast.Cli;

/// <summary>Fits samples by interpolation or by least squares, or finds out which of the two suits them.</summary>
internal sealed class DataFitter(Spectrum data, FrequencyBand band, FitOptions options, MeasuredFitOptions settings, Terminal terminal)
{
    /// <summary>Over so many points, a stretch of this length is interpolated first, to see whether the data is clean.</summary>
    private const int Stretch = 80;

    public BandFit Interpolate() =>
        terminal.WithProgress("Fitting", run =>
            BandFit.FromSamples(data.Frequencies.Span, data.S.Span, data.Ports, band, options, run).Join());

    public MeasuredFit LeastSquares(double share = 1) => terminal.WithProgress("Fitting", run => MeasuredFit.Of(
        data.Frequencies.Span,
        data.S.Span,
        data.Ports,
        settings with { Band = band, Accuracy = Math.Max(1e-12, share * options.Accuracy) },
        run));

    /// <summary>
    /// One of the two. Least squares is preferred, for being real and passive, unless the data is clean and interpolation gives a unitary
    /// table or a clearly closer one.
    /// </summary>
    public (BandFit? Clean, MeasuredFit? Measured) Choose(bool accuracyIsStated)
    {
        double[] inBand = [.. data.Frequencies.ToArray().Where(band.Contains).Order().Distinct()];
        BandFit? clean = MayBeClean(inBand) ? Tried(Interpolate) : null;
        if (clean is not { IsConfirmed: true })
        {
            // A few solves that have yet to be confirmed look like noise to least squares, which would then smooth their lines away.
            MeasuredFit fit = LeastSquares();
            bool isAveraged = fit.Order <= inBand.Length / 2 && fit.Warnings.Count == 0 && fit.RmsError < clean?.Error.Value;
            return clean is not null && inBand.Length <= Stretch && !isAveraged ? (clean, null) : (null, fit);
        }

        // Network data is bound for circuits, where a small, real and passive model is worth more than the last digit.
        bool isNetwork = !accuracyIsStated && data.References.Count > 0;
        if (!clean.Tables[0].IsGeneral || Tried(() => LeastSquares(share: isNetwork ? 1 : 0.2)) is not { } measured)
            return (clean, null);
        double gap = Gap(clean, measured);
        if (gap <= options.Accuracy || (isNetwork && measured.RmsError <= 10 * options.Accuracy))
            return (null, measured);
        string kind = (measured.Modes.Mirror ? "real" : "complex") + (measured.IsPassive ? ", passive" : "");
        terminal.Note($"The data is clean, so it is interpolated. --method least-squares gives a {kind} model that differs by {gap:g2}.");
        return (clean, null);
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

    private bool MayBeClean(double[] inBand)
    {
        if (data.IsPartial || inBand.Length < MeasuredFit.MinPoints || inBand.Length > MeasuredFit.MaxPoints)
            return false;
        if (inBand.Length <= Stretch)
            return true;
        var stretch = new FrequencyBand(inBand[(inBand.Length - Stretch) / 2], inBand[(inBand.Length + Stretch) / 2 - 1]);
        BandFit? fit = Tried(() => BandFit.FromSamples(data.Frequencies.Span, data.S.Span, data.Ports, stretch, options));
        return fit?.Error.Value <= 10 * options.Accuracy;
    }

    /// <summary>The largest difference of the two, inside every line.</summary>
    private double Gap(BandFit clean, MeasuredFit measured)
    {
        FrequencyBand common = measured.Modes.Band!.Value;
        double[] grid = FrequencyGrid.Resolving(clean.Tables[0], common.From, common.To);
        Complex[] first = new Complex[grid.Length * data.Ports * data.Ports], second = new Complex[first.Length];
        clean.Sweep(grid, first);
        ScatteringModel.Create(measured.Modes).Sweep(grid, second);
        return first.Zip(second, (a, b) => (a - b).Magnitude).Aggregate(Math.Max);
    }
}
