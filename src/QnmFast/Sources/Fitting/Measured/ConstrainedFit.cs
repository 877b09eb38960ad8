namespace QnmFast.Fitting;

/// <summary>A fit made passive and real, as far as its data is.</summary>
/// <param name="Found">The fit before that, whose poles it has, and from which their errors come.</param>
/// <param name="Residues">The result.</param>
/// <param name="Noise">The rms of the residual's white part.</param>
/// <param name="IsPassive">Whether gain was ruled out.</param>
internal sealed record ConstrainedFit(FreeFit Found, FittedResidues Residues, double Noise, bool IsPassive)
{
    /// <summary>The gain up to which data is taken for passive, beyond what its noise explains.</summary>
    private const double NearlyPassive = 1.01;

    /// <summary>A real model with no more rms error is not given up for further digits.</summary>
    private const double CloseEnoughToStayReal = 1e-6;

    /// <summary>The share of the squares that a few more poles take from noise.</summary>
    private const double AsGood = 1.1;

    public PoleFit Free => Found.Best;

    /// <remarks>
    /// A model in the rotating-wave approximation, or a trace turned by a constant phase, is no real system. With
    /// mirrors it takes more poles, and may not be passive at all. So where mirrors seem to have cost something, a fit
    /// without them is tried too.
    /// </remarks>
    public static ConstrainedFit Of(
        Measurements data,
        MeasuredFitOptions options,
        IProgress<double> progress,
        CancellationToken cancellation)
    {
        var constraints = new PassiveSearch(options, cancellation);
        ConstrainedFit fit = Find(data, options, constraints, progress, cancellation);
        if (HasIdleMirrors(fit, data, options))
        {
            var plain = options with { Mirror = false, Order = 2 * data.Lines.Length };
            ConstrainedFit lean = Find(data, plain, new PassiveSearch(plain, cancellation), progress, cancellation);
            if (lean.IsPassive == fit.IsPassive && lean.Residues.Squares() < AsGood * fit.Residues.Squares())
                return lean;
        }

        if (fit.Free.Basis.Mirror
            && options.Mirror is null
            && options.Order is null
            && !(fit.Free.RmsOf(fit.Residues.Squares()) <= CloseEnoughToStayReal)
            && !constraints.IsHarmless(fit.Free, fit.Residues))
        {
            ConstrainedFit other = Find(data, options with { Mirror = false }, constraints, progress, cancellation);
            double margin = other.Free.Correlation < 0.3 ? 1.03 : 4;
            return other.IsPassive && margin * other.Residues.Squares() < fit.Residues.Squares() ? other : fit;
        }

        if (fit.Free.Basis.Mirror || options.Mirror == false || data.Band.From < 0)
            return fit;
        FittedResidues? real =
            constraints.WithMirrors(
                fit.Residues.Fit, fit.Residues.Squares(), fit.IsPassive, atAnyCost: options.Mirror == true);
        return fit with { Residues = real ?? fit.Residues };
    }

    /// <summary>Whether it has over twice the poles that the lines need, perhaps only to undo their mirrors.</summary>
    private static bool HasIdleMirrors(ConstrainedFit fit, Measurements data, MeasuredFitOptions options) =>
        fit.Free.Basis.Mirror
        && options is { Mirror: null, Order: null }
        && data.Lines.Length > 0
        && fit.Free.Poles.Length > 2 * data.Lines.Length
        && fit.Free.Rms > CloseEnoughToStayReal;

    private static ConstrainedFit Find(
        Measurements data,
        MeasuredFitOptions options,
        PassiveSearch constraints,
        IProgress<double> progress,
        CancellationToken cancellation)
    {
        FreeFit found = new FreeSearch(data, options, progress, cancellation).Run();
        PoleFit free = found.Best;
        double noise = FreeSearch.Unweighted(free) * Math.Sqrt(1 - free.Correlation);

        // Noise alone lifts the largest singular value of a lossless S by up to some 3σ + √(2·ports)·σ.
        bool isPassive = options.Passive ?? data.Gain.Value <= NearlyPassive + noise * (3 + Math.Sqrt(2 * data.Ports));
        PoleFit Held(PoleFit fit) => StaticPoint.Hold(fit, data, isPassive, options.Accuracy);
        PoleFit held = Held(free);
        if (!isPassive)
            return new ConstrainedFit(found, new FittedResidues(held, held.Coefficients()), noise, IsPassive: false);

        FittedResidues passive = constraints.Run(held)!;
        PoleFit cautious = found.Cautious;
        bool isSpoilt =
            cautious != free && !constraints.IsHarmless(free, passive) && passive.Squares() > 1.2 * cautious.Squares;
        return isSpoilt && constraints.Run(Held(cautious), passive.Squares() / 1.2) is { } second
            ? new ConstrainedFit(new(cautious, cautious, Witness: free), second, noise, IsPassive: true)
            : new ConstrainedFit(found, passive, noise, IsPassive: true);
    }
}
