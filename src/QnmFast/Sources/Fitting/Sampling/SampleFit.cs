namespace QnmFast.Fitting;

/// <summary>A piece fitted to given samples.</summary>
/// <param name="Validation">How well S is known there.</param>
/// <param name="Piece">The table, which is not needed to say where to solve.</param>
/// <param name="Next">
/// Gives up to so many frequencies that would help; none if the piece is confirmed, or no solve can improve it.
/// </param>
internal sealed record SampleOutcome(Validation Validation, Lazy<FittedPiece> Piece, Func<int, double[]> Next);

/// <summary>
/// Fits samples that someone else chose, in any order: some are set aside to check a fit to the rest.
/// </summary>
internal sealed class SampleFit(FitOptions options, CancellationToken cancellation)
{
    /// <summary>On an axis from −1 to 1, this allows for a file's five or six digits.</summary>
    private const double SamePlace = 2.5e-5;

    /// <summary>A fit starts from at most so many of a dense set of samples.</summary>
    private const int WorkingSet = 160;

    /// <summary>The largest residual that may be noise, and not a fit that has yet to converge.</summary>
    private const double LargestNoise = 3e-2;

    public IEnumerable<SampleOutcome> Run(BandAxis axis, Sample[] samples) =>
        Run(axis, samples, new Precision(options.Accuracy), 0);

    private IEnumerable<SampleOutcome> Run(BandAxis axis, Sample[] samples, Precision precision, int failedHalvings)
    {
        cancellation.ThrowIfCancellationRequested();
        if (samples.Length < 3)
            throw new NumericalException(
                $"There are {samples.Length} sample(s) from {axis.Band}, which is too few for a fit.");
        double[] missingProbe =
            [.. NoiseLevel.Probe(axis).Where(f => !Array.Exists(samples, sample => IsAt(sample, f, axis)))];
        Surrogate fullFit = FitDense(axis, samples, precision.Tolerance, precision.Goal);
        bool converged = fullFit.Residual <= precision.Goal && fullFit.NodeCount <= fullFit.Samples.Length / 2;
        double noise = converged || precision.Noise > 0 ? 0 : SuspectedNoise(axis, samples, precision);
        if (noise > 0)
        {
            precision = precision with { Noise = noise };
            fullFit = FitDense(axis, samples, precision.Tolerance, precision.Goal);
        }

        BandAxis[] halves = axis.Halves();
        bool mayHalve = halves.All(half => half.Inside(samples).Length >= 2 * Placement.FirstSolves);
        IEnumerable<SampleOutcome> InHalves(int failed) =>
            halves.SelectMany(half => Run(half, half.Inside(samples), precision, failed));
        if (mayHalve && fullFit.IsFull)
            return InHalves(failedHalvings);

        precision = precision with { Rounding = fullFit.Rounding() };
        Validation validation = Sharpened(HoldOut(fullFit, samples, precision), samples);
        precision = validation.Precision;
        bool isSettled = validation.Error.Value <= Math.Max(precision.Goal / 100, 10 * precision.Tolerance);
        var piece = new Lazy<FittedPiece>(() => FittedPiece.From(validation, mayFallBack: true, cancellation));
        if (noise > 0 && missingProbe.Length > 0)
            return [new SampleOutcome(validation, piece, count => [.. missingProbe.Take(count)])];

        // Unless S is known far better than asked, more samples may yet give a closer table, or an ordinary one.
        bool IsGood() => piece.Value.IsGood || (piece.Value.MeetsGoal && axis.EndsAtCutoff);
        if (!validation.Confirms || (!isSettled && !IsGood()))
            return [new SampleOutcome(validation, piece, count => Next(validation, count))];
        return !IsGood() && mayHalve && failedHalvings < 2
            ? InHalves(failedHalvings + 1)
            : [new SampleOutcome(validation, piece, _ => [])];
    }

    /// <summary>
    /// A line that holds no sample is fixed by its tails, which are fainter than it by its width over the spacing. So
    /// the samples are followed more closely, for as long as they have the digits and the error falls.
    /// </summary>
    private Validation Sharpened(Validation validation, Sample[] samples)
    {
        const double Step = 0.01, WorthwhileGain = 2;
        while (validation is { UncheckedLines.Length: > 0, Precision: var precision }
            && validation.CheckError <= precision.Accuracy
            && !(validation.Error.Value <= precision.Goal))
        {
            Precision closer = precision with { Closeness = Step * precision.Closeness };
            if (closer.Tolerance == precision.Tolerance)
                break;
            Surrogate fullFit = FitDense(validation.FullFit.Axis, samples, closer.Tolerance, closer.Goal);
            Validation next = HoldOut(fullFit, samples, closer);
            if (!(WorthwhileGain * next.Error.Value < validation.Error.Value))
                break;
            validation = next;
        }

        return validation;
    }

    /// <summary>A solver's file may round the frequencies that it was given.</summary>
    private static bool IsAt(Sample sample, double frequency, BandAxis axis) =>
        Math.Abs(axis.X(sample.Frequency) - axis.X(frequency)) < SamePlace;

    private static double[] Next(Validation validation, int count)
    {
        // Lines are worth visiting once the fit knows where they are; until then the trial is no guide either.
        Surrogate fit = validation.FullFit;
        bool hasShape = fit.Surplus >= 2;
        double[] inLines = hasShape ? [.. Placement.InsideLines(validation.UncheckedLines, fit).Take(count)] : [];
        return
        [
            .. inLines,
            .. Placement.Doubtful(fit, hasShape ? validation.Trial.At : fit.CoarserAt, count - inLines.Length, inLines),
        ];
    }

    /// <summary>
    /// A fit to all the samples that is made from few: an even selection, and then whichever it misses most.
    /// </summary>
    private Surrogate FitDense(BandAxis axis, Sample[] samples, double tolerance, double highestPlateau)
    {
        int count = Math.Min(samples.Length, WorkingSet);
        Sample[] working =
            [.. Enumerable.Range(0, count).Select(i => samples[(int)((long)i * (samples.Length - 1) / (count - 1))])];
        Surrogate? fit = null;
        for (int round = 0; round < 8; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            Surrogate current = fit = Surrogate.Fit(axis, working, tolerance, highestPlateau, fit);
            double allowed = 3 * Math.Max(tolerance, fit.Residual);
            Sample[] missed =
            [
                .. samples.Chunk((samples.Length + 31) / 32)
                    .Select(
                        stretch => stretch.MaxBy(sample => Sample.Distance(current.At(sample.Frequency), sample.S))!)
                    .Where(sample => Sample.Distance(current.At(sample.Frequency), sample.S) > allowed),
            ];
            if (missed.Length == 0 || fit.IsFull)
                break;
            working = Sample.Sorted([.. working, .. missed]);
        }

        return fit!;
    }

    /// <summary>
    /// The level at which a fit stalls with many samples to spare, unless the closest samples are smoother than that:
    /// then it is detail.
    /// </summary>
    private double SuspectedNoise(BandAxis axis, Sample[] samples, Precision precision)
    {
        if (samples.Length < 3 * Placement.FirstSolves)
            return 0;
        Surrogate loose = FitDense(axis, samples, precision.Tolerance, LargestNoise);
        if (!(loose.Residual > precision.Goal / 10 && loose.Residual <= LargestNoise
            && loose.NodeCount <= loose.Samples.Length / 2))
            return 0;
        int closest = Enumerable.Range(0, samples.Length - NoiseLevel.ProbeLength + 1)
            .MinBy(first => samples[first + NoiseLevel.ProbeLength - 1].Frequency - samples[first].Frequency);
        double roughness = NoiseLevel.Differences(samples[closest..(closest + NoiseLevel.ProbeLength)], 5);
        return roughness > loose.Residual / 50 ? Math.Min(loose.Residual / 4, 2 * roughness) : 0;
    }

    /// <summary>Makes a trial fit without the checks, and measures it on every sample that it did not use.</summary>
    private Validation HoldOut(Surrogate fullFit, Sample[] samples, Precision precision)
    {
        Sample[] used = [.. samples.Except(ChooseChecks(fullFit, samples))];
        Surrogate trial = FitDense(fullFit.Axis, used, precision.Tolerance, precision.Goal);
        return new Validation(trial, fullFit, [.. samples.Except(trial.Samples)], precision);
    }

    /// <summary>
    /// The sample nearest the middle of each line, the one nearest where the fit is least pinned down, and an even few
    /// of the others. The ends stay, since nothing could replace them.
    /// </summary>
    private static List<Sample> ChooseChecks(Surrogate fullFit, Sample[] samples)
    {
        Sample[] inner = samples[1..^1];
        var checks = new List<Sample>();
        foreach (SpectralLine line in fullFit.Lines.Where(line => !line.HoldsAny(checks) && line.HoldsAny(inner)))
            checks.Add(inner.MinBy(sample => Math.Abs(sample.Frequency - line.Center))!);

        double loosest = Placement.LeastPinned(fullFit, []);
        checks.AddRange(inner.Except(checks).OrderBy(sample => Math.Abs(sample.Frequency - loosest)).Take(1).ToArray());

        Sample[] others = [.. inner.Except(checks)];
        int spare = samples.Length - checks.Count - 2 * fullFit.NodeCount;
        int wanted = Math.Max(Math.Max(0, Validation.FewestChecks - checks.Count), spare / 4);
        int count = Math.Min(wanted, others.Length / 2);
        checks.AddRange(Enumerable.Range(0, count).Select(i => others[(int)((i + 0.5) * others.Length / count)]));
        return checks;
    }
}
