using QnmFast.Fitting;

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

    /// <summary>Data that a fit follows to so many times the accuracy has no noise to speak of.</summary>
    private const double CleanShare = 10;

    /// <summary>Between the samples a model may be off by so many times its largest error at them.</summary>
    private const double StatedErrors = 5;

    /// <summary>With more ports, cutting the gain from a fit to six digits takes minutes.</summary>
    private const int MostPortsToCompare = 12;

    private readonly double[] inBand =
        [.. frequencies.Where(f => options.Band?.Contains(f) ?? true).Order().Distinct()];

    private readonly RunOptions steady = (run ?? new RunOptions { Threads = 1 }) with
    {
        Progress = new RisingProgress(run?.Progress),
    };

    private RunOptions Quiet => steady with { Progress = null };

    private double Accuracy => options.Interpolation.Accuracy;

    public BandFit Interpolate() => Interpolate(options.Band, steady).Join(Quiet);

    /// <summary>Least squares as it was asked for. If it finds no noise, it is held against an interpolant.</summary>
    public MeasuredFit LeastSquares()
    {
        MeasuredFit fit = LeastSquares(share: 1);
        return fit.RmsError <= CleanShare * Accuracy && CleanInterpolant() is { } clean ? Against(clean, fit) : fit;
    }

    /// <summary>
    /// Least squares is preferred, for being real and passive, unless the data is clean and interpolation gives a
    /// unitary table or a clearly closer one.
    /// </summary>
    public DataFit Choose()
    {
        BandFit? clean = CleanInterpolant();
        if (clean is null)
            return new DataFit(LeastSquares(share: 1));
        if (!clean.IsConfirmed && !(clean.CheckError <= Accuracy))
        {
            // A few solves that have yet to be confirmed look like noise to least squares, which smooths their lines.
            MeasuredFit fit = LeastSquares(share: 1);
            bool isAveraged =
                fit.Order <= inBand.Length / 2 && fit.Warnings.Count == 0 && fit.RmsError < clean.Error.Value;
            return inBand.Length <= Stretch && !isAveraged ? new DataFit(clean) : new DataFit(Against(clean, fit));
        }

        if (clean.Tables[0].IsGeneral && ports > MostPortsToCompare)
        {
            Phrase slow = $"The data is clean, so it is interpolated. With {ports} ports, ";
            return new DataFit(clean)
            {
                Choice = new(Remark.Method, $"{slow}--method least-squares is far slower, and passive."),
            };
        }

        if (!clean.Tables[0].IsGeneral
            || Tried(() => LeastSquares(share: options.ForCircuit ? 1 : 0.2)) is not { } measured)
            return new DataFit(clean);
        double gap = Gap(clean, measured).Value;
        bool suitsCircuit = options.ForCircuit && measured.RmsError <= CleanShare * Accuracy && !Strays(measured, gap);
        if (gap <= Accuracy || suitsCircuit)
            return new DataFit(Against(clean, measured));
        string kind = (measured.Modes.Mirror ? "real" : "complex") + (measured.IsPassive ? ", passive" : "");
        return new DataFit(clean)
        {
            Choice = new(
                Remark.Method,
                $"The data is clean, so it is interpolated. "
                + $"--method least-squares gives a {kind} model that differs by {gap:g2}."),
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

    private MeasuredFit LeastSquares(double share)
    {
        MeasuredFitOptions settings = options.LeastSquares with
        {
            Band = options.Band,
            Accuracy = Math.Max(Roundoff.Computed, Math.Min(share * Accuracy, NeededAtLowEnd())),
            Promised = Accuracy,
        };
        return MeasuredFit.Of(frequencies, s, ports, settings, steady);
    }

    /// <summary>
    /// Data that reaches down by decades is there to give a circuit its direct current. A milliohm across a line passes
    /// 4e-5 of the wave, so the accuracy has to follow the weakest entry there.
    /// </summary>
    private double NeededAtLowEnd()
    {
        const double Decades = 1e3, Digits = 1e-4, Finest = 1e-9;
        if (!options.ForCircuit || inBand is not [>= 0 and double lowest, _, ..] || inBand[^1] < Decades * lowest)
            return double.PositiveInfinity;
        IEnumerable<Complex> first = s.Skip(Array.IndexOf(frequencies, lowest) * ports * ports).Take(ports * ports);
        double weakest = first.Select(Complex.Abs).Where(size => size > Finest).DefaultIfEmpty(1).Min();
        return Math.Max(Digits * weakest, Finest);
    }

    /// <summary>The interpolant; null if the data is plainly noisy, or has none.</summary>
    private BandFit? CleanInterpolant() => MayBeClean() ? Tried(Interpolate) : null;

    private bool MayBeClean()
    {
        if (!Array.TrueForAll(s, Complex.IsFinite)
            || inBand.Length < MeasuredFit.MinPoints
            || inBand.Length > MeasuredFit.MaxPoints)
            return false;
        if (inBand.Length <= Stretch)
            return true;
        var stretch =
            new FrequencyBand(inBand[(inBand.Length - Stretch) / 2], inBand[(inBand.Length + Stretch) / 2 - 1]);
        return Tried(() => Interpolate(stretch, Quiet))?.CheckError <= CleanShare * Accuracy;
    }

    /// <summary>
    /// The fit, with the doubts of an interpolant that foretells samples as well as the fit follows them. One that does
    /// not has followed noise, and its doubts are of its own making.
    /// </summary>
    private MeasuredFit Against(BandFit clean, MeasuredFit measured)
    {
        if (!(clean.CheckError <= CleanShare * Math.Max(measured.LargestError.Value, Accuracy)))
            return measured;
        Peak gap = Gap(clean, measured);
        if (!Strays(measured, gap.Value))
        {
            // The two agree, so a line that only the interpolant has is too faint to matter.
            bool IsShared(SpectralLine line) => measured.Modes.Poles.ToArray().Any(pole => line.Holds(pole.Real));
            return measured.AlsoWarning(FitWarnings.OfTails([.. clean.UncheckedLines.Where(IsShared)]));
        }

        Diagnostic between = new(
            Doubt.StraysBetweenSamples,
            $"Between the samples the model differs by {gap.Value:g2} from an interpolant, "
            + $"at {Phrase.At(gap.Frequency, 9)}. It may lack a narrow line there; "
            + $"solve at more frequencies, or try --method interpolation.");
        return measured.AlsoWarning([between, .. FitWarnings.OfTails([.. clean.UncheckedLines])]);
    }

    /// <summary>Whether a fit is further off between the samples than its error at them suggests.</summary>
    private bool Strays(MeasuredFit measured, double gap) =>
        !(gap <= StatedErrors * Math.Max(measured.LargestError.Value, Accuracy));

    /// <summary>The largest difference of the two, inside every line of either.</summary>
    private Peak Gap(BandFit clean, MeasuredFit measured)
    {
        FrequencyBand common = measured.Modes.Band!.Value;
        double[] grid =
        [
            .. FrequencyGrid.Resolving(clean.Tables[0], common.From, common.To),
            .. FrequencyGrid.InLines(measured.Modes.Poles).Where(common.Contains),
        ];
        var interpolated = new Complex[grid.Length * ports * ports];
        clean.Sweep(grid, interpolated);
        return Misfit.Of(ScatteringModel.Create(measured.Modes), Sample.From(grid, interpolated, ports));
    }
}
